/* In a roomy field nearly any point will do. */
#include "base/key_set.h"
#include "search/attempt.h"

#define TRIES_A_POINT 4096

typedef struct {
    Attempt *attempt;
    PairSearch test;
    KeySet ratios, fresh;
} Greedy;

static bool add_ratio(KeySet *set, uint64_t ratio, Job *job) {
    size_t before = set->count;
    if (isd_key_set_add(set, &ratio) == KEY_ABSENT)
        isd_job_stop(job, INSDEL_NO_MEMORY);
    return set->count > before;
}

/* Keeps the last point's ratios if all are new. */
static bool take_ratios(Greedy *greedy, size_t count) {
    const Field *f = greedy->attempt->field;
    const uint64_t *points = greedy->attempt->points;
    Meter *meter = greedy->attempt->meter;
    isd_key_set_clear(&greedy->fresh);
    for (size_t middle = 1; middle + 1 < count; middle++) {
        uint64_t over = isd_field_inverse(f, field_sub(f, points[middle], points[count - 1]));
        meter->unreported += (middle + 32) * f->cost + 16 * middle;
        for (size_t first = 0; first < middle; first++) {
            uint64_t ratio = field_mul(f, field_sub(f, points[first], points[middle]), over);
            if (key_set_find(&greedy->ratios, &ratio) != KEY_ABSENT ||
                !add_ratio(&greedy->fresh, ratio, meter->job))
                return false;
        }
    }
    for (size_t i = 0; i < greedy->fresh.count; i++)
        if (!add_ratio(&greedy->ratios, greedy->fresh.keys[i], meter->job))
            return false;
    return true;
}

static bool add_point(Greedy *greedy, size_t count) {
    Attempt *attempt = greedy->attempt;
    uint64_t *points = attempt->points;
    for (size_t tries = 0; tries < TRIES_A_POINT && job_running(attempt->meter->job) &&
                           meter_spend(attempt->meter, count);
         tries++) {
        points[count - 1] =
            count <= 2 ? count - 1 : random_below(&attempt->random, attempt->field->q);
        size_t same = 0;
        while (points[same] != points[count - 1])
            same++;
        if (same == count - 1 &&
            (goal_is_ratios(attempt->goal) ? take_ratios(greedy, count)
                                           : isd_last_point_fits(&greedy->test, points, count)))
            return true;
    }
    return false;
}

Outcome isd_place_greedily(Attempt *attempt) {
    Greedy greedy = {.attempt = attempt, .ratios = {.width = 1}, .fresh = {.width = 1}};
    bool placed = isd_last_point_init(&greedy.test, attempt);
    for (size_t count = 1; placed && count <= attempt->goal.n; count++)
        placed = add_point(&greedy, count);
    isd_pair_search_clear(&greedy.test);
    isd_key_set_clear(&greedy.ratios);
    isd_key_set_clear(&greedy.fresh);
    return placed ? OUTCOME_FOUND : OUTCOME_UNFINISHED;
}
