/* Follows one label's markers through the input. Each step waits until all the bytes that it looks
 * at have come, so the markers found do not depend on how the input is split. */
#include "stream/columns/gathering.h"
#include "stream/columns/markers.h"

#define NEARBY_ROWS 3
/* A sweep takes a lone marker from this many bytes before or after the last sure one, as sent: one
 * false marker in 128 rows of noise. It does so until this many beacons in a row have not come. */
#define DISPLACEMENT ((size_t)64 << 10)
#define BEACONS_MISSED 6
/* Fewer markers than this, or a short inverted stretch, may be line noise rather than a lost group.
 */
#define LEAST_MARKERS 3

typedef enum {
    STEP_TAKEN,
    STEP_WAITS, /* for more input */
    STEP_RESTARTS,
} Step;

typedef enum { MORE_MAY_COME, VISIT_ENDS } Horizon;

static MarkerSearch search_in(const ColumnGathering *gathering, const Window *window) {
    return (MarkerSearch){window, &gathering->grid, gathering->key};
}

/* Takes a beacon, after the markers from `from` on that lead up to it. */
static Step take_beacon(ColumnGathering *gathering, Window *window, Marker marker, uint64_t from) {
    const MarkerSearch search = search_in(gathering, window);
    Marker *earlier = (Marker *)window->scratch;
    if (marker.bit % 8 == 0)
        marker.order = gathering->follower.sure.order;
    size_t count = isd_walk_back(earlier, SCRATCH_BYTES / sizeof *earlier, &search, marker, from);
    if (isd_begins_new_pass(gathering, (count ? earlier[count - 1] : marker).row)) {
        gathering->base.restart_at = marker.bit / 8 - BEACON_BYTES;
        gathering->base.quiet_at = max_u64(gathering->base.quiet_at, marker_end(marker));
        gathering->follower.cursor = marker.bit / 8 + 1;
        gathering->follower.state = FOLLOWER_SWEEPING;
        return STEP_RESTARTS;
    }
    while (count--)
        isd_accept_marker(gathering, window, earlier[count], MARKER_ALONE);
    isd_accept_marker(gathering, window, marker, MARKER_OF_BEACON);
    return STEP_TAKEN;
}

static Marker marker_ahead(const ColumnGathering *gathering, uint32_t rows) {
    Marker marker = gathering->follower.last;
    marker.bit += 8 * bytes_between(&gathering->grid, marker.row, marker.row + rows);
    marker.row += rows;
    return marker;
}

static Step test_in_step(ColumnGathering *gathering, Window *window, uint64_t horizon,
                         Horizon kind) {
    const Marker next = marker_ahead(gathering, 1);
    const bool has_come = marker_end(next) <= horizon;
    if (!has_come && kind == MORE_MAY_COME)
        return STEP_WAITS;
    if (has_come && value_at(window, next) == marker_of(gathering->key, next.row)) {
        isd_accept_marker(gathering, window, next, MARKER_ALONE);
    } else {
        gathering->follower.state = FOLLOWER_NEARBY;
        gathering->follower.rows_ahead = 1;
    }
    return STEP_TAKEN;
}

static Step look_nearby(ColumnGathering *gathering, Window *window, uint64_t horizon,
                        Horizon kind) {
    Follower *follower = &gathering->follower;
    const MarkerSearch search = search_in(gathering, window);
    Marker next = marker_ahead(gathering, follower->rows_ahead);
    const uint64_t drift = 8 * isd_most_drift((next.bit - follower->last.bit) / 8);
    const uint64_t lowest = max_u64(minus_or_zero(next.bit, drift), follower->last.bit + 1);
    const uint64_t highest = next.bit + drift, come = 8 * minus_or_zero(horizon, MARKER_BYTES);
    if (highest > come && kind == MORE_MAY_COME)
        return STEP_WAITS;
    next.bit += (uint64_t)(follower->drift / 8 * 8 * follower->rows_ahead);
    if (isd_find_near(&next, &search, lowest, min_u64(highest, come),
                      gathering->has_slipped ? 1 : 8))
        isd_accept_marker(gathering, window, next, MARKER_ALONE);
    else if (follower->rows_ahead++ == NEARBY_ROWS || next.row == gathering->grid.rows)
        follower->state = FOLLOWER_SWEEPING;
    return STEP_TAKEN;
}

/* The first marker that begins in a byte from the cursor to `end` and is likely to be true: one
 * that could follow the last sure one, however the bits have slipped, or a displaced one that has
 * not. */
static bool find_lone_marker(Marker *found, const ColumnGathering *gathering, const Window *window,
                             uint64_t end) {
    const MarkerSearch search = search_in(gathering, window);
    const Grid *grid = &gathering->grid;
    const Marker sure = gathering->follower.sure;
    const size_t row_bytes = gathering->base.seen.row_bytes, reach = DISPLACEMENT / row_bytes;
    /* A lone marker since the sure one shows that the bits are still in place. */
    const bool may_have_slipped =
        gathering->has_slipped || gathering->follower.last.bit == sure.bit ||
        gathering->follower.last.bit % 8 || gathering->follower.last.inverted != sure.inverted;
    const uint64_t slips_end = may_have_slipped ? sure.bit / 8 + (LONGEST_LINK + 2) * row_bytes : 0;
    const uint32_t next_end = (uint32_t)min_u64(sure.row + 2 * LONGEST_LINK, grid->rows) + 1;
    end =
        min_u64(end, max_u64(slips_end, sure.bit / 8 + BEACONS_MISSED * grid->period * row_bytes));
    for (uint64_t offset = gathering->follower.cursor; offset < end; offset++) {
        *found = sure;
        found->bit = 8 * offset + sure.bit % 8;
        found->row = row_of(search.key, value_at(window, *found));
        if (found->row <= min_u64(sure.row + reach, grid->rows) && found->row + reach >= sure.row &&
            !isd_begins_new_pass(gathering, found->row))
            return true;
        if (offset < slips_end && sure.row < grid->rows &&
            isd_find_in_byte(found, &search, offset, sure.order, sure.row + 1, next_end))
            return true;
    }
    return false;
}

/* Our first beacon whose marker begins in a byte from the cursor to `end`. */
static Beacon find_own_beacon(const ColumnGathering *gathering, const Window *window,
                              uint64_t end) {
    for (uint64_t from = gathering->follower.cursor;;) {
        Beacon beacon = isd_next_beacon(window, minus_or_zero(from, BEACON_BYTES),
                                        minus_or_zero(end, BEACON_BYTES));
        if (!beacon.label || beacon.label == gathering->base.seen.label)
            return beacon;
        from = beacon.marker.bit / 8 + 1;
    }
}

static Step sweep(ColumnGathering *gathering, Window *window, uint64_t horizon, Horizon kind) {
    Follower *follower = &gathering->follower;
    const uint64_t end = min_u64(minus_or_zero(horizon + (kind == VISIT_ENDS), MARKER_BYTES),
                                 follower->cursor + FIND_REACH);
    if (follower->cursor >= end)
        return STEP_WAITS;
    Marker lone;
    const bool has_lone = find_lone_marker(&lone, gathering, window, end);
    const Beacon beacon = find_own_beacon(gathering, window, has_lone ? lone.bit / 8 + 1 : end);
    if (beacon.label && marker_end(beacon.marker) <= horizon) {
        const uint64_t offset = beacon.marker.bit / 8;
        return take_beacon(
            gathering, window, beacon.marker,
            max_u64(follower->last.bit / 8 + 1, minus_or_zero(offset, MAX_LOOKBACK / 2)));
    }
    if (has_lone && marker_end(lone) <= horizon)
        isd_accept_marker(gathering, window, lone, MARKER_ALONE);
    else
        follower->cursor = end;
    return STEP_TAKEN;
}

static Step take_step(ColumnGathering *gathering, Window *window, uint64_t horizon, Horizon kind) {
    const Follower *follower = &gathering->follower;
    switch (follower->state) {
    case FOLLOWER_ENTERING:
        return take_beacon(gathering, window,
                           isd_next_beacon(window, follower->cursor, follower->cursor + 1).marker,
                           follower->from);
    case FOLLOWER_IN_STEP:
        return test_in_step(gathering, window, horizon, kind);
    case FOLLOWER_NEARBY:
        return look_nearby(gathering, window, horizon, kind);
    default:
        return sweep(gathering, window, horizon, kind);
    }
}

void isd_enter_columns(Gathering *base, const Find *find, uint64_t from) {
    ColumnGathering *gathering = (ColumnGathering *)base;
    const Marker none = {.row = UINT16_MAX, .order = gathering->follower.sure.order};
    gathering->follower = (Follower){.state = FOLLOWER_ENTERING,
                                     .cursor = find->offset,
                                     .from = from,
                                     .last = none,
                                     .sure = none,
                                     .sure_is_noted = true};
}

Gathered isd_follow_markers(Gathering *base, Window *window, uint64_t horizon, Gather how) {
    ColumnGathering *gathering = (ColumnGathering *)base;
    Step step;
    uint64_t limit;
    do {
        limit = how == GATHER_UNTIL_QUIET ? min_u64(horizon, base->quiet_at) : horizon;
        step = take_step(gathering, window, limit, MORE_MAY_COME);
    } while (step == STEP_TAKEN);
    isd_store_catch_up(&gathering->store, window, step == STEP_WAITS ? limit : base->restart_at);
    return step == STEP_WAITS ? GATHERED : GATHER_RESTARTED;
}

void isd_leave_columns(Gathering *base, Window *window, uint64_t horizon) {
    ColumnGathering *gathering = (ColumnGathering *)base;
    while (take_step(gathering, window, horizon, VISIT_ENDS) == STEP_TAKEN)
        continue;
    isd_note_last_row(gathering, window);
    isd_store_end_visit(&gathering->store, window, horizon);
    const bool is_short = base->seen.covered * base->seen.row_bytes < LEAST_SKIPPED;
    base->seen.doubtful =
        gathering->markers < LEAST_MARKERS || (is_short && gathering->follower.sure.inverted);
}
