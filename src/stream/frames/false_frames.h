#ifndef INSDEL_FALSE_FRAMES_H
#define INSDEL_FALSE_FRAMES_H

#include "erasure/erasure.h"

/* After a fill, uses `spare` known rows beyond the data's number to find those that are wrong,
 * and clears them in `known`. Returns how many. Each attempt looks at a new mix of columns. */
size_t isd_drop_false_frames(const Erasure *erasure, uint8_t *known, size_t spare,
                             unsigned attempt);

#endif
