/*
 * Finds frames in raw bytes. It tracks one group, testing every offset against its label, or in a
 * clean stretch only each frame's. When that yields nothing for a while it hunts: the batch decoder
 * tries every offset and width for three frames in a row.
 */
#ifndef INSDEL_SCANNER_H
#define INSDEL_SCANNER_H

#include "stream/frames/group.h"

#define WINDOW_BYTES ((size_t)1 << 18)
#define TRACK_BLOCK ((size_t)8192)
#define HUNT_BLOCK ((size_t)1024)
#define PLANE_BYTES (TRACK_BLOCK + 3 * KERNEL_BLOCK)
#define MAX_STRAYS 16

/* A frame that seems to be number `index`, at an offset of the whole input. */
typedef struct {
    uint64_t offset;
    size_t index;
} Hit;

/* A hit that follows no accepted frame, and the stray before it that it does follow. */
typedef struct {
    Hit hit, before;
    bool has_before;
} Stray;

typedef struct {
    const Kernel *kernel;
    TriplePlan plan;
    /* Closes `group` and makes it ready for this id, which may be the same again. */
    insdel_status (*switch_group)(void *context, GroupId id);
    void *context;
    Group group;

    bool tracking, anchored;
    bool in_step; /* a clean stretch ends at the cursor */
    TagKey key;
    Hit anchor; /* the last frame accepted */
    Stray strays[MAX_STRAYS];
    size_t stray_count;

    /* Offsets in the whole input: */
    uint64_t start, end; /* of the window */
    uint64_t cursor;     /* the next to track */
    uint64_t claimed;    /* the end of the last frame accepted */
    uint64_t hunted;     /* the next to hunt */

    uint64_t skipped; /* bytes in long stretches before `claimed` that held no frames */

    uint8_t window[WINDOW_BYTES + TAG_OVERREAD + 4 * (MAX_WIDTH + TAG_BYTES)];
    uint8_t planes[5 * PLANE_BYTES + KERNEL_BLOCK]; /* three of symbols, the deltas, the runs */
} Scanner;

/* The bytes skipped, if the next frame is at this offset. */
static inline uint64_t skipped_before(const Scanner *scanner, uint64_t offset) {
    uint64_t gap = minus_or_zero(offset, scanner->claimed);
    return scanner->skipped + (gap >= 1024 ? gap : 0);
}

/* Takes what the window has room for, and returns how much. */
size_t isd_scanner_take(Scanner *scanner, const uint8_t *bytes, size_t size);
/* Scans the window and makes room in it. `eagerly` looks right to its end. */
insdel_status isd_scan(Scanner *scanner, bool eagerly);

/* ---- Shared by scanner.c and hunt.c ---- */

/* The longest stretch without a frame across which a group is still followed. */
static inline size_t longest_gap(size_t frame_bytes) { return 256 + 4 * frame_bytes; }

/* Whether the frames between two hits can have become the bytes between them. */
static inline bool follows(Hit before, Hit after, size_t frame_bytes) {
    uint64_t gap = after.offset - before.offset - frame_bytes; /* an overlap wraps around */
    uint64_t skipped = after.index - before.index - 1;
    return gap <= longest_gap(frame_bytes) && skipped < MAX_FRAMES &&
           skipped * frame_bytes <= 2 * gap + 3 * frame_bytes &&
           gap <= (2 * skipped + 4) * frame_bytes;
}

/* The offsets below this hold a whole stretch of `bytes`. */
static inline uint64_t last_fit(const Scanner *scanner, size_t bytes) {
    return minus_or_zero(scanner->end + 1, bytes);
}

/* The offsets of one block, each tested against a label. */
typedef struct {
    const uint8_t *deltas, *runs;
    uint64_t first;
    size_t count;
} Located;

static inline Hit hit_at(const Located *block, size_t at) {
    return (Hit){block->first + at, block->runs[at] * RUN_FRAMES + block->deltas[at] - 1};
}

/* Three planes, PLANE_BYTES apart. */
uint8_t *isd_tag_symbols(Scanner *scanner, size_t width, uint64_t first, size_t count);
Located isd_locate(Scanner *scanner, size_t width, const TagKey *key, uint64_t first, size_t count);

/* The group of the first three frames in a row from *offset and before `limit`, or 0. */
GroupId isd_hunt(uint64_t *offset, Scanner *scanner, uint64_t limit);

/* What a hunt reads past an offset before it can rule that offset out. */
#define HUNT_REACH ((size_t)4096)

#endif
