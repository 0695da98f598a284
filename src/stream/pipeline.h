/* Works on slots in parallel, and retires them on the caller's thread in the order submitted. */
#ifndef INSDEL_PIPELINE_H
#define INSDEL_PIPELINE_H

#include "base/job.h"

#define MAX_STREAM_THREADS 64
/* These keep the workers fed while the caller is busy with a slot of its own. */
#define SPARE_SLOTS 2

typedef struct {
    void (*work)(void *slot);
    insdel_status (*retire)(void *context, void *slot);
    void (*clear)(void *slot);
    size_t slot_size;
} Stages;

typedef struct {
    const Stages *stages;
    void *context;
    uint8_t *slots; /* a ring; they start as zeros and keep their memory between uses */
    bool done[MAX_STREAM_THREADS + SPARE_SLOTS];
    size_t slot_count, submitted, claimed, retired;
    pthread_t threads[MAX_STREAM_THREADS];
    unsigned wanted, started;
    bool closing;
    pthread_mutex_t lock;
    pthread_cond_t changed;
} Pipeline;

bool isd_pipeline_init(Pipeline *pipeline, const Stages *stages, void *context, uint32_t threads);
static inline bool pipeline_is_idle(const Pipeline *pipeline) {
    return pipeline->retired == pipeline->submitted;
}
/* The slot to fill next, which is always free. */
void *isd_pipeline_slot(const Pipeline *pipeline);
insdel_status isd_pipeline_submit(Pipeline *pipeline);
insdel_status isd_pipeline_drain(Pipeline *pipeline);
/* Abandons what is left. */
void isd_pipeline_clear(Pipeline *pipeline);

#endif
