#ifndef INSDEL_ANY_K_SCALE_H
#define INSDEL_ANY_K_SCALE_H

#include "decode/any_k/locate.h"

/* Step 1. Finds a nonzero lambda for which each z_j = lambda (y_j - y_1) has degree at most m - k,
 * and fills in the locator's z. False if there is none, and so no codeword holds the symbols. */
bool isd_find_scale(Locator *locator);

#endif
