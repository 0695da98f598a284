/* What each marker found adds to a gathering: bytes in the store, rows in the visit, checkpoints.
 */
#include "stream/columns/gathering.h"
#include "stream/columns/markers.h"

/* After this many rows with no marker, another group may have begun. */
#define QUIET_ROWS 6
/* A pass that breaks off can be repaired alone once it has this many rows beyond the data's: the
 * last is cut short, and may cost an error. */
#define SPARE_ROWS 4

_Static_assert(QUIET_ROWS *(BEACON_BYTES + MARKER_BYTES + WIDEST_ROW) <= HUNT_BACK,
               "a hunt starts where the markers stopped");

bool isd_begins_new_pass(const ColumnGathering *gathering, size_t row) {
    const Store *store = &gathering->store;
    return gathering->base.passes == PASSES_APART &&
           store->rows >= min_u64(gathering->grid.data_rows + SPARE_ROWS, gathering->grid.rows) &&
           goes_back_to_start(&gathering->base.seen, row) && store->copies.bytes[row];
}

static void note_rows(ColumnGathering *gathering, Window *window, Marker first, size_t count,
                      uint64_t end) {
    const size_t beacon = has_beacon(&gathering->grid, first.row) ? BEACON_BYTES : 0;
    gathering_note(&gathering->base, window,
                   (Rows){.row = first.row,
                          .count = count,
                          .begin = minus_or_zero(first.bit / 8, beacon),
                          .end = end});
}

/* One beacon with no other marker may be chance, and is not noted. The closing one stands for the
 * last row. */
void isd_note_last_row(ColumnGathering *gathering, Window *window) {
    Follower *follower = &gathering->follower;
    Marker sure = follower->sure;
    sure.row -= sure.row == gathering->grid.rows;
    if (!follower->sure_is_noted && gathering->markers > 1)
        note_rows(gathering, window, sure, 1, marker_end(sure));
    follower->sure_is_noted = true;
}

static void add_checkpoints(ColumnGathering *gathering, const Window *window, Marker marker,
                            bool closes) {
    static const size_t eighths[] = {0, 1, 4, 6, 7, 8}; /* of the parity */
    _Static_assert(COUNT_OF(eighths) + 1 == MOST_CHECKPOINTS, "the closing marker makes one too");
    Store *store = &gathering->store;
    const size_t data_rows = gathering->grid.data_rows, parity = gathering->grid.rows - data_rows;
    bool is_due = closes && !gathering->is_closed && store->rows > data_rows;
    gathering->is_closed |= closes;
    while (gathering->shares_come < COUNT_OF(eighths) &&
           store->rows > data_rows + parity * eighths[gathering->shares_come] / 8) {
        gathering->shares_come++;
        is_due = true;
    }
    if (!is_due)
        return;
    const uint64_t end = min_u64(marker_end(marker), store->wanted_to);
    isd_store_catch_up(store, window, end);
    Extent *checkpoint = &gathering->checkpoints[gathering->base.checkpoints++];
    *checkpoint = store->extent;
    checkpoint->bytes -= store->copied_to - end;
}

static void become_sure(ColumnGathering *gathering, Marker marker) {
    Gathering *base = &gathering->base;
    const Grid *grid = &gathering->grid;
    gathering->follower.sure = marker;
    gathering->follower.sure_is_noted = false;
    gathering->has_slipped |= marker.bit % 8 != 0;
    if (gathering->markers > 1)
        base->trusted = max_u64(base->trusted, marker.bit / 8 + MARKER_BYTES);
    const size_t rows = min_u64(QUIET_ROWS, grid->rows - marker.row);
    base->quiet_at = max_u64(base->quiet_at, marker_end(marker) + rows * base->seen.row_bytes);
}

/* The marker that this one follows, or NULL. */
static const Marker *marker_before(const ColumnGathering *gathering, Marker marker) {
    const Follower *follower = &gathering->follower;
    return marker_follows(&gathering->grid, follower->last, marker)   ? &follower->last
           : marker_follows(&gathering->grid, follower->sure, marker) ? &follower->sure
                                                                      : NULL;
}

static void link_markers(ColumnGathering *gathering, Window *window, Marker first, Marker second) {
    Follower *follower = &gathering->follower;
    if (first.bit != follower->sure.bit)
        isd_note_last_row(gathering, window);
    note_rows(gathering, window, first, second.row - first.row, second.bit / 8 + MARKER_BYTES);
    if (second.row != first.row + 1)
        return;
    follower->drift = (int64_t)(second.bit - first.bit -
                                8 * bytes_between(&gathering->grid, first.row, second.row));
}

void isd_accept_marker(ColumnGathering *gathering, Window *window, Marker marker, MarkerKind kind) {
    Gathering *base = &gathering->base;
    Follower *follower = &gathering->follower;
    const Grid *grid = &gathering->grid;
    const Marker *before = marker_before(gathering, marker);
    const bool is_sure = before || kind == MARKER_OF_BEACON;
    gathering->markers++;
    base->seen.received += marker.row < grid->rows && !gathering->store.copies.bytes[marker.row];
    isd_store_marker(&gathering->store, grid, window, follower->from, marker, before);
    if (before) {
        link_markers(gathering, window, *before, marker);
    } else if (is_sure) {
        isd_note_last_row(gathering, window);
    } else if (base->visit_rows) {
        window->skipped = skipped_before(window, marker.bit / 8);
        window->rows_end = max_u64(window->rows_end, marker.bit / 8 + base->seen.row_bytes);
    }
    if (is_sure)
        become_sure(gathering, marker);
    follower->sure_is_noted |= before && marker.row == grid->rows;
    add_checkpoints(gathering, window, marker, is_sure && marker.row == grid->rows);
    base->enough = gathering->store.rows + 2 * LOOSE_ROWS >= grid->data_rows;

    follower->last = marker;
    follower->cursor = marker.bit / 8 + 1;
    follower->state = marker.row < grid->rows ? FOLLOWER_IN_STEP : FOLLOWER_SWEEPING;
}
