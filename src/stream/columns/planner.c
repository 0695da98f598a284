#include "stream/columns/planner.h"

#include <math.h>

/* The chance that a group may fail, half by its columns and half by its beacons. */
#define GROUP_RISK 1e-9
#define RISK_PER_BYTE (1e-6 / 0x1p30) /* for the groups of a long stream */

/* The key equation is quadratic in a column's errors, so above this loss columns are short. */
#define LONG_COLUMNS_LOSS 0.02
/* Up to this loss the usual burst comes on top of it, and above in place of it. */
#define ROOMY_LOSS 0.001
/* Then any piece of 16 KiB has a beacon, however the pieces are shuffled. */
#define MOST_BEACON_DISTANCE ((size_t)8300)
/* Rows at the two ends of a burst, which may cost an error each. */
#define BURST_EDGES 4
#define BURSTS_TO_A_GROUP 8
#define RESCALE 1e100

/* A symbol with a byte hit is an error. If it was the second byte, a loss and a change look alike,
 * and the next symbol is erased; that also saves the error, if it is hit too. */
RowCost isd_row_cost(Protection protection) {
    const double hit = 1 - pow(1 - planned_loss(protection), 2);
    return (RowCost){.error = hit * (1 - hit / 4), .erasure = hit / 2};
}

/* The chances of each cost are the coefficients of (right + erasure z + error z^2)^rows. Comparing
 * that power with its derivative gives each from the two before. */
double isd_column_risk(RowCost cost, size_t rows, size_t parity) {
    const double right = 1 - cost.error - cost.erasure, n = (double)rows;
    const double erasure = cost.erasure / right, error = cost.error / right;
    double before = 0, chance = 1, tail = 0, log_scale = n * log(right);
    for (size_t total = 0; total <= 2 * rows && chance >= tail * 1e-9; total++) {
        const double k = (double)total;
        const double next =
            ((n - k) * erasure * chance + (2 * n - k + 1) * error * before) * (1 / (k + 1));
        tail += total > parity ? chance : 0;
        before = chance;
        chance = next;
        if (chance > RESCALE) {
            before /= RESCALE, chance /= RESCALE, tail /= RESCALE;
            log_scale += log(RESCALE);
        } else if (chance < 1 / RESCALE) {
            break; /* far past the mean */
        }
    }
    return tail > 0 ? exp(log(tail) + log_scale) : 0;
}

static size_t rows_of_burst(size_t bytes, size_t width) {
    return bytes ? bytes / (MARKER_BYTES + width) + BURST_EDGES : 0;
}

/* Past MOST_ROWS if there is none. */
static size_t least_parity(RowCost cost, size_t data_rows, size_t least, double risk) {
    size_t low = least, high = least;
    while (high <= MOST_ROWS && isd_column_risk(cost, data_rows + high, high) > risk) {
        low = high + 1;
        high *= 2;
    }
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (isd_column_risk(cost, data_rows + middle, middle) <= risk)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

static size_t beacons_needed(const GridPlanner *planner, double risk) {
    return (size_t)ceil(log(risk) / log1p(-planner->beacon_survival));
}

/* The longest period that puts enough beacons in the rows, and within what a receiver can look back
 * on. 0 if there is none. */
static size_t choose_period(size_t width, size_t rows, size_t beacons) {
    for (size_t i = CHOICES; i--;) {
        size_t period = isd_beacon_periods[i],
               distance = period * (MARKER_BYTES + width) + BEACON_BYTES;
        if (divide_up(rows, period) + 1 >= beacons && distance * beacons <= MAX_LOOKBACK &&
            distance <= MOST_BEACON_DISTANCE)
            return period;
    }
    return 0;
}

typedef enum { SHORT_GROUP, LONG_GROUP } GroupKind;

/* No period if the width will not do. */
static Grid grid_at(const GridPlanner *planner, size_t width, size_t bytes, GroupKind kind) {
    const size_t data_rows = max_u64(divide_up(bytes, width), LEAST_DATA_ROWS);
    /* Narrower rows may be a few more, which keeps the steps in size between widths small. */
    const size_t most_rows = width < planner->widest
                                 ? min_u64(planner->most_rows / 8 * 9, MOST_ROWS)
                                 : planner->most_rows;
    if (data_rows >= most_rows)
        return (Grid){0};
    const double risk = (kind == LONG_GROUP ? RISK_PER_BYTE * (double)bytes : GROUP_RISK) / 2;
    const size_t beacons = beacons_needed(planner, risk);
    size_t parity = least_parity(planner->cost, data_rows, 1 + minus_or_zero(beacons, data_rows),
                                 risk / ((double)width / 2));
    const size_t burst = rows_of_burst(
        max_u64(planner->burst, kind == LONG_GROUP ? planner->usual_burst : 0), width);
    /* A burst can take one more beacon than its length holds. */
    const size_t period = choose_period(width, data_rows + parity, beacons + (burst > 0));
    parity += burst;
    if (kind == LONG_GROUP)
        parity = max_u64(parity, rows_of_burst(USUAL_BURST, width) + period);
    const size_t rows = data_rows + isd_round_parity(parity);
    return make_grid(width, rows <= most_rows ? period : 0, data_rows, rows);
}

/* Every group of a long stream is at least half full, or is a long stream by itself. */
static size_t least_long_group(size_t capacity) { return min_u64(capacity / 2, LONG_STREAM); }

static size_t capacity_at(const GridPlanner *planner, size_t width) {
    size_t low = 0, high = planner->most_rows;
    while (low < high) {
        size_t middle = (low + high + 1) / 2;
        if (grid_at(planner, width, middle * width, LONG_GROUP).period)
            low = middle;
        else
            high = middle - 1;
    }
    /* Shorter groups are allowed less risk, and must fit too. */
    const size_t capacity = minus_or_zero(low * width, MAX_HEADER_BYTES),
                 half = least_long_group(capacity);
    return capacity && grid_at(planner, width, half, LONG_GROUP).period &&
                   grid_at(planner, width, half, SHORT_GROUP).period &&
                   grid_at(planner, width, 1, SHORT_GROUP).period
               ? capacity
               : 0;
}

static Grid best_grid(const GridPlanner *planner, size_t bytes) {
    const GroupKind kind = bytes >= least_long_group(planner->capacity) ? LONG_GROUP : SHORT_GROUP;
    Grid best = {0};
    for (size_t i = 0; i < CHOICES && isd_row_widths[i] <= planner->widest; i++) {
        if (best.period && LEAST_DATA_ROWS * isd_row_widths[i] > grid_wire_bytes(&best))
            break;
        Grid grid = grid_at(planner, isd_row_widths[i], bytes, kind);
        if (grid.period && (!best.period || grid_wire_bytes(&grid) < grid_wire_bytes(&best)))
            best = grid;
    }
    return best;
}

Grid isd_plan_grid(GridPlanner *planner, size_t bytes) {
    if (bytes != planner->last_bytes)
        planner->last_grid = best_grid(planner, planner->last_bytes = bytes);
    return planner->last_grid;
}

/* A full group is as small as it can be while its markers, and the parity for a burst, cost little
 * beside the parity for the loss. Small groups come out sooner, and stay in the cache. */
GridPlanner isd_grid_planner(Protection protection) {
    const double loss = planned_loss(protection);
    GridPlanner planner = {
        .cost = isd_row_cost(protection),
        .beacon_survival = pow(1 - loss, BEACON_BYTES + MARKER_BYTES),
        .burst = protection.burst,
        .usual_burst = loss <= ROOMY_LOSS ? USUAL_BURST : 0,
    };
    /* Rows, and their width. */
    static const size_t sizes[][2] = {
        {8192, 256}, {16384, 256}, {16384, 512}, {MOST_ROWS, WIDEST_ROW}};
    const size_t first = loss > LONG_COLUMNS_LOSS ? 0 : loss > ROOMY_LOSS ? 2 : 3;
    for (size_t i = first; i < COUNT_OF(sizes); i++) {
        planner.most_rows = sizes[i][0];
        planner.widest = sizes[i][1];
        if (planner.most_rows * planner.widest >= BURSTS_TO_A_GROUP * protection.burst)
            break;
    }
    /* At a high loss, wide rows have too few beacons. */
    for (size_t i = CHOICES; i-- && planner.capacity == 0;)
        if (isd_row_widths[i] <= planner.widest)
            planner.capacity = capacity_at(&planner, isd_row_widths[i]);
    return planner;
}
