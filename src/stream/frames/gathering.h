/* The frames of one group as they arrive, and the repair that turns them back into its bytes. */
#ifndef INSDEL_FRAMES_GATHERING_H
#define INSDEL_FRAMES_GATHERING_H

#include "stream/format.h"
#include "stream/frames/hits.h"

#define MAX_STRAYS 16
/* A false frame follows a true one about once in 5,000 gaps. A frame is trusted once this many
 * stand in a chain from it, or back to back with it. */
#define TRUSTED_CHAIN 4

/* A hit that follows no accepted frame, and the stray before it that it does follow. */
typedef struct {
    Hit hit, before;
    bool has_before;
} Stray;

typedef enum {
    TRACKER_UNANCHORED, /* no frame yet in this visit */
    TRACKER_ANCHORED,   /* every offset is tested, and a hit must follow the anchor or two strays */
    TRACKER_IN_STEP, /* a clean stretch ends at the cursor: only the next frame's place is tested */
} TrackerState;

typedef struct {
    TrackerState state;
    uint64_t cursor; /* the next offset to test */
    Hit anchor;      /* the last frame accepted */
    size_t chain,
        run; /* frames up to the anchor that follow each other, and that are back to back */
    uint64_t ends[TRUSTED_CHAIN]; /* of the chain's last frames, as a ring */
    Stray strays[MAX_STRAYS];
    size_t stray_count;
} Tracker;

typedef struct {
    Gathering base;
    TagKey key;
    Tracker tracker;
    Room rows;
    Room ranks; /* for each frame a uint16_t: 1 for the first received, and so on; 0 if missing */
    size_t in_order; /* the first frames, which were also the first received */
    Room repaired, known;
} FrameGathering;

/* Checkpoint c is when the data's number of frames has come, and this many more. */
static inline size_t checkpoint_spare(size_t checkpoint) {
    return checkpoint ? (size_t)1 << 3 * checkpoint : 0;
}

/* tracker.c */
Gathered isd_track_frames(Gathering *base, Window *window, uint64_t horizon, Gather how);
/* repair.c */
insdel_status isd_repair_frames(Gathering *base, size_t first, Try what);

#endif
