#include "stream/pipeline.h"

/* The caller's thread reads, scans and writes. It cannot keep more than this many busy. */
#define DEFAULT_THREADS 4

static void *slot_at(const Pipeline *pipeline, size_t number) {
    return pipeline->slots + number % pipeline->slot_count * pipeline->stages->slot_size;
}

/* Called, and returns, with the lock held. */
static void work_on_next(Pipeline *pipeline) {
    size_t number = pipeline->claimed++;
    pthread_mutex_unlock(&pipeline->lock);
    pipeline->stages->work(slot_at(pipeline, number));
    pthread_mutex_lock(&pipeline->lock);
    pipeline->done[number % pipeline->slot_count] = true;
    pthread_cond_broadcast(&pipeline->changed);
}

static void *serve(void *argument) {
    Pipeline *pipeline = argument;
    pthread_mutex_lock(&pipeline->lock);
    while (!pipeline->closing)
        if (pipeline->claimed < pipeline->submitted)
            work_on_next(pipeline);
        else
            pthread_cond_wait(&pipeline->changed, &pipeline->lock);
    pthread_mutex_unlock(&pipeline->lock);
    return NULL;
}

bool isd_pipeline_init(Pipeline *pipeline, const Stages *stages, void *context, uint32_t threads) {
    size_t count =
        min_u64(isd_thread_count(threads), threads ? MAX_STREAM_THREADS : DEFAULT_THREADS);
    *pipeline = (Pipeline){.stages = stages,
                           .context = context,
                           .slot_count = count > 1 ? count + SPARE_SLOTS : 1,
                           .wanted = (unsigned)count - 1, /* the caller works too */
                           .lock = PTHREAD_MUTEX_INITIALIZER,
                           .changed = PTHREAD_COND_INITIALIZER};
    pipeline->slots = isd_alloc_zeroed(pipeline->slot_count, stages->slot_size);
    return pipeline->slots;
}

void *isd_pipeline_slot(const Pipeline *pipeline) { return slot_at(pipeline, pipeline->submitted); }

/* Retires what is done, and waits or works until at most `allowed` slots are in use. */
static insdel_status retire_down_to(Pipeline *pipeline, size_t allowed) {
    while (pipeline->retired < pipeline->submitted) {
        bool *done = &pipeline->done[pipeline->retired % pipeline->slot_count];
        pthread_mutex_lock(&pipeline->lock);
        while (!*done && pipeline->submitted - pipeline->retired > allowed)
            if (pipeline->claimed < pipeline->submitted)
                work_on_next(pipeline);
            else
                pthread_cond_wait(&pipeline->changed, &pipeline->lock);
        bool ready = *done;
        *done = false;
        pthread_mutex_unlock(&pipeline->lock);
        if (!ready)
            break;
        TRY(pipeline->stages->retire(pipeline->context, slot_at(pipeline, pipeline->retired++)));
    }
    return INSDEL_OK;
}

insdel_status isd_pipeline_submit(Pipeline *pipeline) {
    pthread_mutex_lock(&pipeline->lock);
    pipeline->submitted++;
    bool backlog =
        pipeline->submitted - pipeline->claimed > 1; /* one small group needs no thread */
    pthread_cond_broadcast(&pipeline->changed);
    pthread_mutex_unlock(&pipeline->lock);
    if (backlog && pipeline->started < pipeline->wanted &&
        pthread_create(&pipeline->threads[pipeline->started], NULL, serve, pipeline) == 0)
        pipeline->started++;
    return retire_down_to(pipeline, pipeline->slot_count - 1);
}

insdel_status isd_pipeline_drain(Pipeline *pipeline) { return retire_down_to(pipeline, 0); }

void isd_pipeline_clear(Pipeline *pipeline) {
    pthread_mutex_lock(&pipeline->lock);
    pipeline->closing = true;
    pthread_cond_broadcast(&pipeline->changed);
    pthread_mutex_unlock(&pipeline->lock);
    for (unsigned i = 0; i < pipeline->started; i++)
        pthread_join(pipeline->threads[i], NULL);
    for (size_t i = 0; i < pipeline->slot_count; i++)
        pipeline->stages->clear(slot_at(pipeline, i));
    free(pipeline->slots);
    pthread_cond_destroy(&pipeline->changed);
    pthread_mutex_destroy(&pipeline->lock);
}
