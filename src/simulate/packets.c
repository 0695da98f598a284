/* Trials of a standard byte code. */
#include "simulate/trials.h"

typedef struct {
    const insdel_packet_code *code;
    const insdel_simulation *simulation;
    insdel_packet_options options;
} Setting;

static insdel_status run_trial(bool *is_right, const void *context, void *word, uint64_t trial,
                               Meter *meter) {
    const Setting *setting = context;
    const insdel_packet_info *info = insdel_packet_code_describe(setting->code);
    uint8_t sent[UINT8_MAX], decoded[UINT8_MAX];
    Random random = random_message(setting->simulation, trial);
    for (size_t i = 0; i < info->k; i++)
        sent[i] = (uint8_t)random_next(&random);
    size_t length = 0;
    insdel_packet_options options = setting->options;
    options.job = isd_inner_job(meter, options.job.work_limit);
    TRY(insdel_packet_encode(sent, setting->code, sent, NULL));
    TRY(insdel_damage_bytes(word, &length, &setting->simulation->channel, trial, sent, info->n,
                            NULL));
    TRY(insdel_packet_decode(decoded, NULL, setting->code, word, NULL, length, &options, NULL));
    *is_right = memcmp(decoded, sent, info->k) == 0;
    return INSDEL_OK;
}

insdel_status insdel_packet_simulate(insdel_tally *tally, const insdel_packet_code *code,
                                     const insdel_simulation *simulation,
                                     const insdel_packet_options *options, insdel_error *error) {
    if (!tally || !code || !simulation)
        return FAIL(error, INSDEL_BAD_ARGUMENT, "insdel_packet_simulate was given a null pointer");
    const size_t n = insdel_packet_code_describe(code)->n;
    /* The empty word shows whether the decoder takes these options. */
    uint8_t unused[UINT8_MAX];
    const insdel_status status =
        insdel_packet_decode(unused, NULL, code, NULL, NULL, 0, options, error);
    if (status != INSDEL_OK && status != INSDEL_UNDECODABLE && status != INSDEL_AMBIGUOUS)
        return status;
    const Setting setting = {code, simulation, options ? *options : (insdel_packet_options){0}};
    const Trials trials = {run_trial, &setting, insdel_damage_bound(&simulation->channel, n),
                           simulation->channel.bits ? 8 * n : n, n};
    return isd_run_trials(tally, &trials, simulation, error);
}
