/* Decides which guesses to try in what order, and whether the result is an answer. */
#include "guess.h"

#define BUDGET_GROWTH 3

/* ---- The word as it stands ---- */

/* Whether a wrong byte is the right one for a place nearby. If none is, no way of counting edits
 * beats the errors, and no shift of the codeword comes as near. */
static bool could_have_slipped(const Nearest *nearest, const uint8_t *codeword,
                               const Positions *errors) {
    const int slips = (int)nearest->options->slips, n = nearest->code->n;
    bool could = nearest->word->bits && errors->count;
    for (unsigned i = 0; i < errors->count && !could; i++)
        for (int by = -2 * slips; by <= 2 * slips; by++) {
            const int at = errors->at[i] + by, near = at + (at < 0 ? 255 : at >= 255 ? -255 : 0);
            could |= (near < n ? codeword[near] : 0) == nearest->word->bytes[errors->at[i]];
        }
    return could;
}

typedef enum { EDITS_TO_COUNT, EDITS_REPORTED } Counted;

static Counted decode_in_place(Nearest *nearest, PacketReport *report) {
    const PacketCode *code = nearest->code;
    const PacketWord *word = nearest->word;
    uint8_t bytes[PACKET_MAX_LENGTH];
    Positions bad;
    bad.count = 0;
    for (unsigned at = 0; bad.count < nearest->erasures; at++)
        if (word->erased[at])
            bad.at[bad.count++] = (uint8_t)at;
    memcpy(bytes, word->bytes, code->n);
    if (!isd_packet_correct(bytes, &bad, code))
        return EDITS_TO_COUNT;
    if (nearest->erasures ||
        (nearest->options->slips && could_have_slipped(nearest, bytes, &bad))) {
        isd_packet_weigh(nearest, bytes, FOUND_IN_PLACE);
        return EDITS_TO_COUNT;
    }
    memcpy(nearest->codeword, bytes, code->n);
    nearest->finding = FOUND_IN_PLACE;
    nearest->edits = bad.count;
    nearest->risk = isd_packet_risk(code, word, 0, bad.count, nearest->options->slips > 0);
    for (unsigned i = 0; i < bad.count; i++)
        report->edits[i] = (PacketEdit){PACKET_CHANGED, bad.at[i]};
    return EDITS_REPORTED;
}

/* ---- Guessing ---- */

/* Whether the drifts lead to the word's end or, if the word is as long as a codeword, may have been
 * cut off there. */
static bool fit_end(GuessKind *kind, const Nearest *nearest) {
    const int end = end_drift(nearest->code, nearest->word),
              beyond = kind->drifts[kind->slips] - end;
    kind->missing = beyond > 0 ? (unsigned)(beyond + 7) / 8 : 0;
    return end == 0 || (beyond >= -end_play(nearest->word) && beyond <= end_play(nearest->word));
}

static unsigned bits_of_direction(const PacketWord *word) { return word->bits ? 2 : 1; }

static bool try_each_direction(Nearest *nearest, unsigned slips, unsigned block) {
    static const int8_t directions[] = {-8, 8, -1, 1};
    const unsigned bits = bits_of_direction(nearest->word);
    GuessKind kind = {.slips = slips, .block = block};
    for (unsigned choice = 0; choice < 1U << bits * slips && !is_settled(nearest); choice++) {
        for (unsigned slip = 0; slip < slips; slip++)
            kind.drifts[slip + 1] =
                kind.drifts[slip] + directions[choice >> bits * slip & ((1U << bits) - 1)];
        if (fit_end(&kind, nearest) && !isd_packet_guess(nearest, &kind))
            return false;
    }
    return true;
}

/* About how many times the guesses fill the lanes. */
static PacketReal cost_of(const Nearest *nearest, unsigned slips, unsigned block) {
    const PacketReal blocks = (PacketReal)nearest->code->n / (PacketReal)block;
    PacketReal cost = blocks > PACKET_LANES ? blocks / PACKET_LANES : 1;
    for (unsigned slip = 1; slip < slips; slip++)
        cost *= (blocks + (PacketReal)slip) / (PacketReal)slip *
                (PacketReal)(1 << bits_of_direction(nearest->word));
    return cost;
}

/* A word that decoded as it stood, but not beyond doubt, is only checked for one slip. Otherwise no
 * more are tried than a safe answer could have. */
static unsigned slips_to_try(const Nearest *nearest) {
    unsigned slips = nearest->options->slips;
    if (nearest->finding == FOUND_IN_PLACE)
        return slips && nearest->edits;
    while (slips && isd_packet_risk(nearest->code, nearest->word, nearest->erasures, slips, true) >
                        nearest->options->risk)
        slips--;
    return slips;
}

/* Finer blocks leave more parity for wrong bytes, and make more guesses. Each round tries, for each
 * number of slips, the finest blocks that its budget allows. */
static bool guess_slips(Nearest *nearest) {
    const unsigned most_slips = slips_to_try(nearest);
    unsigned tried[PACKET_MAX_SLIPS + 1];
    for (unsigned slips = 1; slips <= most_slips; slips++)
        tried[slips] = parity_bytes(nearest->code) + 1;
    PacketReal budget = 1;
    for (bool has_more = true; has_more;) {
        has_more = false;
        for (unsigned slips = 1; slips <= most_slips && !is_settled(nearest); slips++) {
            unsigned block = tried[slips];
            while (block > 1 && cost_of(nearest, slips, block - 1) <= budget)
                block--;
            if (block < tried[slips] && !try_each_direction(nearest, slips, block))
                return false;
            tried[slips] = block;
            has_more |= block > 1;
        }
        budget *= BUDGET_GROWTH;
    }
    return true;
}

PacketStatus isd_packet_decode(uint8_t *codeword, PacketReport *report, const PacketCode *code,
                               const PacketWord *word, const PacketOptions *options) {
    if (options->slips > PACKET_MAX_SLIPS)
        return PACKET_BAD_SIZE;
    if (word->length > code->n + options->slips || word->length + options->slips < code->n)
        return PACKET_UNDECODABLE;
    Nearest nearest;
    nearest.code = code;
    nearest.word = word;
    nearest.options = options;
    nearest.erasures = 0;
    nearest.finding = NOTHING_FOUND;
    nearest.is_tied = false;
    for (size_t at = 0; word->erased && at < word->length; at++)
        nearest.erasures += word->erased[at] != 0;
    if (nearest.erasures > parity_bytes(code))
        return PACKET_UNDECODABLE;
    const Counted counted =
        word->length == code->n ? decode_in_place(&nearest, report) : EDITS_TO_COUNT;
    if (!is_settled(&nearest) && !guess_slips(&nearest))
        return PACKET_STOPPED;
    if (nearest.finding == NOTHING_FOUND)
        return PACKET_UNDECODABLE;
    report->risk = nearest.risk;
    report->edit_count = nearest.edits;
    if (counted == EDITS_TO_COUNT || nearest.finding == FOUND_SLIPPED)
        isd_packet_distance(report->edits, code, nearest.codeword, word, options->slips,
                            nearest.edits);
    if (nearest.finding == FOUND_SLIPPED && !is_settled(&nearest))
        return PACKET_TOO_RISKY;
    if (nearest.is_tied)
        return PACKET_AMBIGUOUS;
    memcpy(codeword, nearest.codeword, code->n);
    return PACKET_OK;
}
