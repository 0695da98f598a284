#include "base/job.h"

#include <sched.h>
#include <time.h>
#include <unistd.h>

unsigned isd_thread_count(uint32_t requested) {
    if (requested)
        return (unsigned)min_u64(requested, MAX_THREADS);
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
#ifdef CPU_COUNT
    cpu_set_t allowed; /* a batch scheduler may grant fewer than the machine has */
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        cores = CPU_COUNT(&allowed);
#endif
    return cores < 1 ? 1 : (unsigned)min_u64((uint64_t)cores, MAX_THREADS);
}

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
    pthread_mutex_t lock;
    pthread_cond_t finished;
    unsigned finished_count;
} Crew;

static void *work(void *argument) {
    Crew *crew = argument;
    Meter meter = {crew->job, 0};
    for (size_t task; job_running(crew->job) && (task = crew->next++) < crew->count;)
        crew->run(crew->context, task, &meter);
    crew->job->spent += meter.unreported;
    pthread_mutex_lock(&crew->lock);
    crew->finished_count++;
    pthread_cond_signal(&crew->finished);
    pthread_mutex_unlock(&crew->lock);
    return NULL;
}

/* The caller only watches, so that progress and cancellation never wait for a long task. */
static void watch(Crew *crew, unsigned workers) {
    for (bool all_finished = false; !all_finished;) {
        show_progress(crew->job);
        struct timespec deadline;
        clock_gettime(CLOCK_REALTIME, &deadline);
        deadline.tv_nsec += 50000000;
        deadline.tv_sec += deadline.tv_nsec / 1000000000;
        deadline.tv_nsec %= 1000000000;
        pthread_mutex_lock(&crew->lock);
        if (crew->finished_count < workers)
            pthread_cond_timedwait(&crew->finished, &crew->lock, &deadline);
        all_finished = crew->finished_count == workers;
        pthread_mutex_unlock(&crew->lock);
    }
}

void isd_job_run(Job *job, size_t count, TaskFn run, void *context) {
    Crew crew = {job, run, context, count, 0, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER,
                 0};
    pthread_t threads[MAX_THREADS];
    unsigned wanted = (unsigned)min_u64(isd_thread_count(job->options.threads), count), started = 0;
    while (wanted > 1 && started < wanted && !pthread_create(&threads[started], NULL, work, &crew))
        started++;
    if (started)
        watch(&crew, started);
    else
        work(&crew);
    for (unsigned i = 0; i < started; i++)
        pthread_join(threads[i], NULL);
    pthread_cond_destroy(&crew.finished);
    pthread_mutex_destroy(&crew.lock);
}
