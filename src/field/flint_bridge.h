/* All that we ask of FLINT and of GMP beneath it. No other file includes their headers. */
#ifndef INSDEL_FLINT_BRIDGE_H
#define INSDEL_FLINT_BRIDGE_H

#include "field/field.h"

bool isd_split_prime_power(uint64_t *p, unsigned *degree, uint64_t q);
uint64_t isd_least_prime_from(uint64_t least); /* for least < 2^63 */

static inline bool is_prime_power(uint64_t q) {
    return isd_split_prime_power(&(uint64_t){0}, &(unsigned){0}, q);
}

bool isd_conway_polynomial(uint64_t *coefficients, uint64_t p, unsigned degree);
bool isd_modulus_is_irreducible(const Field *f);
/* Whether x^3 + cubic[2] x^2 + cubic[1] x + cubic[0] is irreducible over the field. */
bool isd_cubic_is_irreducible(const Field *f, const uint64_t cubic[3]);

uint64_t isd_polynomial_inverse(const Field *f, uint64_t a); /* a is not zero */

/* A symbol as the number c[0] + c[1] q + c[2] q^2, where q = 0 stands for 2^64. */
#define MAX_SYMBOL_DIGITS 58
size_t isd_symbol_to_decimal(char *text, const insdel_symbol *symbol, uint64_t q);
/* From at most MAX_SYMBOL_DIGITS digit values, the first not zero. False from q^3 on. */
bool isd_symbol_from_digits(insdel_symbol *symbol, const uint8_t *digits, size_t count, int base,
                            uint64_t q);

#endif
