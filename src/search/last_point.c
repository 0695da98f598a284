#include "search/attempt.h"

static bool stop_at_once(void *context, PairSearch *search, const uint64_t *kernel, size_t length,
                         bool distinct) {
    (void)context, (void)search, (void)kernel, (void)length, (void)distinct;
    return false;
}

bool isd_last_point_init(PairSearch *test, const Attempt *attempt) {
    bool ready = isd_pair_search_init(test, attempt->field, attempt->goal.n, attempt->goal.k,
                                      attempt->meter);
    test->needed = attempt->goal.forbidden;
    test->found = stop_at_once;
    return ready;
}

/* Read backwards, such an overlap starts at the first point. */
bool isd_last_point_fits(PairSearch *test, const uint64_t *points, size_t count) {
    if (count <= test->needed || test->k == 1)
        return true;
    uint64_t reversed[INSDEL_MAX_SEARCH_LENGTH];
    for (size_t i = 0; i < count; i++)
        reversed[i] = points[count - 1 - i];
    isd_pair_search_set_points(test, reversed, count);
    for (size_t j = 0; j + test->needed <= count; j++)
        if (!isd_pair_search_from(test, 0, j))
            return false;
    return true;
}
