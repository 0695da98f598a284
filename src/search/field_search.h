/* The search within one field, as rounds of attempts. A round's attempts run in parallel, but what
 * they are, who wins and what is charged follow from the seed alone. */
#ifndef INSDEL_FIELD_SEARCH_H
#define INSDEL_FIELD_SEARCH_H

#include "search/attempt.h"

typedef struct {
    Goal goal;
    uint64_t seed;
    insdel_shard shard;
    Job job; /* has no limit of its own: job.done counts the steps charged, up to job.total */
    uint64_t points[INSDEL_MAX_SEARCH_LENGTH]; /* the latest find */
} SearchRun;

static inline bool search_goes_on(SearchRun *run) {
    return job_running(&run->job) && run->job.done < run->job.total;
}

/* The subtrees of one strategy, by their third point, that are still to be searched. */
typedef struct {
    uint16_t *thirds;
    size_t count, next;
    uint64_t budget; /* doubles each time round */
} Subtrees;

typedef struct {
    Field field;
    uint32_t *log;
    Subtrees plain, mirrored;
    uint64_t rounds;
} FieldSearch;

/* q is a prime power, at least n. On failure the job is stopped; clear the search either way. */
bool isd_field_search_init(FieldSearch *search, SearchRun *run, uint64_t q);
Outcome isd_field_search_round(FieldSearch *search, SearchRun *run);
/* One greedy attempt, on this budget. */
bool isd_field_search_greedy(FieldSearch *search, SearchRun *run, uint64_t budget);
void isd_field_search_clear(FieldSearch *search);

#endif
