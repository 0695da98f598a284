#ifndef INSDEL_RATIOS_H
#define INSDEL_RATIOS_H

#include "verify/record.h"

/* Fills in the records of a code with k = 2. */
void isd_overlap_by_ratios(Overlap *overlap);

#endif
