#include "base/job.h"

#include "base/cores.h"
#include "base/pool.h"

void isd_job_start(Job *job, const insdel_job *options, uint64_t default_limit) {
    *job = (Job){.options = options ? *options : (insdel_job){0}, .caller = pthread_self()};
    job->limit = job->options.work_limit ? job->options.work_limit : default_limit;
}

void isd_job_stop(Job *job, insdel_status reason) {
    int running = INSDEL_OK;
    atomic_compare_exchange_strong(&job->status, &running, (int)reason);
}

insdel_status isd_job_result(Job *job, insdel_error *error) {
    insdel_status status = (insdel_status)job->status;
    if (status == INSDEL_GAVE_UP)
        return FAIL(error, status, "gave up at the work limit of %" PRIu64 " steps", job->limit);
    return status == INSDEL_OK ? status : FAIL(error, status, "%s", insdel_status_string(status));
}

static void show_progress(Job *job) {
    if (!job->options.progress || !pthread_equal(job->caller, pthread_self()))
        return;
    double share = job->total ? (double)job->done / (double)job->total
                              : (double)job->spent / (double)job->limit;
    if (job->options.progress(job->options.context, share < 1 ? share : 1))
        isd_job_stop(job, INSDEL_CANCELLED);
}

bool isd_meter_report(Meter *meter) {
    Job *job = meter->job;
    if (atomic_fetch_add(&job->spent, meter->unreported) + meter->unreported > job->limit)
        isd_job_stop(job, INSDEL_GAVE_UP);
    show_progress(job);
    if (!job_running(job))
        return false; /* the steps stay unreported, so every later meter_spend fails too */
    meter->unreported = 0;
    return true;
}

static int follow_outer(void *outer, double share) {
    (void)share;
    return !isd_meter_report(outer);
}

insdel_job isd_inner_job(Meter *outer, uint64_t work_limit) {
    return (insdel_job){
        .work_limit = work_limit, .threads = 1, .progress = follow_outer, .context = outer};
}

typedef struct {
    Job *job;
    TaskFn run;
    void *context;
    size_t count;
    _Atomic size_t next;
} TaskList;

static void run_tasks(void *context, size_t worker) {
    (void)worker;
    TaskList *list = context;
    Meter meter = {list->job, 0};
    for (size_t task; job_running(list->job) && (task = list->next++) < list->count;)
        list->run(list->context, task, &meter);
    list->job->spent += meter.unreported;
}

void isd_job_run(Job *job, size_t count, TaskFn run, void *context) {
    TaskList list = {job, run, context, count, 0};
    size_t wanted = min_u64(isd_thread_count(job->options.threads), count);
    Pool pool;
    isd_pool_init(&pool, run_tasks, &list);
    while (wanted > 1 && pool.thread_count < wanted && isd_pool_add_thread(&pool))
        isd_pool_submit(&pool);
    if (pool.thread_count == 0)
        run_tasks(&list, 0);
    /* The caller only watches, so that progress and cancellation never wait for a long task. */
    for (size_t worker = 0; worker < pool.thread_count;) {
        show_progress(job);
        worker += isd_pool_await(&pool, worker, AWAIT_BRIEFLY);
    }
    isd_pool_clear(&pool);
}
