#include "kernel/simd/avx2.h"
#include "kernel/generic/all.h"

const Kernel isd_kernel_avx2 = KERNEL_TABLE("avx2");
