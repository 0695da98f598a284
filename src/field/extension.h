/* E = F[gamma] of any degree m. An element is m coordinates in the caller's memory. */
#ifndef INSDEL_EXTENSION_H
#define INSDEL_EXTENSION_H

#include "field/polynomial.h"

typedef struct {
    const Field *field;
    size_t degree;
    uint64_t *low;       /* gamma^m + low[m - 1] gamma^(m - 1) + ... + low[0] = 0; then a 1 */
    uint64_t *reduction; /* minus the same, so gamma^m as an element */
    size_t terms;        /* of that, up to the last that is not zero */
} Extension;

/* `low` may be NULL, for the default. Clear the extension even after a failure. */
insdel_status isd_extension_init(Extension *E, const Field *f, size_t degree, const uint64_t *low,
                                 insdel_error *error);
void isd_extension_clear(Extension *E);

/* Divides a polynomial by gamma's. The remainder is left in the first m places, and the quotient
 * in the rest. */
void isd_extension_reduce(const Extension *E, uint64_t *a, size_t length);
/* `product` may be a factor. */
void isd_extension_mul(const Extension *E, uint64_t *product, const uint64_t *a, const uint64_t *b);
/* a = a (u + v gamma) + addend, where the addend may be NULL. */
void isd_extension_step(const Extension *E, uint64_t *a, uint64_t u, uint64_t v,
                        const uint64_t *addend);
/* a = a / (u + v gamma), for v other than 0. */
void isd_extension_divide(const Extension *E, uint64_t *a, uint64_t u, uint64_t v);

#endif
