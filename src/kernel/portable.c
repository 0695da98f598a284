#include "kernel/simd/portable.h"
#include "kernel/text/all.h"

const Kernel isd_kernel_portable = KERNEL_TABLE("portable");
