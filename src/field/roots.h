/* Roots of polynomials over a Field. */
#ifndef INSDEL_ROOTS_H
#define INSDEL_ROOTS_H

#include "field/polynomial.h"

/* The distinct roots other than 0, in any order, of a polynomial that is not zero. Returns how
 * many. */
size_t isd_nonzero_roots(uint64_t *roots, const Field *f, const uint64_t *a, size_t length);
uint64_t isd_roots_cost(const Field *f, size_t length); /* in steps of work */

/* One square root, or 0 if there is none. */
uint64_t isd_square_root(const Field *f, uint64_t a);

#endif
