#include "stream/columns/planner.h"

#include <math.h>

/* The chance that a group may fail, half by its columns and half by its beacons. */
#define GROUP_RISK 1e-9
#define RISK_PER_BYTE (1e-6 / 0x1p30) /* for the groups of a long stream, if that is less */

/* The tracker's rates, as multiples of the chance that one of a symbol's bytes is hit. */
#define ERRORS_PER_HIT 1.0
#define ERASURES_PER_HIT 0.5

/* The key equation is quadratic in a column's errors, so above this loss columns are halved. */
#define LONG_COLUMNS_LOSS 0.02
/* Up to this loss the usual burst comes on top of it, and above in place of it. */
#define ROOMY_LOSS 0.001
/* Then any piece of 16 KiB has a beacon, however the pieces are shuffled. */
#define MOST_BEACON_DISTANCE ((size_t)8300)
/* Rows at the two ends of a burst, which may cost an error each. */
#define BURST_EDGES 4

RowCost isd_row_cost(Protection protection) {
    const double hit = 1 - pow(1 - planned_loss(protection), 2);
    return (RowCost){ERRORS_PER_HIT * hit * (1 - ERASURES_PER_HIT * hit), ERASURES_PER_HIT * hit};
}

/* The least of E[z^cost] / z^(parity + 1). */
double isd_column_risk(RowCost cost, size_t rows, size_t parity) {
    const double share = ((double)parity + 1) / (double)rows, right = 1 - cost.error - cost.erasure;
    if (share >= 2)
        return pow(cost.error, (double)rows);
    const double a = cost.error * (2 - share), b = cost.erasure * (1 - share);
    const double z = fmax(1, (sqrt(b * b + 4 * a * share * right) - b) / (2 * a));
    return exp((double)rows * (log(right + z * (cost.erasure + z * cost.error)) - share * log(z)));
}

static size_t rows_of_burst(size_t bytes, size_t width) {
    return bytes ? bytes / (MARKER_BYTES + width) + BURST_EDGES : 0;
}

/* Past MOST_ROWS if there is none. */
static size_t least_parity(RowCost cost, size_t data_rows, size_t least, double risk) {
    size_t low = least, high = MOST_ROWS + 1;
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
        if (rows / period + 1 >= beacons && distance * beacons <= MAX_LOOKBACK &&
            distance <= MOST_BEACON_DISTANCE)
            return period;
    }
    return 0;
}

typedef enum { SHORT_GROUP, LONG_GROUP } GroupKind;

/* No period if the width will not do. */
static Grid grid_at(const GridPlanner *planner, size_t width, size_t bytes, GroupKind kind) {
    const size_t data_rows = max_u64(divide_up(bytes, width), LEAST_DATA_ROWS);
    if (data_rows >= planner->most_rows)
        return (Grid){0};
    const double risk =
        (kind == LONG_GROUP ? fmin(GROUP_RISK, RISK_PER_BYTE * (double)bytes) : GROUP_RISK) / 2;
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
    return (Grid){width, rows <= planner->most_rows ? period : 0, data_rows, rows};
}

static size_t capacity_at(const GridPlanner *planner, size_t width) {
    size_t low = 0, high = planner->most_rows;
    while (low < high) {
        size_t middle = (low + high + 1) / 2;
        if (grid_at(planner, width, middle * width, LONG_GROUP).period)
            low = middle;
        else
            high = middle - 1;
    }
    return minus_or_zero(low * width, MAX_HEADER_BYTES);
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
        .most_rows = loss > LONG_COLUMNS_LOSS ? MOST_ROWS / 2 : MOST_ROWS,
        .widest = loss > LONG_COLUMNS_LOSS ? WIDEST_ROW / 4
                  : loss > ROOMY_LOSS      ? WIDEST_ROW / 2
                                           : WIDEST_ROW,
    };
    while (planner.widest * planner.most_rows < 8 * protection.burst) {
        if (planner.most_rows < MOST_ROWS)
            planner.most_rows *= 2;
        else if (planner.widest < WIDEST_ROW &&
                 choose_period(2 * planner.widest, MOST_ROWS,
                               1 + beacons_needed(&planner, GROUP_RISK / 1000)))
            planner.widest *= 2;
        else
            break;
    }
    planner.capacity = capacity_at(&planner, planner.widest);
    return planner;
}

/* Every group of a long stream is at least half full, or holds 4 MiB. */
Grid isd_plan_grid(const GridPlanner *planner, size_t length, size_t header_bytes) {
    const GroupKind kind =
        length >= min_u64(planner->capacity / 2, LONG_STREAM) ? LONG_GROUP : SHORT_GROUP;
    Grid best = {0};
    for (size_t i = 0; i < CHOICES && isd_row_widths[i] <= planner->widest; i++) {
        Grid grid = grid_at(planner, isd_row_widths[i], header_bytes + length, kind);
        if (grid.period && (!best.period || grid_wire_bytes(&grid) < grid_wire_bytes(&best)))
            best = grid;
    }
    return best;
}
