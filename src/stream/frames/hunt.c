/* Finding a group with no label in hand: the paper's decoder, at every offset. */
#include "stream/scanner.h"

/* One offset in 66,000 decodes to three neighbours by chance. A true label explains more frames. */
static bool is_confirmed(Scanner *scanner, GroupId id, uint64_t offset) {
    const size_t frame_bytes = id_frame_bytes(id);
    const size_t reach = (LEAST_FRAMES - 3) * (longest_gap(frame_bytes) + frame_bytes);
    uint64_t from = max_u64(scanner->start, minus_or_zero(offset, reach));
    uint64_t to = min_u64(last_fit(scanner, frame_bytes), offset + 2 * frame_bytes + reach + 1);
    TagKey key = isd_tag_key(id);
    Located block = isd_locate(scanner, id_width(id), &key, from, to - from);
    Hit earliest = hit_at(&block, offset - from), latest = earliest;
    size_t frames = 1;
    for (size_t at = offset - from; at < block.count && frames < LEAST_FRAMES; at++)
        if (block.deltas[at] && follows(latest, hit_at(&block, at), frame_bytes)) {
            latest = hit_at(&block, at);
            frames++;
        }
    for (size_t at = offset - from; frames < LEAST_FRAMES && at--;)
        if (block.deltas[at] && follows(hit_at(&block, at), earliest, frame_bytes)) {
            earliest = hit_at(&block, at);
            frames++;
        }
    return frames == LEAST_FRAMES;
}

/* Looks at *count offsets from `first`. On a find, *count becomes the number before it. */
static GroupId hunt_width(size_t *count, Scanner *scanner, size_t width, uint64_t first) {
    _Alignas(64) uint8_t triples[9 * HUNT_BLOCK], messages[6 * HUNT_BLOCK], deltas[3 * HUNT_BLOCK];
    _Alignas(64) uint8_t statuses[HUNT_BLOCK], adjacent[HUNT_BLOCK];
    const size_t frame_bytes = width + TAG_BYTES;
    size_t usable = min_u64(*count, minus_or_zero(last_fit(scanner, 3 * frame_bytes), first));
    if (usable == 0)
        return 0;
    TripleBatch batch = {messages,  deltas, statuses, triples, round_up(usable, KERNEL_BLOCK),
                         HUNT_BLOCK};
    const uint8_t *symbols = isd_tag_symbols(scanner, width, first, batch.count + 2 * frame_bytes);
    for (size_t plane = 0; plane < 9; plane++)
        memcpy(triples + plane * HUNT_BLOCK,
               symbols + plane % 3 * PLANE_BYTES + plane / 3 * frame_bytes, batch.count);
    scanner->kernel->decode_gf8(&batch, &scanner->plan);
    for (size_t at = 0; at < usable; at++) /* deltas come in order, or as zeros */
        adjacent[at] = (uint8_t)(deltas[2 * HUNT_BLOCK + at] - deltas[at]) == 2;

    for (const uint8_t *next = adjacent;
         (next = memchr(next, 1, usable - (size_t)(next - adjacent))); next++) {
        size_t at = (size_t)(next - adjacent);
        uint8_t message[6];
        for (size_t i = 0; i < sizeof message; i++)
            message[i] = messages[i * HUNT_BLOCK + at];
        GroupId id = isd_id_from_message(message, width);
        if (is_confirmed(scanner, id, first + at)) {
            *count = at;
            return id;
        }
    }
    return 0;
}

GroupId isd_hunt(uint64_t *offset, Scanner *scanner, uint64_t limit) {
    /* The last width is the likeliest, and a find leaves the others only the offsets before it. */
    size_t likely = id_width(scanner->group.seen.id);
    GroupId found = 0;
    while (!found && *offset < limit) {
        size_t count = min_u64(HUNT_BLOCK, limit - *offset);
        found = likely ? hunt_width(&count, scanner, likely, *offset) : 0;
        for (size_t i = 0; i < WIDTH_COUNT; i++) {
            GroupId earlier =
                isd_widths[i] == likely ? 0 : hunt_width(&count, scanner, isd_widths[i], *offset);
            found = earlier ? earlier : found;
        }
        *offset += count;
    }
    return found;
}
