/* Overlaps of the construction for k from 3. */
#ifndef INSDEL_VERIFY_ANY_K_H
#define INSDEL_VERIFY_ANY_K_H

#include "verify/record.h"

/* Fills in the records. */
void isd_overlap_any_k(Overlap *overlap);

#endif
