#include "kernel/simd/portable.h"
#include "kernel/generic/all.h"

const Kernel isd_kernel_portable = KERNEL_TABLE("portable");
