/*
 * Batches over odd primes below 2^31, by the formulas of decode/triple.c.
 *
 * Products are Montgomery's, a b / R. Symbols are never converted: read as Montgomery forms they
 * are the word divided by R, which has the same deltas, and whose message, read back as plain
 * integers, is ours.
 */
#ifndef INSDEL_KERNEL_PRIME_H
#define INSDEL_KERNEL_PRIME_H

/* Words that share one inversion. */
#define PRIME_RUN ((size_t)512)

typedef struct {
    Words p, inverse, one;
} Modulus;

typedef struct {
    Words c[3];
} Residues;

ALWAYS_INLINE Words words_load(const uint8_t *from) {
    Words a;
    memcpy(&a, from, sizeof a);
    return a;
}
ALWAYS_INLINE void words_store(uint8_t *to, Words a) { memcpy(to, &a, sizeof a); }

ALWAYS_INLINE Modulus modulus_load(const Prime *prime) {
    return (Modulus){words_splat(prime->p), words_splat(prime->inverse), words_splat(prime->one)};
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

static Words mod_power(Modulus m, Words a, uint32_t exponent) {
    Words power = m.one;
    for (; exponent; exponent >>= 1, a = mod_mul(m, a, a))
        if (exponent & 1)
            power = mod_mul(m, power, a);
    return power;
}

ALWAYS_INLINE Residues mod_times_gamma(Modulus m, const Words cubic[3], Residues a) {
    return (Residues){{mod_mul(m, cubic[0], a.c[2]),
                       mod_add(m, a.c[0], mod_mul(m, cubic[1], a.c[2])),
                       mod_add(m, a.c[1], mod_mul(m, cubic[2], a.c[2]))}};
}
ALWAYS_INLINE Residues mod_cross(Modulus m, Residues a, Residues b) {
    return (Residues){{mod_minor(m, a.c[1], b.c[2], a.c[2], b.c[1]),
                       mod_minor(m, a.c[2], b.c[0], a.c[0], b.c[2]),
                       mod_minor(m, a.c[0], b.c[1], a.c[1], b.c[0])}};
}
ALWAYS_INLINE Words mod_dot(Modulus m, Residues a, Residues b) {
    return mod_add(m, mod_sum_of_two(m, a.c[0], b.c[0], a.c[1], b.c[1]),
                   mod_mul(m, a.c[2], b.c[2]));
}

typedef struct {
    Residues d, e, y2;
    Words in_field, constant; /* masks */
} PrimeTriple;

/* Out of the field d and e become zero, so that such a word cannot spoil the shared inversion. */
ALWAYS_INLINE PrimeTriple prime_triple_load(Modulus m, const uint8_t *planes, size_t stride) {
    PrimeTriple triple;
    Words least_complement = words_splat(UINT32_MAX), differences = words_splat(0);
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++) {
        Words y1 = words_load(planes + i * stride), y2 = words_load(planes + (3 + i) * stride);
        Words y3 = words_load(planes + (6 + i) * stride);
        least_complement = words_min(words_min(least_complement, ~y1), words_min(~y2, ~y3));
        triple.d.c[i] = mod_sub(m, y1, y2);
        triple.e.c[i] = mod_sub(m, y2, y3);
        triple.y2.c[i] = y2;
        differences |= triple.d.c[i] | triple.e.c[i];
    }
    triple.in_field = words_less(~least_complement, m.p);
    triple.constant = triple.in_field & words_equal(differences, words_splat(0));
    for (size_t i = 0; i < 3; i++) {
        triple.d.c[i] &= triple.in_field;
        triple.e.c[i] &= triple.in_field;
    }
    return triple;
}

typedef struct {
    Words A, B, C, D, G, ACH;
    Words divisor; /* A C H G, or one where that is zero; later its inverse */
    Words earlier; /* the product of the run's earlier divisors */
    Words solvable;
} PrimeSystem;

ALWAYS_INLINE void prime_set_up(PrimeSystem *s, Modulus m, const Words cubic[3], PrimeTriple y) {
    Residues gamma_d = mod_times_gamma(m, cubic, y.d), gamma_e = mod_times_gamma(m, cubic, y.e);
    Residues normal_d = mod_cross(m, y.d, gamma_d), normal_e = mod_cross(m, y.e, gamma_e);
    s->A = mod_dot(m, normal_e, gamma_d);
    s->B = mod_dot(m, normal_e, y.d);
    s->C = mod_dot(m, normal_d, gamma_e);
    s->D = mod_dot(m, normal_d, y.e);
    s->G = mod_minor(m, s->B, s->C, s->A, s->D);
    s->ACH = mod_mul(m, mod_mul(m, s->A, s->C), mod_sub(m, s->A, s->C));
    Words divisor = mod_mul(m, s->ACH, s->G);
    s->solvable = ~words_equal(divisor, words_splat(0));
    s->divisor = divisor | (m.one & ~s->solvable);
}

ALWAYS_INLINE void prime_solve(const TripleBatch *batch, size_t word, const TriplePlan *plan,
                               Modulus m, const Words cubic[3], const PrimeSystem *s) {
    const size_t at = 4 * word, stride = batch->stride;
    const Words zero = words_splat(0), unit = words_splat(1);
    PrimeTriple y = prime_triple_load(m, batch->triples + at, stride);

    Words over_ACH = mod_mul(m, s->divisor, s->G), over_G = mod_mul(m, s->divisor, s->ACH);
    Words minus_over_AC = mod_mul(m, over_ACH, mod_sub(m, s->C, s->A));
    Words u = mod_mul(m, mod_mul(m, s->A, s->D), minus_over_AC);
    Words v = mod_mul(m, mod_mul(m, s->B, s->C), minus_over_AC);
    Words twice = mod_add(m, v, mod_mul(m, mod_mul(m, s->G, s->A), over_ACH));
    Words delta2 = (twice + (m.p & (zero - (twice & unit)))) >> 1;
    Words deltas[3] = {mod_sub(m, u, delta2), delta2, mod_sub(m, v, delta2)};
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++) /* to plain integers, with 0 as p */
        deltas[i] = words_min(mod_mul(m, deltas[i], unit) - unit, m.p - unit) + unit;
    Words located = s->solvable;
    if (plan->ordered)
        located &= words_less(deltas[0], deltas[1]) & words_less(deltas[1], deltas[2]) &
                   ~words_less(words_splat(plan->n), deltas[2]);

    Words scale = mod_mul(m, m.p - s->ACH, mod_mul(m, over_G, over_G));
    Words of_d = mod_mul(m, scale, s->B), of_e = mod_mul(m, scale, s->D);
    Residues m2;
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++)
        m2.c[i] = mod_sum_of_two(m, of_d, y.d.c[i], of_e, y.e.c[i]) & located;
    Residues gamma_m2 = mod_times_gamma(m, cubic, m2);
    Words square = mod_mul(m, delta2, delta2), decoded = located | y.constant;
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++) {
        Words m2_alpha2 = mod_sum_of_two(m, delta2, m2.c[i], square, gamma_m2.c[i]);
        words_store(batch->messages + i * stride + at, mod_sub(m, y.y2.c[i], m2_alpha2) & decoded);
        words_store(batch->messages + (3 + i) * stride + at, m2.c[i]);
        if (batch->deltas)
            words_store(batch->deltas + i * stride + at, deltas[i] & located);
    }
    words_store_bytes(batch->statuses + word,
                      (words_splat(INSDEL_UNDECODABLE) & y.in_field & ~decoded) |
                          (words_splat(INSDEL_BAD_ARGUMENT) & ~y.in_field));
}

static void prime_decode(const TripleBatch *batch, const TriplePlan *plan) {
    const Modulus m = modulus_load(&plan->prime);
    const Words cubic[3] = {words_splat(plan->cubic[0]), words_splat(plan->cubic[1]),
                            words_splat(plan->cubic[2])};
    PrimeSystem systems[PRIME_RUN / WORD_LANES];
    for (size_t first = 0; first < batch->count; first += PRIME_RUN) {
        size_t vectors = min_u64(PRIME_RUN, batch->count - first) / WORD_LANES;
        Words product = m.one;
        for (size_t i = 0; i < vectors; i++) {
            const uint8_t *planes = batch->triples + 4 * (first + i * WORD_LANES);
            prime_set_up(&systems[i], m, cubic, prime_triple_load(m, planes, batch->stride));
            systems[i].earlier = product;
            product = mod_mul(m, product, systems[i].divisor);
        }
        Words inverse = mod_power(m, product, plan->prime.p - 2);
        for (size_t i = vectors; i--;) {
            Words divisor = systems[i].divisor;
            systems[i].divisor = mod_mul(m, inverse, systems[i].earlier);
            inverse = mod_mul(m, inverse, divisor);
        }
        for (size_t i = 0; i < vectors; i++)
            prime_solve(batch, first + i * WORD_LANES, plan, m, cubic, &systems[i]);
    }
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

#endif
