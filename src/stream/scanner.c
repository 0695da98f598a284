#include "stream/scanner.h"

/* After this many undamaged bytes, more are likely. */
#define CLEAN_STRETCH ((size_t)1024)

size_t isd_scanner_take(Scanner *scanner, const uint8_t *bytes, size_t size) {
    size_t filled = scanner->end - scanner->start, count = min_u64(size, WINDOW_BYTES - filled);
    memcpy(scanner->window + filled, bytes, count);
    scanner->end += count;
    return count;
}

uint8_t *isd_tag_symbols(Scanner *scanner, size_t width, uint64_t first, size_t count) {
    uint8_t *symbols = on_cache_line(scanner->planes);
    scanner->kernel->tag_symbols(symbols, PLANE_BYTES, scanner->window + (first - scanner->start),
                                 width, round_up(count, KERNEL_BLOCK));
    return symbols;
}

static Located locate_symbols(const Scanner *scanner, uint8_t *symbols, const TagKey *key,
                              uint64_t first, size_t count) {
    uint8_t *deltas = symbols + 3 * PLANE_BYTES, *runs = deltas + PLANE_BYTES;
    scanner->kernel->locate_tags(deltas, runs, symbols, PLANE_BYTES, key,
                                 round_up(count, KERNEL_BLOCK));
    return (Located){deltas, runs, first, count};
}

Located isd_locate(Scanner *scanner, size_t width, const TagKey *key, uint64_t first,
                   size_t count) {
    return locate_symbols(scanner, isd_tag_symbols(scanner, width, first, count), key, first,
                          count);
}

/* Accepts `count` frames that stand back to back from the hit. */
static inline void accept(Scanner *scanner, Hit hit, size_t count, size_t frame_bytes) {
    group_add(&scanner->group, hit.index, scanner->window + (hit.offset - scanner->start), count);
    scanner->anchor = (Hit){hit.offset + (count - 1) * frame_bytes, hit.index + count - 1};
    scanner->claimed = hit.offset + count * frame_bytes;
    scanner->stray_count = 0;
}

/* One offset in 256 is a hit by chance, so a jump to a new place needs three that follow each
 * other. Returns the second of them. */
static const Stray *join_strays(Scanner *scanner, Hit hit, size_t frame_bytes) {
    Stray stray = {.hit = hit};
    for (size_t i = 0; i < min_u64(scanner->stray_count, MAX_STRAYS); i++) {
        const Stray *earlier = &scanner->strays[i];
        if (!follows(earlier->hit, hit, frame_bytes))
            continue;
        if (earlier->has_before)
            return earlier;
        stray = (Stray){hit, earlier->hit, true};
    }
    scanner->strays[scanner->stray_count++ % MAX_STRAYS] = stray;
    return NULL;
}

static insdel_status jump(Scanner *scanner, Stray second, size_t frame_bytes) {
    const Group *group = &scanner->group;
    /* Back near the start of a group that is already whole: perhaps the same stream again. */
    if (group_has_enough(group) && second.before.index < group->seen.last / 4)
        TRY(scanner->switch_group(scanner->context, group->seen.id));
    scanner->skipped = skipped_before(scanner, second.before.offset);
    accept(scanner, second.before, 1, frame_bytes);
    accept(scanner, second.hit, 1, frame_bytes);
    scanner->anchored = true;
    return INSDEL_OK;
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

static bool out_of_patience(const Scanner *scanner, uint64_t offset, size_t frame_bytes) {
    return offset >
           max_u64(scanner->claimed, scanner->hunted + 3 * frame_bytes) + longest_gap(frame_bytes);
}

static insdel_status track_block(Scanner *scanner, size_t count) {
    size_t frame_bytes = id_frame_bytes(scanner->group.seen.id), at = 0;
    Located block = isd_locate(scanner, id_width(scanner->group.seen.id), &scanner->key,
                               scanner->cursor, count);
    while (at < count && (at = next_hit(&block, at)) < count) {
        Hit hit = hit_at(&block, at);
        if (out_of_patience(scanner, hit.offset, frame_bytes))
            break;
        if (!scanner->anchored || !follows(scanner->anchor, hit, frame_bytes)) {
            const Stray *second = join_strays(scanner, hit, frame_bytes);
            if (!second) {
                at++;
                continue;
            }
            TRY(jump(scanner, *second, frame_bytes));
        }
        size_t frames = count_in_step(&block, at, frame_bytes);
        accept(scanner, hit, frames, frame_bytes);
        at = scanner->claimed - block.first;
        scanner->in_step = at >= count && frames * frame_bytes >= CLEAN_STRETCH;
    }
    scanner->cursor += at;
    scanner->tracking = !out_of_patience(scanner, scanner->cursor, frame_bytes);
    return INSDEL_OK;
}

/* Tests only the offsets where undamaged frames would be, and accepts what track_block would. */
static void track_in_step(Scanner *scanner, uint64_t limit) {
    const GroupId id = scanner->group.seen.id;
    const size_t frame_bytes = id_frame_bytes(id);
    const size_t count = min_u64(divide_up(limit - scanner->cursor, frame_bytes),
                                 round_up(TRACK_BLOCK / frame_bytes, 2 * KERNEL_BLOCK));
    const Hit next = {scanner->cursor, scanner->anchor.index + 1};
    uint8_t *symbols = on_cache_line(scanner->planes);
    scanner->kernel->frame_symbols(symbols, PLANE_BYTES,
                                   scanner->window + (next.offset - scanner->start), id_width(id),
                                   count);
    Located block = locate_symbols(scanner, symbols, &scanner->key, 0, count);
    size_t frames =
        block.deltas[0] && hit_at(&block, 0).index == next.index ? count_in_step(&block, 0, 1) : 0;
    if (frames)
        accept(scanner, next, frames, frame_bytes);
    scanner->cursor = scanner->claimed;
    scanner->in_step = frames == count;
}

static insdel_status track(Scanner *scanner) {
    uint64_t limit = last_fit(scanner, id_frame_bytes(scanner->group.seen.id));
    while (scanner->tracking && scanner->cursor < limit)
        if (scanner->in_step)
            track_in_step(scanner, limit);
        else
            TRY(track_block(scanner, min_u64(limit - scanner->cursor,
                                             scanner->anchored ? TRACK_BLOCK : HUNT_BLOCK)));
    return INSDEL_OK;
}

/* Goes back over what nothing has claimed, for the frames before the three that were found. */
static insdel_status lock_on(Scanner *scanner, GroupId id, uint64_t offset) {
    if (id != scanner->group.seen.id) {
        TRY(scanner->switch_group(scanner->context, id));
        scanner->key = isd_tag_key(id);
    }
    scanner->cursor = max_u64(scanner->claimed, minus_or_zero(offset, LOOKBACK));
    scanner->hunted = offset + 1;
    scanner->tracking = true;
    scanner->anchored = scanner->in_step = false;
    scanner->stray_count = 0;
    return INSDEL_OK;
}

static void slide_window(Scanner *scanner) {
    uint64_t start =
        minus_or_zero(max_u64(scanner->hunted, scanner->claimed), LOOKBACK + HUNT_REACH);
    if (start < scanner->start + WINDOW_BYTES / 2)
        return;
    memmove(scanner->window, scanner->window + (start - scanner->start), scanner->end - start);
    scanner->start = start;
}

insdel_status isd_scan(Scanner *scanner, bool eagerly) {
    uint64_t settled = minus_or_zero(scanner->end, HUNT_REACH);
    for (;;) {
        TRY(track(scanner));
        /* A short group can fit within the tracker's patience, so an eager scan hunts anyway. */
        if (scanner->tracking && !eagerly)
            break;
        uint64_t offset = max_u64(scanner->hunted, scanner->claimed);
        GroupId id = isd_hunt(&offset, scanner, eagerly ? scanner->end : settled);
        if (!id) {
            scanner->hunted = max_u64(scanner->hunted, settled);
            break;
        }
        TRY(lock_on(scanner, id, offset));
    }
    slide_window(scanner);
    return INSDEL_OK;
}
