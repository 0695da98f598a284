/* Batches over odd primes, by the formulas of decode/triple.c. Included once for each arithmetic of
 * residues.h, with P naming it. */

#define Number P(Number)
#define Vector P(Vector)
#define Triple P(Triple)
#define System P(System)
#define add(a, b) P(add)(m, a, b)
#define sub(a, b) P(sub)(m, a, b)
#define mul(a, b) P(mul)(m, a, b)

/* Words that share one inversion. */
#define PRIME_RUN ((size_t)512)

typedef struct {
    Number c[3];
} Vector;

static Number P(power)(Modulus m, Number a, uint32_t exponent) {
    Number power = P(one)(m);
    for (; exponent; exponent >>= 1, a = mul(a, a))
        if (exponent & 1)
            power = mul(power, a);
    return power;
}

/* Most default cubics are gamma^3 + gamma + c, which spares two products of three. */
typedef struct {
    Number c[3];
    bool is_simple;
} P(Cubic);

ALWAYS_INLINE Vector P(times_gamma)(Modulus m, P(Cubic) cubic, Vector a) {
    if (cubic.is_simple)
        return (Vector){{mul(cubic.c[0], a.c[2]), sub(a.c[0], a.c[2]), a.c[1]}};
    return (Vector){{mul(cubic.c[0], a.c[2]), add(a.c[0], mul(cubic.c[1], a.c[2])),
                     add(a.c[1], mul(cubic.c[2], a.c[2]))}};
}
ALWAYS_INLINE Vector P(cross)(Modulus m, Vector a, Vector b) {
    return (Vector){{P(minor)(m, a.c[1], b.c[2], a.c[2], b.c[1]),
                     P(minor)(m, a.c[2], b.c[0], a.c[0], b.c[2]),
                     P(minor)(m, a.c[0], b.c[1], a.c[1], b.c[0])}};
}
ALWAYS_INLINE Number P(dot)(Modulus m, Vector a, Vector b) {
    return add(P(sum_of_two)(m, a.c[0], b.c[0], a.c[1], b.c[1]), mul(a.c[2], b.c[2]));
}

typedef struct {
    Vector d, e;
    Words in_field, constant; /* masks */
} Triple;

/* Out of the field d and e become zero, so that such a word cannot spoil the shared inversion. */
ALWAYS_INLINE Triple P(load)(Modulus m, const uint8_t *planes, size_t stride) {
    Triple triple;
    Words d[3], e[3], least_complement = words_splat(UINT32_MAX), differences = words_splat(0);
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++) {
        Words y1 = words_load(planes + i * stride), y2 = words_load(planes + (3 + i) * stride);
        Words y3 = words_load(planes + (6 + i) * stride);
        least_complement = words_min(words_min(least_complement, ~y1), words_min(~y2, ~y3));
        d[i] = mod_sub(m, y1, y2);
        e[i] = mod_sub(m, y2, y3);
        differences |= d[i] | e[i];
    }
    triple.in_field = words_less(~least_complement, m.p);
    triple.constant = triple.in_field & words_equal(differences, words_splat(0));
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++) {
        triple.d.c[i] = P(from_symbol)(d[i] & triple.in_field);
        triple.e.c[i] = P(from_symbol)(e[i] & triple.in_field);
    }
    return triple;
}

typedef struct {
    Number A, B, C, D, AD, BC, ACH;
    Number divisor; /* A C H G, or one where that is zero; later its inverse */
    Number earlier; /* the product of the run's earlier divisors */
    Words solvable;
} System;

/* Each step is a long chain of dependent instructions. Running it over the whole run before the
 * next gives the processor independent work. */
ALWAYS_INLINE void P(relate)(System *s, Modulus m, P(Cubic) cubic, Triple y) {
    Vector gamma_d = P(times_gamma)(m, cubic, y.d), gamma_e = P(times_gamma)(m, cubic, y.e);
    Vector normal_d = P(cross)(m, y.d, gamma_d), normal_e = P(cross)(m, y.e, gamma_e);
    s->A = P(dot)(m, normal_e, gamma_d);
    s->B = P(dot)(m, normal_e, y.d);
    s->C = P(dot)(m, normal_d, gamma_e);
    s->D = P(dot)(m, normal_d, y.e);
}

ALWAYS_INLINE void P(multiply_out)(System *s, Modulus m) {
    s->AD = mul(s->A, s->D);
    s->BC = mul(s->B, s->C);
    s->ACH = mul(mul(s->A, s->C), sub(s->A, s->C));
    s->divisor = mul(s->ACH, sub(s->BC, s->AD));
    s->solvable = P(replace_zeros)(m, &s->divisor);
}

/* Afterwards AD, BC and A hold the three deltas, and m2 = B d + D e. */
ALWAYS_INLINE void P(locate)(System *s, Modulus m) {
    Number G = sub(s->BC, s->AD), over_ACH = mul(s->divisor, G), over_G = mul(s->divisor, s->ACH);
    Number minus_over_AC = mul(over_ACH, sub(s->C, s->A));
    Number u = mul(s->AD, minus_over_AC), v = mul(s->BC, minus_over_AC);
    Number scale = mul(mul(sub(sub(G, G), s->ACH), over_G), over_G);
    s->BC = P(half)(m, add(v, mul(mul(G, s->A), over_ACH)));
    s->AD = sub(u, s->BC);
    s->A = sub(v, s->BC);
    s->B = mul(scale, s->B);
    s->D = mul(scale, s->D);
}

ALWAYS_INLINE void P(finish)(const TripleBatch *batch, size_t word, const TriplePlan *plan,
                             Modulus m, P(Cubic) cubic, const System *s) {
    const size_t at = 4 * word, stride = batch->stride;
    const Words unit = words_splat(1);
    const Triple y = P(load)(m, batch->triples + at, stride);
    Words deltas[3] = {P(to_integer)(m, s->AD), P(to_integer)(m, s->BC), P(to_integer)(m, s->A)};
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++) /* with 0 as p */
        deltas[i] = words_min(deltas[i] - unit, m.p - unit) + unit;
    Words located = s->solvable;
    if (plan->ordered)
        located &= words_less(deltas[0], deltas[1]) & words_less(deltas[1], deltas[2]) &
                   ~words_less(words_splat(plan->n), deltas[2]);

    Vector m2;
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++)
        m2.c[i] = P(sum_of_two)(m, s->B, y.d.c[i], s->D, y.e.c[i]);
    Vector gamma_m2 = P(times_gamma)(m, cubic, m2);
    const Number square = mul(s->BC, s->BC);
    const Words decoded = located | y.constant;
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++) {
        Words m2_alpha2 = P(to_symbol)(m, P(sum_of_two)(m, s->BC, m2.c[i], square, gamma_m2.c[i]));
        Words y2 = words_load(batch->triples + (3 + i) * stride + at);
        words_store(batch->messages + i * stride + at,
                    mod_sub(m, y2, m2_alpha2 & located) & decoded);
        words_store(batch->messages + (3 + i) * stride + at, P(to_symbol)(m, m2.c[i]) & located);
        if (batch->deltas)
            words_store(batch->deltas + i * stride + at, deltas[i] & located);
    }
    words_store_bytes(batch->statuses + word,
                      (words_splat(INSDEL_UNDECODABLE) & y.in_field & ~decoded) |
                          (words_splat(INSDEL_BAD_ARGUMENT) & ~y.in_field));
}

ALWAYS_INLINE void P(decode_with)(const TripleBatch *batch, const TriplePlan *plan,
                                  bool is_simple) {
    const Modulus m = modulus_load(&plan->prime);
    const P(Cubic) cubic = {{P(constant)(m, plan->cubic[0]), P(constant)(m, plan->cubic[1]),
                             P(constant)(m, plan->cubic[2])},
                            is_simple};
    System systems[PRIME_RUN / WORD_LANES];
    for (size_t first = 0; first < batch->count; first += PRIME_RUN) {
        const size_t vectors = min_u64(PRIME_RUN, batch->count - first) / WORD_LANES;
        for (size_t i = 0; i < vectors; i++)
            P(relate)
        (&systems[i], m, cubic,
         P(load)(m, batch->triples + 4 * (first + i * WORD_LANES), batch->stride));
        Number product = P(one)(m);
        for (size_t i = 0; i < vectors; i++) {
            P(multiply_out)(&systems[i], m);
            systems[i].earlier = product;
            product = mul(product, systems[i].divisor);
        }
        Number inverse = P(power)(m, product, plan->prime.p - 2);
        for (size_t i = vectors; i--;) {
            Number divisor = systems[i].divisor;
            systems[i].divisor = mul(inverse, systems[i].earlier);
            inverse = mul(inverse, divisor);
        }
        for (size_t i = 0; i < vectors; i++)
            P(locate)(&systems[i], m);
        for (size_t i = 0; i < vectors; i++)
            P(finish)(batch, first + i * WORD_LANES, plan, m, cubic, &systems[i]);
    }
}

static void P(decode)(const TripleBatch *batch, const TriplePlan *plan) {
    if (plan->cubic[1] == plan->prime.p - plan->prime.one && plan->cubic[2] == 0)
        P(decode_with)(batch, plan, true);
    else
        P(decode_with)(batch, plan, false);
}

#undef Number
#undef Vector
#undef Triple
#undef System
#undef add
#undef sub
#undef mul
#undef PRIME_RUN
#undef P
