#include "stream/sequencer.h"

#include "stream/format.h"

/* Past either limit the first stranger waits no longer. */
#define MOST_HELD 4096
#define MOST_HELD_BYTES ((size_t)20 << 20)

typedef enum {
    MEANS_NEXT,     /* the group that the stream needs now */
    MEANS_LATEST,   /* more rows of the group just written */
    MEANS_NOTHING,  /* a repeat, or too late */
    MEANS_FAILURE,  /* rows that could not be repaired */
    MEANS_STRANGER, /* any other verified group: a later one, or another stream's */
} Meaning;

void isd_sequencer_init(Sequencer *sequencer, insdel_stream *stream,
                        const insdel_recover_options *options) {
    *sequencer = (Sequencer){.output = {.stream = stream, .options = *options},
                             .names = history_new(),
                             .labels = history_new()};
}

static insdel_stream_report *report_of(const Sequencer *sequencer) {
    return &sequencer->output.stream->report;
}

static uint64_t next_offset(const Sequencer *sequencer) {
    return sequencer->latest.offset + sequencer->latest.length;
}

static uint64_t label_key(const Sequencer *sequencer, Label label) {
    return mix64(label) ^ sequencer->latest.stream;
}

/* ---- What an arrival means ---- */

/* Where the rows of the last group written would end, had they all come. */
static uint64_t tail_end(const Sequencer *sequencer) {
    const Visit *seen = &sequencer->latest_seen;
    uint64_t missing = minus_or_zero(seen->sent, seen->reached) * seen->row_bytes;
    return seen->end + missing + missing / 4;
}

/* A second copy of a stream and a chunk sent twice differ only in how much comes again. It is a
 * copy if the rows went back by over three quarters of the group, and not just to fill in what was
 * late. */
static bool begins_again(const Visit *seen, size_t sent) {
    return 4 * minus_or_zero(min_u64(seen->reached_before, sent), seen->first) > 3 * sent &&
           min_u64(seen->covered_before, sent) + seen->covered > sent;
}

static Meaning meaning_of_failure(const Sequencer *sequencer, const Visit *seen) {
    if (sequencer->state == BEFORE_ANY_STREAM)
        return MEANS_FAILURE;
    if (sequencer->state == AFTER_STREAM) {
        if (seen->end <= tail_end(sequencer))
            return MEANS_NOTHING;
        if (seen->label == sequencer->first_label && begins_again(seen, sequencer->first_sent))
            return MEANS_FAILURE;
    }
    bool echoes = seen->family == sequencer->latest_seen.family ||
                  history_holds(&sequencer->labels, label_key(sequencer, seen->label));
    return echoes ? MEANS_NOTHING : MEANS_FAILURE;
}

static bool is_ours(const Sequencer *sequencer, const Header *header) {
    return sequencer->state != BEFORE_ANY_STREAM && header->stream == sequencer->latest.stream;
}

static Meaning meaning_of_group(const Sequencer *sequencer, const Arrival *arrival) {
    const Header *header = &arrival->group.header, *latest = &sequencer->latest;
    if (sequencer->state == INSIDE_STREAM && is_ours(sequencer, header) &&
        header->offset == next_offset(sequencer) && header->previous == latest->name)
        return MEANS_NEXT;
    if (header->offset == 0) {
        if (!is_ours(sequencer, header))
            return MEANS_STRANGER;
        bool is_copy = sequencer->state == AFTER_STREAM &&
                       (!header->is_last || begins_again(&arrival->seen, arrival->seen.sent));
        return is_copy ? MEANS_STRANGER : MEANS_NOTHING;
    }
    bool too_late = is_ours(sequencer, header) && header->offset < next_offset(sequencer) &&
                    report_of(sequencer)->losses > sequencer->losses_before;
    return too_late || history_holds(&sequencer->names, header->name) ? MEANS_NOTHING
                                                                      : MEANS_STRANGER;
}

static Meaning meaning_of(const Sequencer *sequencer, const Arrival *arrival) {
    if (sequencer->state == AFTER_ONLY_STREAM)
        return MEANS_NOTHING;
    switch (arrival->kind) {
    case ARRIVAL_FAILED:
        return meaning_of_failure(sequencer, &arrival->seen);
    case ARRIVAL_VERIFIED_BEFORE:
        return arrival->seen.pass == sequencer->latest_seen.pass ? MEANS_LATEST : MEANS_NOTHING;
    default:
        return meaning_of_group(sequencer, arrival);
    }
}

static bool is_ahead(const Sequencer *sequencer, const Header *header) {
    return sequencer->state == INSIDE_STREAM && is_ours(sequencer, header) &&
           header->offset > next_offset(sequencer);
}

/* A stranger that ends before this offset may lie inside a group that is still to go on. */
static uint64_t deadline_for(const Sequencer *sequencer, const Arrival *stranger) {
    const Failures *failures = &sequencer->failures;
    const Visit *latest = &sequencer->latest_seen;
    /* Short groups come from live links, where waiting for a lost one would hold up the next. */
    if (is_ahead(sequencer, &stranger->group.header) && visit_wire_bytes(latest) < USUAL_BURST)
        return 0;
    uint64_t ours =
        sequencer->state == INSIDE_STREAM ? visit_deadline(latest) : tail_end(sequencer);
    uint64_t failed = failures_echo(failures, &stranger->seen) ? 0 : failures->deadline;
    return max_u64(max_u64(ours, failed), sequencer->held_deadline);
}

/* ---- The queue ---- */

static void remove_queued(Sequencer *sequencer, size_t index) {
    Waiting *waiting = &sequencer->queue[index];
    sequencer->queued_bytes -= waiting->arrival.group.header.length;
    free(waiting->copy);
    memmove(waiting, waiting + 1, (--sequencer->count - index) * sizeof *waiting);
    if (index < sequencer->held && --sequencer->held == 0)
        sequencer->held_deadline = 0;
}

static void leave_out(Sequencer *sequencer, size_t index) {
    const Arrival *arrival = &sequencer->queue[index].arrival;
    report_of(sequencer)->groups_inside += arrival->kind == ARRIVAL_VERIFIED;
    remove_queued(sequencer, index);
}

/* Leaves out what is held and began after this offset. */
static void leave_out_from(Sequencer *sequencer, uint64_t offset) {
    while (sequencer->held && sequencer->queue[sequencer->held - 1].arrival.seen.begin >= offset)
        leave_out(sequencer, sequencer->held - 1);
}

/* A later group of our stream shows that other streams' groups stood in place of ours. */
static void leave_out_other_streams(Sequencer *sequencer) {
    for (size_t i = sequencer->held; i--;) {
        const Arrival *arrival = &sequencer->queue[i].arrival;
        if (arrival->kind == ARRIVAL_VERIFIED && !is_ours(sequencer, &arrival->group.header)) {
            sequencer->failures.foreign = true;
            leave_out(sequencer, i);
        }
    }
}

/* ---- Writing ---- */

/* Writes the first arrival of the queue. */
static insdel_status write_first(Sequencer *sequencer) {
    const Arrival *arrival = &sequencer->queue[0].arrival;
    const Header *header = &arrival->group.header;
    insdel_stream_report *report = report_of(sequencer);
    sequencer->state = !header->is_last                 ? INSIDE_STREAM
                       : sequencer->output.options.once ? AFTER_ONLY_STREAM
                                                        : AFTER_STREAM;
    sequencer->latest = *header;
    sequencer->latest_seen = arrival->seen;
    sequencer->failures = (Failures){0};
    report->groups++;
    report->streams += header->is_last;
    report->streams_repeated += header->is_last && history_holds(&sequencer->names, header->name);
    if (!history_add(&sequencer->names, header->name) ||
        !history_add(&sequencer->labels, label_key(sequencer, arrival->seen.label)))
        return INSDEL_NO_MEMORY;
    if (sequencer->visit == VISIT_PREVIEWING && sequencer->count == 1)
        sequencer->visit = VISIT_WRITTEN_EARLY;
    else
        count_group(&sequencer->statistics, report, &arrival->seen, arrival->group.health);
    TRY(isd_output_data(&sequencer->output, arrival->group.data, header->length));
    remove_queued(sequencer, 0);
    return INSDEL_OK;
}

static insdel_status lose(Sequencer *sequencer, const Arrival *after, uint64_t length,
                          uint64_t input_offset) {
    Surroundings around = {
        .before = sequencer->state == INSIDE_STREAM ? &sequencer->latest_seen : NULL,
        .after = after ? &after->seen : NULL,
        .length = length,
        .after_length = after ? after->group.header.length : 0,
        .input_offset = input_offset,
    };
    return isd_output_loss(&sequencer->output, isd_describe_loss(&sequencer->failures, around),
                           input_offset);
}

/* The first stranger did not lie inside anything. So whatever should have come before it is lost,
 * and what was held behind it is judged again. */
static insdel_status accept_stranger(Sequencer *sequencer) {
    const Arrival *stranger = &sequencer->queue[0].arrival;
    const Header *header = &stranger->group.header;
    const uint64_t now = stranger->seen.begin;
    sequencer->held = 0;
    sequencer->held_deadline = 0;
    if (stranger->kind != ARRIVAL_VERIFIED)
        return INSDEL_OK;
    if (is_ahead(sequencer, header)) {
        TRY(lose(sequencer, stranger, header->offset - next_offset(sequencer), now));
        return write_first(sequencer);
    }
    if (sequencer->state == INSIDE_STREAM) {
        sequencer->failures.foreign |= header->offset > 0;
        TRY(lose(sequencer, NULL, 0, now));
        sequencer->failures = (Failures){0};
    } else if (header->offset == 0 &&
               !isd_failures_belong_to(&sequencer->failures, &stranger->seen)) {
        TRY(lose(sequencer, NULL, 0, now));
    }
    sequencer->state = AFTER_STREAM;
    sequencer->losses_before = report_of(sequencer)->losses;
    sequencer->first_label = header->offset ? 0 : stranger->seen.label;
    sequencer->first_sent = stranger->seen.sent;
    if (header->offset)
        TRY(lose(sequencer, stranger, header->offset, now));
    return write_first(sequencer);
}

static insdel_status hold_stranger(Sequencer *sequencer) {
    const Arrival stranger = sequencer->queue[sequencer->held].arrival;
    leave_out_from(sequencer, stranger.seen.begin);
    if (is_ahead(sequencer, &stranger.group.header))
        leave_out_other_streams(sequencer);
    sequencer->held++;
    bool waits = stranger.seen.end <= deadline_for(sequencer, &sequencer->queue[0].arrival);
    return waits ? INSDEL_OK : accept_stranger(sequencer);
}

/* Judges the first arrival that is not held. */
static insdel_status judge_next(Sequencer *sequencer) {
    const Arrival *arrival = &sequencer->queue[sequencer->held].arrival;
    switch (meaning_of(sequencer, arrival)) {
    case MEANS_NEXT:
        leave_out_from(sequencer, 0);
        return write_first(sequencer);
    case MEANS_STRANGER:
        return hold_stranger(sequencer);
    case MEANS_LATEST:
        sequencer->latest_seen.reached = arrival->seen.reached;
        sequencer->latest_seen.end = arrival->seen.end;
        if (sequencer->state == AFTER_STREAM)
            sequencer->failures = (Failures){0};
        leave_out_from(sequencer, 0);
        break;
    case MEANS_FAILURE:
        if (sequencer->held) {
            if (!arrival->seen.doubtful)
                sequencer->held_deadline =
                    max_u64(sequencer->held_deadline, visit_deadline(&arrival->seen));
            sequencer->held++;
            return INSDEL_OK;
        }
        isd_failures_add(&sequencer->failures, &arrival->seen);
        break;
    case MEANS_NOTHING:
        break;
    }
    remove_queued(sequencer, sequencer->held);
    return INSDEL_OK;
}

static insdel_status judge_queue(Sequencer *sequencer) {
    while (sequencer->held < sequencer->count)
        TRY(judge_next(sequencer));
    return INSDEL_OK;
}

static insdel_status judge(Sequencer *sequencer, Arrival arrival, VisitState visit) {
    while (sequencer->count >= MOST_HELD || sequencer->queued_bytes > MOST_HELD_BYTES) {
        TRY(accept_stranger(sequencer));
        TRY(judge_queue(sequencer));
    }
    if (!RESERVE(sequencer->queue, sequencer->capacity, sequencer->count + 1))
        return INSDEL_NO_MEMORY;
    sequencer->queue[sequencer->count++] = (Waiting){arrival, NULL};
    sequencer->queued_bytes += arrival.group.header.length;
    sequencer->visit = visit;
    return judge_queue(sequencer);
}

/* The arrival just judged, if it is still waiting. */
static Waiting *last_if_pass(const Sequencer *sequencer, uint64_t pass) {
    Waiting *last = sequencer->count ? &sequencer->queue[sequencer->count - 1] : NULL;
    return last && last->arrival.kind == ARRIVAL_VERIFIED && last->arrival.seen.pass == pass &&
                   !last->copy
               ? last
               : NULL;
}

insdel_status isd_sequencer_take(Sequencer *sequencer, Arrival arrival) {
    if (sequencer->visit == VISIT_WRITTEN_EARLY) {
        sequencer->visit = VISIT_UNSEEN;
        sequencer->latest_seen = arrival.seen;
        count_group(&sequencer->statistics, report_of(sequencer), &arrival.seen,
                    arrival.group.health);
        return INSDEL_OK;
    }
    TRY(judge(sequencer, arrival, VISIT_UNSEEN));
    Waiting *waiting = last_if_pass(sequencer, arrival.seen.pass);
    if (!waiting)
        return INSDEL_OK;
    size_t length = arrival.group.header.length;
    waiting->copy = NEW(uint8_t, length);
    if (!waiting->copy)
        return INSDEL_NO_MEMORY;
    waiting->arrival.group.data = memcpy(waiting->copy, arrival.group.data, length);
    return INSDEL_OK;
}

insdel_status isd_sequencer_preview(Sequencer *sequencer, Arrival arrival) {
    if (sequencer->visit == VISIT_WRITTEN_EARLY)
        return INSDEL_OK;
    TRY(judge(sequencer, arrival, VISIT_PREVIEWING));
    if (last_if_pass(sequencer, arrival.seen.pass))
        remove_queued(sequencer, sequencer->count - 1);
    if (sequencer->visit == VISIT_PREVIEWING)
        sequencer->visit = VISIT_UNSEEN;
    return INSDEL_OK;
}

insdel_status isd_sequencer_finish(Sequencer *sequencer, uint64_t input_end) {
    /* One group from the middle of another stream is no reason to write that stream's zeros. */
    if (sequencer->state == INSIDE_STREAM && sequencer->count == 1 &&
        sequencer->queue[0].arrival.group.header.offset > 0)
        leave_out_other_streams(sequencer);
    while (sequencer->count) {
        TRY(accept_stranger(sequencer));
        TRY(judge_queue(sequencer));
    }
    if (sequencer->state < AFTER_STREAM || failures_show_a_group(&sequencer->failures))
        TRY(lose(sequencer, NULL, 0, input_end));
    return isd_output_finish(&sequencer->output);
}

void isd_sequencer_clear(Sequencer *sequencer) {
    for (size_t i = 0; i < sequencer->count; i++)
        free(sequencer->queue[i].copy);
    free(sequencer->queue);
    history_clear(&sequencer->names);
    history_clear(&sequencer->labels);
}
