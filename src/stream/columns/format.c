#include "stream/columns/format.h"

#include "stream/columns/gathering.h"
#include "stream/columns/group_header.h"
#include "stream/columns/planner.h"

/* Copies of a row that are kept: enough for packets sent twice, and enough to vote. */
#define COPIES_APART 3
#define COPIES_POOLED 5

#define QUICK_BYTES ((size_t)32 << 10)

/* The erasure code's tables, weights and planes. */
#define ERASURE_BYTES ((size_t)4 << 20)

_Static_assert(COPIES_POOLED * 2 * MOST_ROWS * WIDEST_ROW < UINT32_MAX / 8, "an anchor's bit fits");
_Static_assert(BEACON_SPAN + 16 <= WINDOW_SLACK, "a hunt reads whole words");

static Limits prepare(void *memory, Protection protection) {
    GridPlanner *planner = memory;
    *planner = isd_grid_planner(protection);
    const size_t room_bytes = (planner->most_rows + KERNEL_BLOCK) * planner->widest;
    return (Limits){planner->capacity, room_bytes, 2 * room_bytes + ERASURE_BYTES};
}

static void plan(Encoding *encoding, void *planner, Header *header, uint64_t number) {
    const size_t header_bytes = columns_header_bytes(header);
    const Grid grid = isd_plan_grid(planner, header_bytes + header->length);
    uint8_t *data = encoding->room.bytes + MAX_HEADER_BYTES;
    memset(data + header->length, 0, grid.data_rows * grid.width - header_bytes - header->length);
    encoding->rows = data - header_bytes;
    isd_seal_columns_group(encoding->rows, header);
    encoding->label = isd_columns_label(grid, header, number);
}

static void write_rows(uint8_t *wire, const uint8_t *rows, const Grid *grid, Label label) {
    const MarkerKey key = isd_marker_key(label);
    for (size_t row = 0; row <= grid->rows; row++) {
        uint8_t *marker = wire + marker_offset(grid, row);
        if (has_beacon(grid, row))
            isd_write_beacon(marker - BEACON_BYTES, label, marker_of(key, row));
        store_le(marker, marker_of(key, row), MARKER_BYTES);
        if (row < grid->rows)
            memcpy(marker + MARKER_BYTES, rows + row * grid->width, grid->width);
    }
}

/* Data is scrambled before it is encoded, so the columns are codewords as they come off the wire.
 */
static bool write_group(Encoding *encoding) {
    Erasure *erasure = &encoding->erasure;
    Grid grid;
    isd_read_label(&grid, encoding->label);
    const size_t tile = tile_width(&grid), data_rows = grid.data_rows;
    encoding->wire_bytes = grid_wire_bytes(&grid);
    if (!make_room(&encoding->wire, encoding->wire_bytes) ||
        !isd_erasure_prepare(erasure, memset(encoding->wire.bytes, 0xFF, data_rows), data_rows,
                             grid.rows, tile))
        return false;
    erasure->kernel->scramble(encoding->rows, encoding->rows, data_rows * grid.width,
                              scrambling_seed(encoding->label));
    for (size_t first = 0; first < grid.width; first += tile)
        isd_erasure_fill(erasure, encoding->rows + first, grid.width, data_rows, data_rows,
                         grid.rows);
    write_rows(encoding->wire.bytes, encoding->rows, &grid, encoding->label);
    return true;
}

static void find(Find *best, const Window *window, uint64_t from, Label ignored) {
    for (;;) {
        const Beacon beacon =
            isd_next_beacon(window, from, minus_or_zero(best->confirmed + 1, BEACON_SPAN));
        if (!beacon.label)
            return;
        const uint64_t offset = beacon.marker.bit / 8 - BEACON_BYTES;
        if (beacon.label != ignored) {
            offer_find(
                best, (Find){&isd_columns_format, beacon.label, offset, marker_end(beacon.marker)});
            return;
        }
        from = offset + 1;
    }
}

static size_t footprint(Label label) {
    Grid grid;
    isd_read_label(&grid, label);
    return isd_store_footprint(&grid, COPIES_APART) + grid.data_rows * grid.width +
           (1 + 2 * COPIES_APART) * grid.rows * 2 * sizeof(Track) + ERASURE_BYTES;
}

static bool open_gathering(Gathering *base, Label label) {
    ColumnGathering *gathering = (ColumnGathering *)base;
    Grid grid;
    isd_read_label(&grid, label);
    const Visit seen = {.label = label,
                        .family = label,
                        .row_bytes =
                            MARKER_BYTES + grid.width + divide_up(BEACON_BYTES, grid.period),
                        .test_bytes = MARKER_BYTES,
                        .needed = grid.data_rows,
                        .sent = grid.rows};
    *gathering = (ColumnGathering){.base = {.seen = seen,
                                            .passes = base->passes,
                                            .is_quick = grid_wire_bytes(&grid) < QUICK_BYTES,
                                            .erasure = base->erasure},
                                   .grid = grid,
                                   .key = isd_marker_key(label),
                                   .store = gathering->store,
                                   .tracker.room = gathering->tracker.room,
                                   .corrector.room = gathering->corrector.room,
                                   .repaired = gathering->repaired,
                                   .whole_rows = gathering->whole_rows};
    return isd_store_open(&gathering->store, &grid,
                          base->passes == PASSES_APART ? COPIES_APART : COPIES_POOLED);
}

static void clear(Gathering *base) {
    ColumnGathering *gathering = (ColumnGathering *)base;
    isd_store_clear(&gathering->store);
    free_room(&gathering->tracker.room);
    free_room(&gathering->corrector.room);
    free_room(&gathering->repaired);
    free_room(&gathering->whole_rows);
}

const Format isd_columns_format = {
    .number = 2,
    .planner_size = sizeof(GridPlanner),
    .gathering_size = sizeof(ColumnGathering),
    .prepare = prepare,
    .plan = plan,
    .write = write_group,
    .find = find,
    .footprint = footprint,
    .open = open_gathering,
    .enter = isd_enter_columns,
    .gather = isd_follow_markers,
    .leave = isd_leave_columns,
    .clear = clear,
    .repair = isd_repair_columns,
};
