#include "kernel/simd/neon.h"
#include "kernel/text/all.h"

const Kernel isd_kernel_neon = KERNEL_TABLE("neon");
