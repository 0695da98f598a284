#include "stream/columns/store.h"

/* The input that loose rows, and the marker's own, can take. */
static size_t loose_bytes(const Grid *grid) {
    const size_t sent = marker_offset(grid, LOOSE_ROWS + 1);
    return sent + sent / 4;
}

/* The last copy is seldom needed whole. */
static size_t capacity_for(const Grid *grid, size_t most_copies) {
    return STORE_MARGIN + (4 * most_copies - 3) * grid_wire_bytes(grid) / 4 + 2 * loose_bytes(grid);
}

static size_t anchor_bytes(const Grid *grid, size_t most_copies) {
    return most_copies * (grid->rows + 1) * sizeof(Anchor);
}

size_t isd_store_footprint(const Grid *grid, size_t most_copies) {
    return capacity_for(grid, most_copies) + anchor_bytes(grid, most_copies);
}

bool isd_store_open(Store *store, const Grid *grid, size_t most_copies) {
    *store = (Store){store->bytes,
                     store->anchors,
                     store->copies,
                     most_copies,
                     capacity_for(grid, most_copies),
                     .extent.bytes = STORE_MARGIN};
    if (!make_room(&store->bytes, store->capacity + STORE_MARGIN) ||
        !make_room(&store->anchors, anchor_bytes(grid, most_copies)) ||
        !make_room(&store->copies, grid->rows + 1))
        return false;
    memset(store->copies.bytes, 0, grid->rows + 1);
    return true;
}

void isd_store_catch_up(Store *store, const Window *window, uint64_t horizon) {
    const size_t count = minus_or_zero(min_u64(horizon, store->wanted_to), store->copied_to);
    if (count == 0)
        return;
    memcpy(store->bytes.bytes + store->extent.bytes, window_at(window, store->copied_to), count);
    store->extent.bytes += count;
    store->copied_to += count;
}

/* A visit that a new pass ends may have copied some of that pass, if the reads were short. */
void isd_store_end_visit(Store *store, const Window *window, uint64_t horizon) {
    isd_store_catch_up(store, window, horizon);
    store->extent.bytes = max_u64(
        STORE_MARGIN, minus_or_zero(store->extent.bytes, minus_or_zero(store->copied_to, horizon)));
    store->wanted_to = store->copied_to = 0; /* the next visit may begin before this one's end */
}

static void count_copy(Store *store, size_t row) {
    uint8_t *copies = &store->copies.bytes[row];
    store->rows += *copies == 0;
    *copies += *copies < store->most_copies;
}

void isd_store_marker(Store *store, const Grid *grid, const Window *window, uint64_t from,
                      Marker marker, const Marker *before) {
    const uint64_t offset = marker.bit / 8, loose = loose_bytes(grid);
    const uint64_t first = max_u64(from, before ? before->bit / 8 : minus_or_zero(offset, loose));
    const size_t promised = store->extent.bytes + (store->wanted_to - store->copied_to);
    const size_t more = minus_or_zero(offset + loose, max_u64(first, store->wanted_to));
    if (store->copies.bytes[marker.row] == store->most_copies || promised + more > store->capacity)
        return;
    if (first > store->wanted_to) {
        isd_store_catch_up(store, window, store->wanted_to);
        store->copied_to = first;
    }
    store->wanted_to = max_u64(store->wanted_to, offset + loose);

    const size_t link_rows = before ? marker.row - before->row : 0;
    ((Anchor *)store->anchors.bytes)[store->extent.anchors++] = (Anchor){
        .bit = (uint32_t)(marker.bit - 8 * (store->copied_to - store->extent.bytes)),
        .link_bits = before ? (uint32_t)(marker.bit - before->bit) : 0,
        .row = (uint16_t)marker.row,
        .link_rows = (uint8_t)link_rows,
        .inverted = marker.inverted,
    };
    store->extent.slipped[marker.order] += marker.bit % 8 != 0;
    for (size_t back = 0; back < max_u64(link_rows, 1); back++)
        count_copy(store, marker.row - back);
}

void isd_store_clear(Store *store) {
    free_room(&store->bytes);
    free_room(&store->anchors);
    free_room(&store->copies);
}
