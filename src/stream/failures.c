#include "stream/failures.h"

#include "stream/window.h"

#include <math.h>

/* Insertions at the highest rate make a stretch a fifth longer. */
static uint64_t stretched(uint64_t bytes) { return bytes + bytes / 4; }

/* The rows from the lowest to the highest, without the longest hole. */
static size_t spanned_rows(const Visit *visit) {
    return minus_or_zero(visit->reached, visit->lowest + visit->longest_hole);
}

/* The share of bytes hit, if the damage was spread evenly. Where only a few bytes of each row are
 * tested, this errs high by two standard deviations, since advice is built on it. */
static double damage_rate(const Visit *visit) {
    double span = (double)max_u64(spanned_rows(visit), visit->received);
    double lost = span - (double)visit->received;
    if (visit->test_bytes < visit->row_bytes && lost > 0)
        lost = fmin(lost + 2 * sqrt(lost) + 2, span - 1);
    return 1 - pow(1 - lost / span, 1.0 / (double)visit->test_bytes);
}

void isd_failures_add(Failures *failures, const Visit *visit) {
    if (visit->doubtful && failures->last.label)
        return;
    if (visit->pass != failures->last.pass)
        failures->spanned_bytes += spanned_rows(&failures->last) * failures->last.row_bytes;
    failures->last = *visit;
    if (visit->doubtful)
        return;
    if (!failures->first.label)
        failures->first = *visit;
    else if (!failures->first_other.label && visit->family != failures->first.family)
        failures->first_other = *visit;
    failures->deadline = max_u64(failures->deadline, visit_deadline(visit));
    size_t span = spanned_rows(visit);
    failures->too_damaged |= span >= visit->needed || 2 * visit->received < span;
    failures->damage = fmax(failures->damage, damage_rate(visit));
}

static bool belongs_to(const Visit *failed, const Visit *group) {
    uint64_t head = minus_or_zero(group->begin, stretched(group->begin - group->head));
    return !failed->label || failed->family == group->family ||
           failed->begin + failed->row_bytes > head;
}

bool isd_failures_belong_to(const Failures *failures, const Visit *group) {
    return belongs_to(&failures->first, group) && belongs_to(&failures->first_other, group);
}

static uint64_t missing_tail(const Visit *visit) {
    return visit ? minus_or_zero(visit->sent, visit->reached) * visit->row_bytes : 0;
}

/* What the lost groups took of the input, less what came of them, and the ends of their neighbours.
 */
static uint64_t hole_between(const Failures *failures, Surroundings around) {
    double expansion =
        (double)visit_wire_bytes(around.after) / (double)max_u64(around.after_length, 1);
    uint64_t sent = (uint64_t)fmin((double)around.length * expansion, 0x1p62);
    uint64_t came =
        failures->spanned_bytes + spanned_rows(&failures->last) * failures->last.row_bytes;
    return minus_or_zero(sent, came) + missing_tail(around.before) +
           around.after->first * around.after->row_bytes;
}

/* Where the number of rows sent is unknown and too few came, twice the data is assumed. */
static uint64_t hole_at_end(const Visit *last) {
    const size_t assumed = spanned_rows(last) < last->needed ? 2 * last->needed : 0;
    const size_t sent = last->sent ? last->sent : max_u64(assumed, last->reached);
    return minus_or_zero(sent, spanned_rows(last)) * last->row_bytes;
}

insdel_loss isd_describe_loss(const Failures *failures, Surroundings around) {
    const Visit *last = &failures->last;
    insdel_loss loss = {
        .length = around.length,
        .open_ended = !around.after,
        .cause = failures->foreign       ? INSDEL_LOSS_FOREIGN
                 : failures->too_damaged ? INSDEL_LOSS_DAMAGED
                                         : INSDEL_LOSS_MISSING,
        .damage = failures->damage,
    };
    if (around.after) {
        loss.hole = max_u64(hole_between(failures, around), last->longest_hole * last->row_bytes);
    } else if (last->label) {
        loss.hole = hole_at_end(last) + missing_tail(around.before);
    }
    const Visit *final = last->label ? last : around.before;
    if (!around.after && final && loss.cause == INSDEL_LOSS_MISSING) {
        uint64_t rest = minus_or_zero(around.input_offset, final->end);
        uint64_t awaited = minus_or_zero(final->needed, final->reached) * final->row_bytes;
        loss.cut_off = last->label ? rest < min_u64(awaited, LEAST_SKIPPED + 2 * final->row_bytes)
                                   : rest < LEAST_SKIPPED;
    }
    return loss;
}
