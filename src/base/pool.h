/* The library's one thread pool. It runs tasks numbered from 0, handing them out in order. */
#ifndef INSDEL_POOL_H
#define INSDEL_POOL_H

#include "base/base.h"

#include <pthread.h>

#define MAX_THREADS 256
/* At most this many tasks may be submitted and not yet awaited. */
#define MAX_OPEN_TASKS MAX_THREADS

typedef struct {
    void (*run)(void *context, size_t task);
    void *context;
    size_t submitted, claimed;
    bool done[MAX_OPEN_TASKS];
    pthread_t threads[MAX_THREADS];
    unsigned thread_count;
    bool closing;
    pthread_mutex_t lock;
    pthread_cond_t changed;
} Pool;

typedef enum {
    AWAIT_NOT_AT_ALL, /* only look */
    AWAIT_WORKING,    /* run unclaimed tasks on this thread until the task is done */
    AWAIT_BRIEFLY,    /* sleep for a moment at most, so that the caller can show progress */
} Await;

/* The pool starts with no threads. Where none can be added, AWAIT_WORKING still does the work. */
void isd_pool_init(Pool *pool, void (*run)(void *context, size_t task), void *context);
bool isd_pool_add_thread(Pool *pool);
/* Returns how many tasks now wait for a thread. */
size_t isd_pool_submit(Pool *pool);
/* Whether the task is done. Once that was true, do not ask again. */
bool isd_pool_await(Pool *pool, size_t task, Await how);
/* Waits for the tasks that are running, and abandons the rest. */
void isd_pool_clear(Pool *pool);

#endif
