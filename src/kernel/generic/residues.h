/*
 * Two kinds of arithmetic modulo an odd prime, under one set of names.
 *
 * mod_ is Montgomery's, a b / R, for primes below 2^31. Symbols are never converted: read as
 * Montgomery forms they are the word divided by R, which has the same deltas, and whose message,
 * read back as plain integers, is ours.
 *
 * real_ keeps whole numbers in floats, for primes up to FLOAT_PRIME_LIMIT. Its product takes less
 * than half the instructions.
 */
#ifndef INSDEL_KERNEL_RESIDUES_H
#define INSDEL_KERNEL_RESIDUES_H

/* ---- Montgomery's ---- */

typedef struct {
    Words p, inverse, one;
    Floats float_p, over_p;
} Modulus;

ALWAYS_INLINE Words words_load(const uint8_t *from) {
    Words a;
    memcpy(&a, from, sizeof a);
    return a;
}
ALWAYS_INLINE void words_store(uint8_t *to, Words a) { memcpy(to, &a, sizeof a); }

ALWAYS_INLINE Modulus modulus_load(const Prime *prime) {
    return (Modulus){words_splat(prime->p), words_splat(prime->inverse), words_splat(prime->one),
                     floats_from(words_splat(prime->p)), (Floats){0} + 1.0F / (float)prime->p};
}

ALWAYS_INLINE Words mod_add(Modulus m, Words a, Words b) { return words_min(a + b, a + b - m.p); }
ALWAYS_INLINE Words mod_sub(Modulus m, Words a, Words b) { return words_min(a - b, a - b + m.p); }

/* x / R, for x below p R: there is room for two products. */
ALWAYS_INLINE Words mod_reduce(Modulus m, Wide x) {
    Words high = wide_high(wide_sub(x, wide_mul_low(wide_mul_low(x, m.inverse), m.p)));
    return words_min(high, high + m.p);
}
ALWAYS_INLINE Words mod_mul(Modulus m, Words a, Words b) { return mod_reduce(m, wide_mul(a, b)); }
ALWAYS_INLINE Words mod_sum_of_two(Modulus m, Words a, Words b, Words c, Words d) {
    return mod_reduce(m, wide_add(wide_mul(a, b), wide_mul(c, d)));
}
ALWAYS_INLINE Words mod_minor(Modulus m, Words a, Words b, Words c, Words d) {
    return mod_sum_of_two(m, a, b, m.p - c, d);
}

typedef Words mod_Number;

ALWAYS_INLINE Words mod_one(Modulus m) { return m.one; }
ALWAYS_INLINE Words mod_constant(Modulus m, uint32_t montgomery) {
    return (void)m, words_splat(montgomery);
}
ALWAYS_INLINE Words mod_from_symbol(Words a) { return a; }
ALWAYS_INLINE Words mod_to_symbol(Modulus m, Words a) { return (void)m, a; }
ALWAYS_INLINE Words mod_to_integer(Modulus m, Words a) { return mod_mul(m, a, words_splat(1)); }
ALWAYS_INLINE Words mod_half(Modulus m, Words a) {
    return (a + (m.p & (words_splat(0) - (a & 1)))) >> 1;
}
/* Of a product: a mask of the lanes that are not zero, and 1 in place of each zero. */
ALWAYS_INLINE Words mod_replace_zeros(Modulus m, Words *a) {
    Words zero = words_equal(*a, words_splat(0));
    *a |= m.one & zero;
    return ~zero;
}

static void prime_combine(uint8_t *out, const uint8_t *base, const Scale *a, const uint8_t *x,
                          const Scale *b, const uint8_t *y, size_t count) {
    const Modulus m = modulus_load(&a->prime);
    const Words times_a = words_splat(a->montgomery), times_b = words_splat(b->montgomery);
    for (size_t at = 0; at < 4 * count; at += sizeof(Words)) {
        Words sum = mod_sum_of_two(m, times_a, words_load(x + at), times_b, words_load(y + at));
        words_store(out + at, mod_add(m, sum, words_load(base + at)));
    }
}

/* ---- In floats ---- */

/*
 * Sums are not reduced, and a product comes out below 0.8 p in size. The decoder multiplies at most
 * a sum of three by another, or a sum of six by one, so a quotient stays below 6 p. Its estimate is
 * off by three roundings, 18 p / 2^24 at most, which leaves that 0.8 and finds a zero exactly.
 */
#define FLOAT_PRIME_LIMIT (1U << 17)
_Static_assert(18 * FLOAT_PRIME_LIMIT < 3 * (1U << 24) / 10, "a quotient is off by less than 0.3");

/* Adding this leaves a float no bits for a fraction. */
#define ROUNDER 0x1.8p23F

typedef Floats real_Number;

ALWAYS_INLINE Floats real_add(Modulus m, Floats a, Floats b) { return (void)m, a + b; }
ALWAYS_INLINE Floats real_sub(Modulus m, Floats a, Floats b) { return (void)m, a - b; }
ALWAYS_INLINE Floats real_quotient(Modulus m, Floats a) {
    return floats_fma(a, m.over_p, (Floats){0} + ROUNDER) - ROUNDER;
}
/* The rounded product less a multiple of p, and then what the rounding lost. Both are exact. */
ALWAYS_INLINE Floats real_mul(Modulus m, Floats a, Floats b) {
    Floats rounded = a * b;
    return floats_fma(-real_quotient(m, rounded), m.float_p, rounded) + floats_fma(a, b, -rounded);
}
ALWAYS_INLINE Floats real_sum_of_two(Modulus m, Floats a, Floats b, Floats c, Floats d) {
    return real_mul(m, a, b) + real_mul(m, c, d);
}
ALWAYS_INLINE Floats real_minor(Modulus m, Floats a, Floats b, Floats c, Floats d) {
    return real_mul(m, a, b) - real_mul(m, c, d);
}
ALWAYS_INLINE Floats real_one(Modulus m) { return (void)m, (Floats){0} + 1.0F; }
ALWAYS_INLINE Floats real_constant(Modulus m, uint32_t montgomery) {
    return floats_from(mod_to_integer(m, words_splat(montgomery)));
}
ALWAYS_INLINE Floats real_from_symbol(Words a) { return floats_from(a); }
ALWAYS_INLINE Words real_to_integer(Modulus m, Floats a) {
    Words small = floats_to(floats_fma(-real_quotient(m, a), m.float_p, a));
    return words_min(small, small + m.p);
}
ALWAYS_INLINE Words real_to_symbol(Modulus m, Floats a) { return real_to_integer(m, a); }
ALWAYS_INLINE Floats real_half(Modulus m, Floats a) {
    return real_mul(m, a, (m.float_p + 1.0F) * 0.5F);
}
ALWAYS_INLINE Words real_replace_zeros(Modulus m, Floats *a) {
    (void)m;
    Words zero = words_equal(floats_to(*a), words_splat(0));
    *a += floats_from(zero & 1);
    return ~zero;
}

#endif
