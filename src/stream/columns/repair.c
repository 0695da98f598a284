/* From a group's stored input to its bytes: as they stand if the digest holds, and otherwise column
 * by column. */
#include "base/random.h"
#include "stream/columns/gathering.h"
#include "stream/columns/group_header.h"
#include "stream/columns/markers.h"

#include <math.h>

/* A longer group, if few of its rows came twice, is decoded once, from all that came. */
#define LONG_GROUP_BYTES ((size_t)256 << 10)

static insdel_status check_digest(ColumnGathering *gathering, Health health) {
    Gathering *base = &gathering->base;
    const uint8_t *rows = gathering->repaired.bytes;
    const size_t size = gathering->grid.data_rows * gathering->grid.width;
    TRY(isd_open_columns_group(&base->group.header, rows, size));
    base->group.data = rows + columns_header_bytes(&base->group.header);
    base->group.health = health;
    return INSDEL_OK;
}

/* `from` has the bytes of the rows that start at `at`, a multiple of eight. */
static void unscramble(ColumnGathering *gathering, size_t at, const uint8_t *from, size_t size) {
    gathering->base.erasure.kernel->scramble(gathering->repaired.bytes + at, from, size,
                                             scrambling_seed(gathering->base.seen.label) +
                                                 at / 8 * GOLDEN_STEP);
}

/* Notes, for each row that has kept its length and its byte boundaries, the byte where it starts.
 */
static size_t find_whole_rows(uint32_t *starts, const ColumnGathering *gathering, Extent extent) {
    const Grid *grid = &gathering->grid;
    const Anchor *anchors = (const Anchor *)gathering->store.anchors.bytes;
    size_t count = 0;
    memset(starts, 0, grid->rows * sizeof *starts);
    for (const Anchor *next = anchors; next < anchors + extent.anchors; next++) {
        const size_t row = next->row - 1U;
        if (next->link_rows != 1 || next->bit % 8 || next->inverted || starts[row] ||
            next->link_bits != 8 * bytes_between(grid, row, next->row) ||
            next->link_bits > next->bit)
            continue;
        starts[row] = (next->bit - next->link_bits) / 8 + MARKER_BYTES;
        count++;
    }
    return count;
}

/* Parity rows are then judged by their lengths alone. */
static insdel_status take_as_they_stand(ColumnGathering *gathering, Extent extent) {
    const Grid *grid = &gathering->grid;
    uint32_t *starts = (uint32_t *)gathering->whole_rows.bytes;
    const size_t lost = grid->rows - find_whole_rows(starts, gathering, extent);
    for (size_t row = 0; row < grid->data_rows; row++)
        if (!starts[row])
            return INSDEL_DATA_LOST;
    const size_t width = grid->width;
    for (size_t row = 0; row < grid->data_rows; row++) {
        const uint8_t *stored = gathering->store.bytes.bytes + starts[row];
        if (width % KERNEL_BLOCK == 0)
            unscramble(gathering, row * width, stored, width);
        else
            memcpy(gathering->repaired.bytes + row * width, stored, width);
    }
    if (width % KERNEL_BLOCK)
        unscramble(gathering, 0, gathering->repaired.bytes, grid->data_rows * width);
    const size_t absent = minus_or_zero(grid->rows + 1, gathering->store.rows);
    const double hit_bytes = (double)(absent * grid->width + minus_or_zero(lost, absent));
    return check_digest(
        gathering, (Health){.rows = grid->rows,
                            .rows_lost = lost,
                            .damage = hit_bytes / (double)(grid->rows * grid->width),
                            .margin = 1 - (double)absent / (double)(grid->rows - grid->data_rows)});
}

/* What the columns so far have cost. */
typedef struct {
    size_t absent; /* rows with no track */
    size_t errors, erasures, worst;
} Costs;

static Health health_of(const ColumnGathering *gathering, Costs costs) {
    const Grid *grid = &gathering->grid;
    const Tracker *tracker = &gathering->tracker;
    size_t hurt = costs.absent;
    for (size_t row = 0; row < tracker->rows; row++)
        hurt += tracker->hurt[row];
    /* An error is a symbol with a byte hit. Erasures beyond those that errors cause are whole
     * symbols. */
    const double symbols = (double)(grid->rows * grid->width) / 2, errors = (double)costs.errors;
    const double unexplained = fmax(0, (double)costs.erasures - errors);
    const double hit = fmin(1, errors / fmax(1, symbols - (double)costs.erasures));
    return (Health){
        .rows = grid->rows,
        .rows_lost = hurt,
        .damage =
            1 - sqrt(1 - hit) + unexplained / symbols + (double)costs.absent / (double)grid->rows,
        .margin = 1 - (double)(costs.absent + costs.worst) / (double)(grid->rows - grid->data_rows),
    };
}

static bool decode_column(ColumnGathering *gathering, Column values, size_t column, Costs *costs) {
    Tracker *tracker = &gathering->tracker;
    isd_guess_column(tracker, values, column);
    if (!isd_correct(&gathering->corrector, values, tracker->erased, tracker->erased_count))
        return false;
    isd_learn_column(tracker, values, column);
    costs->errors += gathering->corrector.errors;
    costs->erasures += tracker->erased_count;
    costs->worst = max_u64(costs->worst, 2 * gathering->corrector.errors + tracker->erased_count);
    return true;
}

static insdel_status decode_columns(ColumnGathering *gathering, Extent extent) {
    const Grid *grid = &gathering->grid;
    Erasure *erasure = &gathering->base.erasure;
    Tracker *tracker = &gathering->tracker;
    if (!isd_lay_tracks(tracker, grid, gathering->key, &gathering->store, extent))
        return INSDEL_NO_MEMORY;
    size_t known = 0;
    for (size_t row = 0; row < tracker->rows; row++)
        known += tracker->known[row] & 1;
    if (known < grid->data_rows)
        return INSDEL_DATA_LOST;
    const size_t tile = tile_width(grid), data_end = round_up(grid->data_rows, KERNEL_BLOCK);
    if (!isd_erasure_prepare(erasure, tracker->known, tracker->rows, grid->data_rows, tile) ||
        !isd_corrector_prepare(&gathering->corrector, erasure, known - grid->data_rows))
        return INSDEL_NO_MEMORY;
    const bool lacks_data = memchr(tracker->known, 0, grid->data_rows);
    Costs costs = {.absent = grid->rows - known};
    for (size_t first = 0; first < grid->width; first += tile) {
        for (size_t byte = 0; byte < tile; byte += 2) {
            const Column values = erasure_column(erasure, byte);
            if (!decode_column(gathering, values, (first + byte) / 2, &costs))
                return INSDEL_DATA_LOST;
            if (lacks_data)
                erasure->kernel->fill_erasures(values, &erasure->pattern, 0, data_end);
        }
        erasure->kernel->planes_to_rows(gathering->repaired.bytes + first, grid->width,
                                        erasure_column(erasure, 0).low, erasure->stride, tile,
                                        data_end);
    }
    unscramble(gathering, 0, gathering->repaired.bytes, grid->data_rows * grid->width);
    return check_digest(gathering, health_of(gathering, costs));
}

/* Later input is hidden meanwhile, so that a checkpoint gives the same result whenever it is tried.
 */
static insdel_status repair_from(ColumnGathering *gathering, Extent extent) {
    insdel_status status = take_as_they_stand(gathering, extent);
    if (status != INSDEL_DATA_LOST)
        return status;
    uint8_t later[STORE_MARGIN], *end = gathering->store.bytes.bytes + extent.bytes;
    memcpy(later, end, sizeof later);
    memset(end, 0, sizeof later);
    status = decode_columns(gathering, extent);
    memcpy(end, later, sizeof later);
    return status;
}

static insdel_status try_checkpoints(ColumnGathering *gathering, size_t *checkpoint) {
    for (; *checkpoint < gathering->base.checkpoints; ++*checkpoint) {
        const insdel_status status = repair_from(gathering, gathering->checkpoints[*checkpoint]);
        if (status != INSDEL_DATA_LOST)
            return status;
    }
    return INSDEL_DATA_LOST;
}

/* Two groups can share a label, and their rows be mixed. The earliest checkpoint that holds decides
 * between them, so that a flush cannot change the answer. */
static insdel_status try_in_order(ColumnGathering *gathering, size_t checkpoint) {
    const Header *header = &gathering->base.group.header;
    const insdel_status early = try_checkpoints(gathering, &checkpoint);
    const uint64_t name = header->name;
    if (early != INSDEL_OK && early != INSDEL_DATA_LOST)
        return early;
    const insdel_status status = repair_from(gathering, gathering->store.extent);
    if (early == INSDEL_OK &&
        (status == INSDEL_DATA_LOST || (status == INSDEL_OK && header->name != name)))
        return try_checkpoints(gathering, &checkpoint);
    return status;
}

insdel_status isd_repair_columns(Gathering *base, size_t first, Try what) {
    ColumnGathering *gathering = (ColumnGathering *)base;
    const Grid *grid = &gathering->grid;
    if (!make_room(&gathering->repaired, (grid->data_rows + KERNEL_BLOCK) * grid->width) ||
        !make_room(&gathering->whole_rows, grid->rows * sizeof(uint32_t)))
        return INSDEL_NO_MEMORY;
    if (what == TRY_CHECKPOINTS)
        return try_checkpoints(gathering, &first);
    const bool has_repeats = gathering->markers > base->seen.received + grid->rows / 64;
    if (has_repeats || grid_wire_bytes(grid) < LONG_GROUP_BYTES)
        return try_in_order(gathering, first);
    const insdel_status status = repair_from(gathering, gathering->store.extent);
    return status == INSDEL_DATA_LOST ? try_checkpoints(gathering, &first) : status;
}
