/* One bounded, seeded attempt to place evaluation points in a field. */
#ifndef INSDEL_ATTEMPT_H
#define INSDEL_ATTEMPT_H

#include "base/random.h"
#include "verify/pair_search.h"

/* Backtracking lists a field's elements, so it stops at this size. */
#define MAX_LISTED_FIELD 65536

/* n points on which no two codewords share `forbidden` symbols. */
typedef struct {
    size_t n, k, forbidden;
} Goal;

/* Then the goal is just that Gamma be injective. */
static inline bool goal_is_ratios(Goal goal) { return goal.k == 2 && goal.forbidden == 3; }

/* C(n, forbidden) */
static inline double goal_choices(Goal goal) {
    double choices = 1;
    for (size_t i = 0; i < goal.forbidden; i++)
        choices = choices * (double)(goal.n - i) / (double)(i + 1);
    return choices;
}

typedef enum {
    STRATEGY_GREEDY,   /* random points, never taken back */
    STRATEGY_PLAIN,    /* backtracking from 0, 1, third; complete up to affine maps */
    STRATEGY_MIRRORED, /* the same over vectors that x -> 1 - x reverses */
} Strategy;

typedef enum { OUTCOME_UNFINISHED, OUTCOME_FOUND, OUTCOME_EXHAUSTED } Outcome;

typedef struct {
    Goal goal;
    const Field *field;
    const uint32_t *log; /* for backtracking */
    Strategy strategy;
    uint64_t third; /* the point after 0 and 1 */
    Random random;
    Meter *meter;
    uint64_t *points; /* the result */
} Attempt;

Outcome isd_place_greedily(Attempt *attempt);
Outcome isd_backtrack(Attempt *attempt);

/* Tests new points for any goal. Clear it with isd_pair_search_clear. */
bool isd_last_point_init(PairSearch *test, const Attempt *attempt);
/* Whether no forbidden overlap uses the last of these distinct points. */
bool isd_last_point_fits(PairSearch *test, const uint64_t *points, size_t count);

#endif
