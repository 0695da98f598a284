/* Testing offsets of the input against a label, for the hunt and the tracker. */
#ifndef INSDEL_HITS_H
#define INSDEL_HITS_H

#include "stream/frames/frame.h"
#include "stream/window.h"

/* Offsets tested at once, and the scratch that takes: three planes of symbols, deltas and runs. */
#define TRACK_BLOCK ((size_t)8192)
#define PLANE_BYTES (TRACK_BLOCK + 3 * KERNEL_BLOCK)

_Static_assert(5 * PLANE_BYTES <= SCRATCH_BYTES, "the planes fit the scratch");
_Static_assert(TAG_OVERREAD + 4 * (MAX_WIDTH + TAG_BYTES) <= WINDOW_SLACK,
               "a kernel may read past three frames");

/* A frame that seems to be number `index`, at an offset of the input. */
typedef struct {
    uint64_t offset;
    size_t index;
} Hit;

/*
 * Damage between two frames may have halved or doubled the bytes of the frames between them, and
 * moved them by a few whole frames besides. Wider limits would survive more, and accept more false
 * frames: after a gap of g frames' length, 3g/2 + SLACK_FRAMES + 3 numbers pass, of the 2^24 tags.
 */
#define STRETCH 2
#define SLACK_FRAMES 3
/* The planner's bound on that count, on average over the bytes of damaged frames. It holds while
 * the mean run of lost frames is below six; at the highest loss it is three. */
#define TAGS_ACCEPTED 16
#define HIGHEST_MEAN_GAP 6

_Static_assert(3 * HIGHEST_MEAN_GAP / 2 + SLACK_FRAMES + 3 <= TAGS_ACCEPTED, "the planner's bound");

/* At the highest loss, frames of five bytes, a longer gap has a chance below 10^-9. The frames
 * added are for wide ones, which are seldom lost. */
#define GAP_BYTES 256
#define GAP_FRAMES 4

/* The longest stretch without a frame across which a group is still followed. */
static inline size_t longest_gap(size_t frame_bytes) {
    return GAP_BYTES + GAP_FRAMES * frame_bytes;
}

/* Whether the frames between two hits can have become the bytes between them. */
static inline bool follows(Hit before, Hit after, size_t frame_bytes) {
    uint64_t gap = after.offset - before.offset - frame_bytes; /* an overlap wraps around */
    uint64_t skipped = after.index - before.index - 1;
    return gap <= longest_gap(frame_bytes) && skipped < MAX_FRAMES &&
           skipped * frame_bytes <= STRETCH * gap + SLACK_FRAMES * frame_bytes &&
           gap <= (STRETCH * skipped + SLACK_FRAMES + 1) * frame_bytes;
}

/* The offsets below this hold `bytes` bytes that end by the horizon. */
static inline uint64_t last_fit(uint64_t horizon, size_t bytes) {
    return minus_or_zero(horizon + 1, bytes);
}

/* The offsets of one block, each tested against a label. It lies in the window's scratch. */
typedef struct {
    const uint8_t *deltas, *runs;
    uint64_t first;
    size_t count;
} Located;

static inline Hit hit_at(const Located *block, size_t at) {
    return (Hit){block->first + at, block->runs[at] * RUN_FRAMES + block->deltas[at] - 1};
}

/* Three planes in the scratch, PLANE_BYTES apart. */
static inline const uint8_t *tag_symbols_at(const Window *window, size_t width, uint64_t first,
                                            size_t count) {
    window->kernel->tag_symbols(window->scratch, PLANE_BYTES, window_at(window, first), width,
                                round_up(count, KERNEL_BLOCK));
    return window->scratch;
}

/* Tests the symbols that are in the scratch. */
static inline Located locate_symbols(const Window *window, const TagKey *key, uint64_t first,
                                     size_t count) {
    uint8_t *deltas = window->scratch + 3 * PLANE_BYTES, *runs = deltas + PLANE_BYTES;
    window->kernel->locate_tags(deltas, runs, window->scratch, PLANE_BYTES, key,
                                round_up(count, KERNEL_BLOCK));
    return (Located){deltas, runs, first, count};
}

static inline Located locate(const Window *window, size_t width, const TagKey *key, uint64_t first,
                             size_t count) {
    tag_symbols_at(window, width, first, count);
    return locate_symbols(window, key, first, count);
}

#endif
