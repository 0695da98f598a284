#include "base/pool.h"

#include <time.h>

#define NANOSECONDS 1000000000
#define BRIEF_NANOSECONDS (NANOSECONDS / 20)

void isd_pool_init(Pool *pool, void (*run)(void *context, size_t task), void *context) {
    *pool = (Pool){.run = run,
                   .context = context,
                   .lock = PTHREAD_MUTEX_INITIALIZER,
                   .changed = PTHREAD_COND_INITIALIZER};
}

/* Called, and returns, with the lock held. */
static void work_or_sleep(Pool *pool) {
    if (pool->claimed == pool->submitted) {
        pthread_cond_wait(&pool->changed, &pool->lock);
        return;
    }
    size_t task = pool->claimed++;
    pthread_mutex_unlock(&pool->lock);
    pool->run(pool->context, task);
    pthread_mutex_lock(&pool->lock);
    pool->done[task % MAX_OPEN_TASKS] = true;
    pthread_cond_broadcast(&pool->changed);
}

static void *serve(void *argument) {
    Pool *pool = argument;
    pthread_mutex_lock(&pool->lock);
    while (!pool->closing)
        work_or_sleep(pool);
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

bool isd_pool_add_thread(Pool *pool) {
    if (pool->thread_count == MAX_THREADS ||
        pthread_create(&pool->threads[pool->thread_count], NULL, serve, pool) != 0)
        return false;
    pool->thread_count++;
    return true;
}

size_t isd_pool_submit(Pool *pool) {
    pthread_mutex_lock(&pool->lock);
    size_t waiting = ++pool->submitted - pool->claimed;
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
    return waiting;
}

static void sleep_briefly(Pool *pool) {
    struct timespec deadline;
    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_nsec += BRIEF_NANOSECONDS;
    deadline.tv_sec += deadline.tv_nsec / NANOSECONDS;
    deadline.tv_nsec %= NANOSECONDS;
    pthread_cond_timedwait(&pool->changed, &pool->lock, &deadline);
}

bool isd_pool_await(Pool *pool, size_t task, Await how) {
    bool *done = &pool->done[task % MAX_OPEN_TASKS];
    pthread_mutex_lock(&pool->lock);
    while (!*done && how == AWAIT_WORKING)
        work_or_sleep(pool);
    if (!*done && how == AWAIT_BRIEFLY)
        sleep_briefly(pool);
    bool was_done = *done;
    *done = false;
    pthread_mutex_unlock(&pool->lock);
    return was_done;
}

void isd_pool_clear(Pool *pool) {
    pthread_mutex_lock(&pool->lock);
    pool->closing = true;
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
    for (unsigned i = 0; i < pool->thread_count; i++)
        pthread_join(pool->threads[i], NULL);
    pthread_cond_destroy(&pool->changed);
    pthread_mutex_destroy(&pool->lock);
}
