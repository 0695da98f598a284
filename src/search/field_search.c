#include "search/field_search.h"

#define ROUND_ATTEMPTS 32
#define FIRST_BUDGET (UINT64_C(1) << 19)

/* Below this length a mirrored vector has too few free points to be likely. */
#define MIRROR_PAYS_FROM 9

/* Enough to reach the bottom of the tree. Each level tests about q points, and without ratios a
 * test follows up to all the alignments that end at the point. */
static uint64_t first_budget(Goal goal, uint64_t q) {
    double steps = goal_is_ratios(goal) ? 0 : (double)q * goal_choices(goal) * 50;
    return steps < 0x1p50 ? max_u64(FIRST_BUDGET, (uint64_t)steps) : UINT64_C(1) << 50;
}

static bool list_subtrees(Subtrees *subtrees, const SearchRun *run, uint64_t q, bool wanted) {
    *subtrees = (Subtrees){.thirds = NEW(uint16_t, q), .budget = first_budget(run->goal, q)};
    for (uint64_t third = 2; wanted && subtrees->thirds && third < q; third++)
        if (third % run->shard.count == run->shard.index)
            subtrees->thirds[subtrees->count++] = (uint16_t)third;
    return subtrees->thirds;
}

static bool prepare_backtracking(FieldSearch *search, const SearchRun *run) {
    uint64_t q = search->field.q;
    search->log = NEW_ZEROED(uint32_t, 2 * q);
    if (!search->log)
        return false;
    uint32_t *powers = search->log + q;
    isd_field_generator_powers(powers, &search->field);
    for (uint32_t i = 0; i + 1 < q; i++)
        search->log[powers[i]] = i;
    return list_subtrees(&search->plain, run, q, true) &&
           list_subtrees(&search->mirrored, run, q, run->goal.n >= 4);
}

bool isd_field_search_init(FieldSearch *search, SearchRun *run, uint64_t q) {
    *search = (FieldSearch){0};
    /* Where one round of backtracking would eat the work limit, greedy attempts get further. */
    bool backtracks = q <= MAX_LISTED_FIELD && run->goal.n >= 3 &&
                      first_budget(run->goal, q) <= max_u64(FIRST_BUDGET, run->job.total / 128);
    bool ready = isd_field_init(&search->field, q, NULL, 0, NULL) == INSDEL_OK &&
                 (!backtracks || prepare_backtracking(search, run));
    if (!ready)
        isd_job_stop(&run->job, INSDEL_NO_MEMORY);
    run->job.done += min_u64(q, MAX_LISTED_FIELD) * search->field.degree * 8;
    return ready;
}

void isd_field_search_clear(FieldSearch *search) {
    isd_field_clear(&search->field);
    free(search->log);
    free(search->plain.thirds);
    free(search->mirrored.thirds);
}

typedef struct {
    Strategy strategy;
    uint16_t *third;
    uint64_t budget, spent;
    Outcome outcome;
} PlannedAttempt;

typedef struct {
    FieldSearch *search;
    SearchRun *run;
    PlannedAttempt planned[ROUND_ATTEMPTS];
    size_t count;
    pthread_mutex_t lock;
    _Atomic size_t winner; /* the first attempt that found points */
} Round;

static void run_attempt(void *context, size_t number, Meter *outer) {
    Round *round = context;
    SearchRun *run = round->run;
    PlannedAttempt *plan = &round->planned[number];
    if (number > round->winner)
        return;
    Job job;
    insdel_job options = isd_inner_job(outer, plan->budget);
    isd_job_start(&job, &options, 0);
    Meter meter = {&job, 0};
    uint64_t points[INSDEL_MAX_SEARCH_LENGTH];
    uint64_t stream = mix64(mix64(round->search->field.q) + run->shard.index) +
                      round->search->rounds * ROUND_ATTEMPTS + number;
    Attempt attempt = {.goal = run->goal,
                       .field = &round->search->field,
                       .log = round->search->log,
                       .strategy = plan->strategy,
                       .third = plan->third ? *plan->third : 0,
                       .random = random_for(run->seed, stream),
                       .meter = &meter,
                       .points = points};
    plan->outcome =
        plan->strategy == STRATEGY_GREEDY ? isd_place_greedily(&attempt) : isd_backtrack(&attempt);
    plan->spent = min_u64(meter_total(&meter), plan->budget);
    if (job.status == INSDEL_NO_MEMORY)
        isd_job_stop(&run->job, INSDEL_NO_MEMORY);
    pthread_mutex_lock(&round->lock);
    if (plan->outcome == OUTCOME_FOUND && number < round->winner) {
        round->winner = number;
        memcpy(run->points, points, run->goal.n * sizeof *points);
    }
    pthread_mutex_unlock(&round->lock);
}

static bool run_round(Round *round) {
    Job *job = &round->run->job;
    uint64_t share = minus_or_zero(job->total, job->done) / max_u64(round->count, 1) + 1;
    for (size_t i = 0; i < round->count; i++)
        round->planned[i].budget = min_u64(round->planned[i].budget, share);
    round->winner = ROUND_ATTEMPTS;
    isd_job_run(job, round->count, run_attempt, round);
    pthread_mutex_destroy(&round->lock);
    for (size_t i = 0; i < round->count && i <= round->winner; i++)
        job->done += round->planned[i].spent;
    round->search->rounds++;
    return round->winner < ROUND_ATTEMPTS;
}

bool isd_field_search_greedy(FieldSearch *search, SearchRun *run, uint64_t budget) {
    return run_round(&(Round){
        search, run, {{STRATEGY_GREEDY, .budget = budget}}, 1, PTHREAD_MUTEX_INITIALIZER, 0});
}

static void issue(Round *round, Subtrees *subtrees, Strategy strategy, size_t up_to) {
    for (; round->count < up_to && subtrees->next < subtrees->count; subtrees->next++)
        round->planned[round->count++] = (PlannedAttempt){
            strategy, &subtrees->thirds[subtrees->next], .budget = subtrees->budget};
}

/* Exhausted subtrees have been zeroed. */
static void wrap_around(Subtrees *subtrees) {
    if (subtrees->next < subtrees->count)
        return;
    size_t kept = 0;
    for (size_t i = 0; i < subtrees->count; i++)
        if (subtrees->thirds[i])
            subtrees->thirds[kept++] = subtrees->thirds[i];
    *subtrees =
        (Subtrees){subtrees->thirds, kept, 0, 2 * min_u64(subtrees->budget, UINT64_MAX / 2)};
}

Outcome isd_field_search_round(FieldSearch *search, SearchRun *run) {
    Round round = {.search = search, .run = run, .lock = PTHREAD_MUTEX_INITIALIZER};
    size_t mirrored_share = run->goal.n >= MIRROR_PAYS_FROM ? ROUND_ATTEMPTS - 4 : 4;
    issue(&round, &search->mirrored, STRATEGY_MIRRORED, mirrored_share);
    issue(&round, &search->plain, STRATEGY_PLAIN, ROUND_ATTEMPTS);
    while (!search->log && round.count < ROUND_ATTEMPTS)
        round.planned[round.count++] = (PlannedAttempt){
            STRATEGY_GREEDY, .budget = FIRST_BUDGET << min_u64(search->rounds, 40)};
    if (run_round(&round))
        return OUTCOME_FOUND;
    for (size_t i = 0; i < round.count; i++)
        if (round.planned[i].outcome == OUTCOME_EXHAUSTED)
            *round.planned[i].third = 0;
    if (!search->log)
        return OUTCOME_UNFINISHED;
    wrap_around(&search->plain);
    wrap_around(&search->mirrored);
    return search->plain.count ? OUTCOME_UNFINISHED : OUTCOME_EXHAUSTED;
}
