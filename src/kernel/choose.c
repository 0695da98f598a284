#include "kernel/kernel.h"

insdel_status isd_kernel_choose(const Kernel **kernel, insdel_error *error) {
    isd_tower_init();
    const Kernel *usable[3]; /* fastest first */
    size_t count = 0;
#if defined(__x86_64__)
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vbmi") &&
        __builtin_cpu_supports("gfni"))
        usable[count++] = &isd_kernel_avx512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        usable[count++] = &isd_kernel_avx2;
#elif defined(__aarch64__)
    usable[count++] = &isd_kernel_neon;
#endif
    usable[count++] = &isd_kernel_portable;

    const char *wanted = getenv("INSDEL_KERNEL");
    for (size_t i = 0; i < count; i++)
        if (!wanted || !*wanted || strcmp(wanted, usable[i]->name) == 0) {
            *kernel = usable[i];
            return INSDEL_OK;
        }
    return FAIL(error, INSDEL_UNSUPPORTED,
                "INSDEL_KERNEL is '%.40s', but this processor runs only: %s %s %s", wanted,
                usable[0]->name, count > 1 ? usable[1]->name : "",
                count > 2 ? usable[2]->name : "");
}

insdel_status insdel_kernel(const char **name, insdel_error *error) {
    const Kernel *kernel;
    TRY(isd_kernel_choose(&kernel, error));
    *name = kernel->name;
    return INSDEL_OK;
}
