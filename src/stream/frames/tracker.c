/* Follows one label through the input: at every offset, or in a clean stretch at each frame's. */
#include "stream/frames/gathering.h"

/* After this many undamaged bytes, more are likely. */
#define CLEAN_STRETCH ((size_t)1024)
/* The fewest bytes from which a group can be repaired: its header in eight frames of width 6. */
#define SMALLEST_GROUP (FRAMES_HEADER_BYTES / 6 * (6 + TAG_BYTES))
#define FIRST_BLOCK ((size_t)512)

/* The first copy of a frame stays, so that what a checkpoint holds never changes. */
static inline size_t store_frames(FrameGathering *gathering, size_t index, const uint8_t *frames,
                                  size_t count) {
    const size_t width = id_width(gathering->base.seen.label),
                 before = gathering->base.seen.received;
    uint16_t *ranks = (uint16_t *)gathering->ranks.bytes + index;
    uint8_t *rows = gathering->rows.bytes + index * width;
    size_t rank = before;
    for (size_t i = 0; i < count; i++)
        if (!ranks[i]) {
            ranks[i] = (uint16_t)++rank;
            copy_row(rows + i * width, frames + i * (width + TAG_BYTES), width);
        }
    if (index == gathering->in_order && before == index)
        gathering->in_order = rank;
    return rank - before;
}

static inline bool is_adjacent(const Tracker *tracker, Hit hit, size_t frame_bytes) {
    return tracker->chain && hit.index == tracker->anchor.index + 1 &&
           hit.offset == tracker->anchor.offset + frame_bytes;
}

/* Accepts `count` frames that stand back to back from the hit. */
static inline void accept(FrameGathering *gathering, Window *window, Hit hit, size_t count) {
    Gathering *base = &gathering->base;
    Tracker *tracker = &gathering->tracker;
    const size_t frame_bytes = base->seen.row_bytes;
    const uint64_t end = hit.offset + count * frame_bytes;
    size_t passed_over = tracker->chain ? hit.index - tracker->anchor.index - 1 : 0;
    size_t fresh = store_frames(gathering, hit.index, window_at(window, hit.offset), count);
    gathering_note(base, window, (Rows){hit.index, count, fresh, passed_over, hit.offset, end});

    tracker->run = count + (is_adjacent(tracker, hit, frame_bytes) ? tracker->run : 0);
    tracker->chain += count;
    for (size_t back = 0; back < min_u64(count, TRUSTED_CHAIN); back++)
        tracker->ends[(tracker->chain - back) % TRUSTED_CHAIN] = end - back * frame_bytes;
    if (tracker->chain >= TRUSTED_CHAIN)
        base->trusted =
            max_u64(base->trusted, tracker->run >= TRUSTED_CHAIN
                                       ? end
                                       : tracker->ends[(tracker->chain + 1) % TRUSTED_CHAIN]);
    base->quiet_at = max_u64(base->quiet_at, end + max_u64(SMALLEST_GROUP, frame_bytes));
    tracker->anchor = (Hit){end - frame_bytes, hit.index + count - 1};
    /* A lone frame may be false, so the offsets within it are still tested. */
    tracker->cursor = tracker->run > 1 ? end : hit.offset + 1;
    if (tracker->run > 1)
        tracker->stray_count = 0;
}

/* One offset in 256 is a hit by chance, so a jump to a new place needs three that follow each
 * other. Returns the second of them. */
static const Stray *join_strays(Tracker *tracker, Hit hit, size_t frame_bytes) {
    Stray stray = {.hit = hit};
    for (size_t i = 0; i < min_u64(tracker->stray_count, MAX_STRAYS); i++) {
        const Stray *earlier = &tracker->strays[i];
        if (!follows(earlier->hit, hit, frame_bytes))
            continue;
        if (earlier->has_before)
            return earlier;
        stray = (Stray){hit, earlier->hit, true};
    }
    tracker->strays[tracker->stray_count++ % MAX_STRAYS] = stray;
    return NULL;
}

static Gathered jump(FrameGathering *gathering, Window *window, Stray second, Hit third) {
    Gathering *base = &gathering->base;
    Tracker *tracker = &gathering->tracker;
    if (base->passes == PASSES_APART && base->seen.received >= base->seen.needed &&
        goes_back_to_start(&base->seen, second.before.index)) {
        base->trusted = base->restart_at = second.before.offset;
        base->quiet_at = max_u64(base->quiet_at, third.offset + base->seen.row_bytes);
        return GATHER_RESTARTED;
    }
    tracker->state = TRACKER_ANCHORED;
    tracker->chain = tracker->stray_count = 0;
    accept(gathering, window, second.before, 1);
    accept(gathering, window, second.hit, 1);
    accept(gathering, window, third, 1);
    return GATHERED;
}

/* The next hit from `at`, or the end of the block. */
static inline size_t next_hit(const Located *block, size_t at) {
    for (; at < block->count; at += 8) {
        uint64_t deltas = load_le(block->deltas + at, 8);
        if (deltas)
            return min_u64(at + (size_t)__builtin_ctzll(deltas) / 8, block->count);
    }
    return block->count;
}

/* How many hits, `step` apart from the one at `at`, have consecutive numbers. */
static inline size_t count_in_step(const Located *block, size_t at, size_t step) {
    size_t index = hit_at(block, at).index, count = 1;
    for (at += step;
         at < block->count && block->deltas[at] && hit_at(block, at).index == index + count;
         at += step)
        count++;
    return count;
}

/* Frames may start before this offset. */
static inline uint64_t limit_of(const Gathering *gathering, uint64_t horizon, Gather how) {
    return last_fit(how == GATHER_UNTIL_QUIET ? min_u64(horizon, gathering->quiet_at) : horizon,
                    gathering->seen.row_bytes);
}

static Gathered track_block(FrameGathering *gathering, Window *window, uint64_t horizon,
                            Gather how) {
    Tracker *tracker = &gathering->tracker;
    const Visit *seen = &gathering->base.seen;
    const size_t frame_bytes = seen->row_bytes;
    /* Blocks grow with the visit, so that a short group does not pay for a long one. */
    size_t count =
        min_u64(last_fit(horizon, frame_bytes) - tracker->cursor,
                min_u64(TRACK_BLOCK, FIRST_BLOCK + gathering->base.visit_rows * frame_bytes));
    Located block = locate(window, id_width(seen->label), &gathering->key, tracker->cursor, count);
    for (size_t at = 0; at < count; at = tracker->cursor - block.first) {
        at = next_hit(&block, at);
        uint64_t limit = limit_of(&gathering->base, horizon, how);
        if (at == count || block.first + at >= limit) {
            tracker->cursor = max_u64(tracker->cursor, min_u64(block.first + at, limit));
            break;
        }
        Hit hit = hit_at(&block, at);
        if (tracker->state != TRACKER_UNANCHORED && follows(tracker->anchor, hit, frame_bytes)) {
            accept(gathering, window, hit,
                   is_adjacent(tracker, hit, frame_bytes) ? count_in_step(&block, at, frame_bytes)
                                                          : 1);
            continue;
        }
        const Stray *second = join_strays(tracker, hit, frame_bytes);
        tracker->cursor = hit.offset + 1;
        if (second && jump(gathering, window, *second, hit) == GATHER_RESTARTED)
            return GATHER_RESTARTED;
    }
    if (tracker->run * frame_bytes >= CLEAN_STRETCH &&
        tracker->cursor == tracker->anchor.offset + frame_bytes)
        tracker->state = TRACKER_IN_STEP;
    return GATHERED;
}

/* Tests only the offsets where undamaged frames would be, and accepts what track_block would. */
static void track_in_step(FrameGathering *gathering, Window *window, uint64_t horizon) {
    Tracker *tracker = &gathering->tracker;
    const GroupId id = gathering->base.seen.label;
    const size_t frame_bytes = id_frame_bytes(id);
    const size_t count = min_u64((horizon - tracker->cursor) / frame_bytes,
                                 round_up(TRACK_BLOCK / frame_bytes, 2 * KERNEL_BLOCK));
    const Hit next = {tracker->cursor, tracker->anchor.index + 1};
    window->kernel->frame_symbols(window->scratch, PLANE_BYTES, window_at(window, next.offset),
                                  id_width(id), count);
    Located block = locate_symbols(window, &gathering->key, 0, count);
    size_t frames =
        block.deltas[0] && hit_at(&block, 0).index == next.index ? count_in_step(&block, 0, 1) : 0;
    if (frames)
        accept(gathering, window, next, frames);
    if (frames < count)
        tracker->state = TRACKER_ANCHORED;
}

Gathered isd_track_frames(Gathering *base, Window *window, uint64_t horizon, Gather how) {
    FrameGathering *gathering = (FrameGathering *)base;
    Gathered result = GATHERED;
    while (result == GATHERED && gathering->tracker.cursor < limit_of(base, horizon, how))
        if (gathering->tracker.state == TRACKER_IN_STEP)
            track_in_step(gathering, window, horizon);
        else
            result = track_block(gathering, window, horizon, how);

    const Visit *seen = &base->seen;
    while (seen->received >= seen->needed + checkpoint_spare(base->checkpoints))
        base->checkpoints++;
    base->enough = base->checkpoints;
    base->is_quick = gathering->in_order >= seen->needed;
    return result;
}
