/* Decides what recovered groups mean: the next bytes of a stream, a repeat, a new stream or an
 * intruder. It writes the output and reports what is missing. */
#ifndef INSDEL_SEQUENCER_H
#define INSDEL_SEQUENCER_H

#include "stream/frames/group.h"

#define RECENT_GROUPS 32

typedef struct {
    insdel_stream *stream;
    insdel_recover_options options;
    uint64_t output_offset; /* counts lost ranges too */
    uint64_t zeros_written;
    insdel_loss first_loss;

    bool in_stream;
    Header latest; /* the last group placed, of this stream or the one just ended */

    /* The first group of that stream, for telling a second copy from a chunk sent twice. */
    GroupId opening_id;
    size_t opening_frames, opening_reached;

    GroupId recent[RECENT_GROUPS]; /* a ring of the groups recovered */
    size_t recent_count;
    size_t closing_frames; /* of the group just placed, until its sighting is closed */

    /* A group of another stream, kept until the next shows whether this one goes on. */
    bool holding;
    Header held;
    Sighting held_seen;
    Room held_data;

    GroupId suspect;         /* a failed group outside any stream: perhaps a whole stream lost */
    insdel_loss_cause cause; /* of the next loss, going by what was seen since the last group */
    double failed_damage, damaged_bytes, sent_bytes;
} Sequencer;

/* Every sighting is closed once, after its group is delivered if that could be repaired. */
insdel_status isd_sequencer_deliver(Sequencer *sequencer, const Sighting *seen,
                                    const Header *header, const uint8_t *data);
void isd_sequencer_close(Sequencer *sequencer, const Sighting *seen, bool delivered);
insdel_status isd_sequencer_finish(Sequencer *sequencer);

#endif
