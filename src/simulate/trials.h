/* Runs one shard of a simulation's trials on many threads, and counts how they end. */
#ifndef INSDEL_TRIALS_H
#define INSDEL_TRIALS_H

#include "base/job.h"
#include "base/random.h"

typedef struct {
    /* The decoder's status. With OK, it also says whether the message was the one sent. */
    insdel_status (*run)(bool *is_right, const void *context, void *scratch, uint64_t trial,
                         Meter *meter);
    const void *context;
    size_t scratch_bytes;
    size_t length;  /* of a codeword */
    uint64_t steps; /* of one trial, but for decoding */
} Trials;

/* Every trial has its own generators, so neither threads nor shards can change a result. */
static inline Random random_message(const insdel_simulation *simulation, uint64_t trial) {
    return random_for(~simulation->channel.seed, trial);
}

insdel_status isd_run_trials(insdel_tally *tally, const Trials *trials,
                             const insdel_simulation *simulation, insdel_error *error);

#endif
