/* Every trial has its own generators, so neither threads nor shards can change a result. */
#include "base/job.h"
#include "base/shard.h"
#include "channel/channel.h"

#include <math.h>

#define TASKS 4096

typedef struct {
    const Code *code;
    insdel_simulation setting;
    uint64_t trials; /* of this shard */
    uint64_t per_task;
    _Atomic uint64_t failed, wrong, gave_up;
} Run;

typedef struct {
    uint64_t *message, *decoded, *codeword, *word;
    insdel_decode_options decoding;
} Buffers;

static void run_trial(Run *run, Buffers *buffers, uint64_t trial, Job *job) {
    const Code *code = run->code;
    Random random = random_for(~run->setting.channel.seed, trial);
    for (size_t i = 0; i < code->k; i++)
        draw_symbol(buffers->message + i * code->info.width, code, &random);
    isd_encode_wide(buffers->codeword, code, buffers->message, 1, code->n);
    size_t length = 0;
    insdel_status status = insdel_damage_wide(buffers->word, &length, code, &run->setting.channel,
                                              trial, buffers->codeword, code->n, NULL);
    if (status == INSDEL_OK)
        status = insdel_decode_wide(buffers->decoded, NULL, code, buffers->word, length,
                                    &buffers->decoding, NULL);
    if (status == INSDEL_UNDECODABLE || status == INSDEL_AMBIGUOUS)
        run->failed++;
    else if (status == INSDEL_GAVE_UP)
        run->gave_up++;
    else if (status != INSDEL_OK)
        isd_job_stop(job, status);
    else if (!vectors_equal(buffers->decoded, buffers->message, code->k * code->info.width))
        run->wrong++;
}

static void run_trials(void *context, size_t task, Meter *meter) {
    Run *run = context;
    const size_t n = run->code->n, k = run->code->k, width = run->code->info.width;
    uint64_t *symbols =
        NEW(uint64_t, (2 * k + n + insdel_damage_bound(&run->setting.channel, n)) * width);
    if (!symbols) {
        isd_job_stop(meter->job, INSDEL_NO_MEMORY);
        return;
    }
    Buffers buffers = {symbols, symbols + k * width, symbols + 2 * k * width,
                       symbols + (2 * k + n) * width, run->setting.decoding};
    buffers.decoding.job = isd_inner_job(meter, run->setting.decoding.job.work_limit);
    uint64_t first = task * run->per_task, count = min_u64(run->per_task, run->trials - first);
    for (uint64_t i = first;
         i < first + count && job_running(meter->job) && meter_spend(meter, n * k * (width + 1));
         i++)
        run_trial(run, &buffers, run->setting.shard.index + i * run->setting.shard.count,
                  meter->job);
    meter->job->done += count;
    free(symbols);
}

static insdel_status check_setting(const Code *code, insdel_simulation *setting,
                                   insdel_error *error) {
    if (code->n > longest_word(code->info.width) / 2 - 1)
        return FAIL(error, INSDEL_TOO_LARGE, "simulating is limited to n < %zu",
                    longest_word(code->info.width) / 2);
    TRY(CHECK_RESERVED(setting, error));
    TRY(check_job(&setting->job, error));
    TRY(normalise_shard(&setting->shard, error));
    TRY(isd_check_channel(&setting->channel, code->n, error));
    /* The empty word shows whether the decoder takes these options. */
    insdel_status status =
        insdel_decode_wide(&(uint64_t){0}, NULL, code, NULL, 0, &setting->decoding, error);
    return status == INSDEL_UNDECODABLE || status == INSDEL_AMBIGUOUS ? INSDEL_OK : status;
}

insdel_status insdel_simulate(insdel_tally *tally, const insdel_code *code,
                              const insdel_simulation *simulation, insdel_error *error) {
    if (!tally || !code || !simulation)
        return FAIL(error, INSDEL_BAD_ARGUMENT, "insdel_simulate was given a null pointer");
    Run run = {.code = code, .setting = *simulation};
    TRY(check_setting(code, &run.setting, error));
    run.trials = divide_up(minus_or_zero(simulation->trials, run.setting.shard.index),
                           run.setting.shard.count);
    run.per_task = run.trials / TASKS + 1;
    Job job;
    isd_job_start(&job, &simulation->job, UINT64_MAX);
    job.total = run.trials;
    isd_job_run(&job, divide_up(run.trials, run.per_task), run_trials, &run);
    TRY(isd_job_result(&job, error));
    *tally = (insdel_tally){
        .trials = run.trials, .failed = run.failed, .wrong = run.wrong, .gave_up = run.gave_up};
    return INSDEL_OK;
}

void insdel_confidence(double *low, double *high, uint64_t count, uint64_t trials) {
    const double z = 1.959963984540054, x = (double)count, n = (double)trials;
    double centre = x + z * z / 2, spread = trials ? z * sqrt(x * (n - x) / n + z * z / 4) : 0;
    *low = count ? (centre - spread) / (n + z * z) : 0;
    *high = count < trials ? (centre + spread) / (n + z * z) : 1;
}
