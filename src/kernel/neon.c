#include "kernel/simd/neon.h"
#include "kernel/generic/all.h"

const Kernel isd_kernel_neon = KERNEL_TABLE("neon");
