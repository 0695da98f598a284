/* A long computation in progress: its work limit, its cancellation and its threads. */
#ifndef INSDEL_JOB_H
#define INSDEL_JOB_H

#include "base/base.h"

#include <pthread.h>
#include <stdatomic.h>

#define STEPS_PER_SECOND UINT64_C(150000000)
#define DEFAULT_WORK_LIMIT (10 * STEPS_PER_SECOND)

typedef struct {
    insdel_job options;
    pthread_t caller;
    uint64_t limit;
    _Atomic uint64_t spent;
    _Atomic int status; /* the first reason to stop */
    /* Progress is done / total where the total is known, otherwise spent / limit. */
    _Atomic uint64_t done;
    uint64_t total;
} Job;

/* One thread's steps, reported in bulk so that inner loops touch no shared memory. */
typedef struct {
    Job *job;
    uint64_t unreported;
} Meter;

static inline insdel_status check_job(const insdel_job *options, insdel_error *error) {
    return options ? CHECK_RESERVED(options, error) : INSDEL_OK;
}

void isd_job_start(Job *job, const insdel_job *options, uint64_t default_limit);
void isd_job_stop(Job *job, insdel_status reason);
static inline bool job_running(Job *job) { return job->status == INSDEL_OK; }
/* Why the job stopped, or INSDEL_OK. */
insdel_status isd_job_result(Job *job, insdel_error *error);

/* Both return false once the job must stop. */
bool isd_meter_report(Meter *meter);
static inline bool meter_spend(Meter *meter, uint64_t steps) {
    meter->unreported += steps;
    return meter->unreported < min_u64(meter->job->limit, 1 << 18) || isd_meter_report(meter);
}

/* Options for a job within a task: it has its own limit, and stops when the task's job does. */
insdel_job isd_inner_job(Meter *outer, uint64_t work_limit);

static inline uint64_t meter_total(const Meter *meter) {
    return meter->job->spent + meter->unreported;
}

/* For a cost known in advance: gives up at once if it cannot fit. */
static inline bool job_affords(Job *job, double steps) {
    if (steps > (double)minus_or_zero(job->limit, job->spent))
        isd_job_stop(job, INSDEL_GAVE_UP);
    return job_running(job);
}

/* Runs tasks 0 to count - 1, handed out in order, until they are done or the job stops. */
typedef void (*TaskFn)(void *context, size_t task, Meter *meter);
void isd_job_run(Job *job, size_t count, TaskFn run, void *context);

#endif
