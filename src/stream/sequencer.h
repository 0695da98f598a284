/*
 * Decides what each visit means, by the rules in docs/streams.md: the next group of the stream, a
 * repeat, or a stranger. A stranger is held until the input shows whether it lay inside the stream
 * or came after it.
 */
#ifndef INSDEL_SEQUENCER_H
#define INSDEL_SEQUENCER_H

#include "stream/failures.h"
#include "stream/history.h"
#include "stream/output.h"
#include "stream/statistics.h"

typedef enum {
    ARRIVAL_FAILED,          /* the pass could not be repaired, so far */
    ARRIVAL_VERIFIED,        /* its digest holds; only then is there a group */
    ARRIVAL_VERIFIED_BEFORE, /* more rows of a pass that was verified */
} ArrivalKind;

typedef struct {
    ArrivalKind kind;
    Visit seen;
    Group group;
} Arrival;

typedef struct {
    Arrival arrival;
    uint8_t *copy; /* of the group's data, once it has had to wait */
} Waiting;

typedef enum {
    BEFORE_ANY_STREAM,
    INSIDE_STREAM,     /* its last group is still to come */
    AFTER_STREAM,      /* its last group is written, though rows of that may still come */
    AFTER_ONLY_STREAM, /* one stream was wanted, and the rest is ignored */
} SequencerState;

typedef enum {
    VISIT_UNSEEN,        /* the visit in progress has had no effect */
    VISIT_PREVIEWING,    /* it is the last in the queue, for the length of a call */
    VISIT_WRITTEN_EARLY, /* its group is out, and only its statistics are to come */
} VisitState;

typedef struct {
    Output output;
    Statistics statistics;
    History names;  /* of the groups written */
    History labels; /* the same, each mixed with its stream's name */

    SequencerState state;
    Header latest; /* the last group written */
    Visit latest_seen;
    Label first_label;      /* of its stream */
    size_t first_sent;      /* the rows of that first group */
    uint64_t losses_before; /* reported before that stream began */
    Failures failures;

    /* Arrivals in order. The first `held` wait behind a stranger; the rest are yet to be judged. */
    Waiting *queue;
    size_t count, capacity, held, queued_bytes;
    uint64_t held_deadline; /* of the failed visits among those held */
    VisitState visit;
} Sequencer;

void isd_sequencer_init(Sequencer *sequencer, insdel_stream *stream,
                        const insdel_recover_options *options);
/* Takes each visit once it has ended. The group's data need last only for the call. */
insdel_status isd_sequencer_take(Sequencer *sequencer, Arrival arrival);
/* Shows a visit that goes on. Its group is written only if ending the visit would surely do so. */
insdel_status isd_sequencer_preview(Sequencer *sequencer, Arrival arrival);
insdel_status isd_sequencer_finish(Sequencer *sequencer, uint64_t input_end);
void isd_sequencer_clear(Sequencer *sequencer);

#endif
