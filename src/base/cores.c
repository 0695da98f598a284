/* How many cores this process may use. */
#include "base/cores.h"

#include "base/pool.h"

#include <sched.h>
#include <stdio.h>
#include <unistd.h>

#define PATH_BYTES 1024

/* The first two numbers of a file. Those that are absent, negative or words come back as 0. */
static void read_numbers(uint64_t numbers[2], const char *folder, const char *name) {
    char path[2 * PATH_BYTES], line[64] = "", *rest = line;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (file && !fgets(line, sizeof line, file))
        line[0] = '\0';
    if (file)
        fclose(file);
    for (size_t i = 0; i < 2; i++) {
        long long number = strtoll(rest, &rest, 10);
        numbers[i] = number > 0 ? (uint64_t)number : 0;
    }
}

static uint64_t cores_of(uint64_t quota, uint64_t period) {
    return quota && period ? divide_up(quota, period) : UINT64_MAX;
}

uint64_t isd_quota_cores(const char *root, const char *group) {
    char folder[PATH_BYTES];
    uint64_t quota[2], period[2];
    read_numbers(quota, root, "cpu/cpu.cfs_quota_us"); /* version 1 of control groups */
    read_numbers(period, root, "cpu/cpu.cfs_period_us");
    uint64_t cores = cores_of(quota[0], period[0]);
    snprintf(folder, sizeof folder, "%s%s", root, group);
    for (char *end = folder + strlen(folder); end && end >= folder + strlen(root);
         end = strrchr(folder, '/')) {
        *end = '\0';
        read_numbers(quota, folder, "cpu.max");
        cores = min_u64(cores, cores_of(quota[0], quota[1]));
    }
    return cores;
}

static uint64_t own_quota = UINT64_MAX;

static void find_own_quota(void) {
    char line[PATH_BYTES] = "";
    FILE *file = fopen("/proc/self/cgroup", "re");
    if (!file)
        return;
    bool found = false;
    while (!found && fgets(line, sizeof line, file))
        found = strncmp(line, "0::", 3) == 0;
    fclose(file);
    line[strcspn(line, "\n")] = '\0';
    own_quota = isd_quota_cores("/sys/fs/cgroup", found ? line + 3 : "");
}

unsigned isd_thread_count(uint32_t requested) {
    if (requested)
        return (unsigned)min_u64(requested, MAX_THREADS);
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
#ifdef CPU_COUNT
    cpu_set_t allowed; /* a batch scheduler may grant fewer than the machine has */
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        cores = CPU_COUNT(&allowed);
#endif
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, find_own_quota);
    return cores < 1 ? 1 : (unsigned)min_u64(min_u64((uint64_t)cores, own_quota), MAX_THREADS);
}
