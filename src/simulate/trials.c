#include "simulate/trials.h"

#include "base/shard.h"
#include "channel/channel.h"

#include <math.h>

#define TASKS 4096

typedef struct {
    const Trials *trials;
    insdel_shard shard;
    uint64_t count, per_task; /* trials of this shard */
    _Atomic uint64_t failed, wrong, gave_up;
} Run;

static void run_task(void *context, size_t task, Meter *meter) {
    Run *run = context;
    const Trials *trials = run->trials;
    void *scratch = isd_alloc(1, trials->scratch_bytes);
    if (!scratch)
        isd_job_stop(meter->job, INSDEL_NO_MEMORY);
    const uint64_t first = task * run->per_task, count = min_u64(run->per_task, run->count - first);
    for (uint64_t i = first;
         i < first + count && job_running(meter->job) && meter_spend(meter, trials->steps); i++) {
        bool is_right = false;
        const insdel_status status = trials->run(&is_right, trials->context, scratch,
                                                 run->shard.index + i * run->shard.count, meter);
        if (status == INSDEL_UNDECODABLE || status == INSDEL_AMBIGUOUS)
            run->failed++;
        else if (status == INSDEL_GAVE_UP)
            run->gave_up++;
        else if (status != INSDEL_OK)
            isd_job_stop(meter->job, status);
        else if (!is_right)
            run->wrong++;
    }
    meter->job->done += count;
    free(scratch);
}

insdel_status isd_run_trials(insdel_tally *tally, const Trials *trials,
                             const insdel_simulation *simulation, insdel_error *error) {
    Run run = {.trials = trials, .shard = simulation->shard};
    TRY(CHECK_RESERVED(simulation, error));
    TRY(check_job(&simulation->job, error));
    TRY(normalise_shard(&run.shard, error));
    TRY(isd_check_channel(&simulation->channel, trials->length, error));
    run.count = divide_up(minus_or_zero(simulation->trials, run.shard.index), run.shard.count);
    run.per_task = run.count / TASKS + 1;
    Job job;
    isd_job_start(&job, &simulation->job, UINT64_MAX);
    job.total = run.count;
    isd_job_run(&job, divide_up(run.count, run.per_task), run_task, &run);
    TRY(isd_job_result(&job, error));
    *tally = (insdel_tally){
        .trials = run.count, .failed = run.failed, .wrong = run.wrong, .gave_up = run.gave_up};
    return INSDEL_OK;
}

void insdel_confidence(double *low, double *high, uint64_t count, uint64_t trials) {
    const double z = 1.959963984540054, x = (double)count, n = (double)trials;
    double centre = x + z * z / 2, spread = trials ? z * sqrt(x * (n - x) / n + z * z / 4) : 0;
    *low = count ? (centre - spread) / (n + z * z) : 0;
    *high = count < trials ? (centre + spread) / (n + z * z) : 1;
}
