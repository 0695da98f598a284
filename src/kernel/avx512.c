#include "kernel/simd/avx512.h"
#include "kernel/generic/all.h"

const Kernel isd_kernel_avx512 = KERNEL_TABLE("avx512-gfni");
