#ifndef INSDEL_CORES_H
#define INSDEL_CORES_H

#include "base/base.h"

/* A requested number of threads, where 0 means every core that this process may use. */
unsigned isd_thread_count(uint32_t requested);

/* The cores, rounded up, that the CPU quotas of a Linux control group and its parents allow, or
 * UINT64_MAX. `root` is where control groups are mounted, and `group` is a path such as "/a/b". */
uint64_t isd_quota_cores(const char *root, const char *group);

#endif
