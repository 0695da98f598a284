/* Batches in characteristic 2. Included once for each field, with GF and GF_TYPE naming it. The
 * formulas are those of decode/triple.c, which is easier to read first. */

#define Element GF_TYPE()
#define Factor GF_TYPE(Factor)
#define Plain GF_TYPE(Plain)
#define Linear GF_TYPE(Map)
#define Vector GF_TYPE(Vector)
#define Entry GF_TYPE(Entry)
#define State GF_TYPE(State)
#define add GF(add)
#define factor GF(factor)
#define mul GF(mul)
#define ELEMENT_BYTES (sizeof(Plain) / LANES)

/* A symbol, with its coordinates both as elements and as factors. What goes unused costs nothing.
 */
typedef struct {
    Element c[3];
    Factor f[3];
} Vector;

ALWAYS_INLINE Vector GF(vector)(Element c0, Element c1, Element c2) {
    return (Vector){{c0, c1, c2}, {factor(c0), factor(c1), factor(c2)}};
}

/* A NULL cubic is the default, gamma^3 = gamma + 1, which needs no products. */
ALWAYS_INLINE Vector GF(times_gamma)(const Factor *cubic, Vector a) {
    if (!cubic)
        return GF(vector)(a.c[2], add(a.c[0], a.c[2]), a.c[1]);
    return GF(vector)(mul(cubic[0], a.f[2]), add(a.c[0], mul(cubic[1], a.f[2])),
                      add(a.c[1], mul(cubic[2], a.f[2])));
}

ALWAYS_INLINE Element GF(sum_of_two)(Factor a, Factor b, Factor c, Factor d) {
    return add(mul(a, b), mul(c, d));
}

/* The cross product of a and gamma a. */
ALWAYS_INLINE Vector GF(normal)(const Factor *cubic, Vector a) {
    if (!cubic) {
        Element outer = mul(a.f[0], a.f[2]), square2 = GF(square)(a.c[2]);
        return GF(vector)(add(add(GF(square)(a.c[1]), square2), outer),
                          add(square2, mul(a.f[0], a.f[1])),
                          add(add(GF(square)(a.c[0]), outer), mul(a.f[1], a.f[2])));
    }
    Vector b = GF(times_gamma)(cubic, a);
    return GF(vector)(GF(sum_of_two)(a.f[1], b.f[2], a.f[2], b.f[1]),
                      GF(sum_of_two)(a.f[2], b.f[0], a.f[0], b.f[2]),
                      GF(sum_of_two)(a.f[0], b.f[1], a.f[1], b.f[0]));
}

ALWAYS_INLINE Element GF(dot)(Vector a, Vector b) {
    return add(GF(sum_of_two)(a.f[0], b.f[0], a.f[1], b.f[1]), mul(a.f[2], b.f[2]));
}

/* s a + t b */
ALWAYS_INLINE Vector GF(mix)(Factor s, const Factor a[3], Factor t, const Factor b[3]) {
    return GF(vector)(GF(sum_of_two)(s, a[0], t, b[0]), GF(sum_of_two)(s, a[1], t, b[1]),
                      GF(sum_of_two)(s, a[2], t, b[2]));
}

ALWAYS_INLINE Bytes GF(nonzero)(Plain a) {
    return (Bytes)~bytes_equal(GF(any_bits)(a), bytes_splat(0));
}

/* One vector of words on its way through the steps below. The inverse of zero is zero, so every
 * degenerate case ends with scale = 0. */
typedef struct {
    Factor d[3], e[3];
    Bytes constant;
    Element A, B, C, D, AD, BC, scale;
    Factor H, ACK, BDH, over_S, delta2, partner2;
    Factor of_d, of_e; /* B and D, then times the scale: m2 = of_d d + of_e e */
    Plain deltas[3];
} State;

ALWAYS_INLINE void GF(relate)(State *s, const Factor *cubic, const Entry *entry,
                              const uint8_t *planes, size_t stride) {
    Element d_parts[3], e_parts[3];
    Bytes differences = bytes_splat(0);
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++) {
        const uint8_t *y = planes + i * stride;
        Plain y2 = GF(load)(y + 3 * stride);
        Plain d = GF(xor)(GF(load)(y), y2), e = GF(xor)(y2, GF(load)(y + 6 * stride));
        differences |= GF(any_bits)(d) | GF(any_bits)(e);
        d_parts[i] = GF(enter)(entry, d);
        e_parts[i] = GF(enter)(entry, e);
    }
    s->constant = bytes_equal(differences, bytes_splat(0));
    Vector d = GF(vector)(d_parts[0], d_parts[1], d_parts[2]);
    Vector e = GF(vector)(e_parts[0], e_parts[1], e_parts[2]);
    for (size_t i = 0; i < 3; i++) {
        s->d[i] = d.f[i];
        s->e[i] = e.f[i];
    }
    Vector normal_e = GF(normal)(cubic, e), normal_d = GF(normal)(cubic, d);
    s->A = GF(dot)(normal_e, GF(times_gamma)(cubic, d));
    s->B = GF(dot)(normal_e, d);
    s->C = GF(dot)(normal_d, GF(times_gamma)(cubic, e));
    s->D = GF(dot)(normal_d, e);
}

ALWAYS_INLINE void GF(multiply_out)(State *s) {
    Factor A = factor(s->A), B = factor(s->B), C = factor(s->C), D = factor(s->D);
    s->of_d = B;
    s->of_e = D;
    s->H = factor(add(s->A, s->C));
    s->AD = mul(A, D);
    s->BC = mul(B, C);
    s->ACK = factor(mul(factor(mul(A, C)), factor(add(s->B, s->D))));
    s->BDH = factor(mul(factor(mul(B, D)), s->H));
}

ALWAYS_INLINE void GF(take_root)(State *s) {
    Element S = GF(sqrt)(mul(s->ACK, s->BDH));
    s->over_S = GF(inverse)(S);
    s->scale = mul(factor(S), GF(inverse)(GF(square)(add(s->AD, s->BC))));
}

ALWAYS_INLINE void GF(locate)(State *s, const Linear *exit) {
    Factor H_over_S = factor(mul(s->H, s->over_S)), scale = factor(s->scale);
    Element delta2 = mul(s->ACK, s->over_S);
    s->deltas[0] = GF(leave)(exit, mul(factor(s->BC), H_over_S));
    s->deltas[1] = GF(leave)(exit, delta2);
    s->deltas[2] = GF(leave)(exit, mul(factor(s->AD), H_over_S));
    s->delta2 = factor(delta2);
    s->partner2 = factor(mul(s->BDH, s->over_S));
    s->of_d = factor(mul(scale, s->of_d));
    s->of_e = factor(mul(scale, s->of_e));
}

ALWAYS_INLINE void GF(finish)(TripleBatch batch, size_t word, const State *s, const Factor *cubic,
                              const Linear *exit, Bytes located) {
    Vector m2 = GF(mix)(s->of_d, s->d, s->of_e, s->e);
    Vector m2_alpha2 = GF(mix)(s->delta2, m2.f, s->partner2, GF(times_gamma)(cubic, m2).f);
    /* A constant codeword has come out as (y2, 0) with no help. */
    Bytes decoded = located | s->constant;
    bytes_store(batch.statuses + word, (Bytes)~decoded & bytes_splat(INSDEL_UNDECODABLE));
#pragma GCC unroll 3
    for (size_t i = 0; i < 3; i++) {
        size_t at = i * batch.stride + word * ELEMENT_BYTES;
        Plain y2 = GF(load)(batch.triples + 3 * batch.stride + at);
        Plain m1 = GF(xor)(y2, GF(leave)(exit, m2_alpha2.c[i]));
        Plain slope = GF(leave)(exit, m2.c[i]);
        GF(store)(batch.messages + at, GF(keep)(m1, decoded));
        GF(store)(batch.messages + 3 * batch.stride + at, GF(keep)(slope, decoded));
        if (batch.deltas)
            GF(store)(batch.deltas + at, GF(keep)(s->deltas[i], located));
    }
}

/* Sixteen planes, touched in bursts, are more than the processor follows by itself. */
ALWAYS_INLINE void GF(fetch)(TripleBatch batch, size_t word) {
    for (size_t plane = 0; plane < 9; plane++)
        __builtin_prefetch(batch.triples + plane * batch.stride + word * ELEMENT_BYTES);
    for (size_t plane = 0; plane < 6; plane++)
        __builtin_prefetch(batch.messages + plane * batch.stride + word * ELEMENT_BYTES, 1);
}

/* The steps form one long chain of dependent instructions. Where a product takes many, running
 * each step over several vectors gives the processor independent work. */
ALWAYS_INLINE void GF(decode_with)(const Factor *cubic, TripleBatch batch, const TriplePlan *plan) {
    const Entry entry = GF(plan_entry)(plan);
    const Linear exit = GF(plan_exit)(plan);
    const Plain n = GF(splat)(plan->n);
    const bool ordered = plan->ordered;
    for (size_t first = 0; first < batch.count; first += IN_FLIGHT * LANES) {
        State states[IN_FLIGHT];
        size_t vectors = min_u64(IN_FLIGHT, (batch.count - first + LANES - 1) / LANES);
        const uint8_t *planes = batch.triples + first * ELEMENT_BYTES;
        for (size_t i = 0; i < vectors; i++)
            GF(relate)(&states[i], cubic, &entry, planes + i * sizeof(Plain), batch.stride);
        for (size_t i = 0; i < vectors; i++) {
            GF(multiply_out)(&states[i]);
            if (IN_FLIGHT > 1 && LANES > 1 && first + 2 * IN_FLIGHT * LANES <= batch.count)
                GF(fetch)(batch, first + (IN_FLIGHT + i) * LANES);
        }
        for (size_t i = 0; i < vectors; i++)
            GF(take_root)(&states[i]);
        for (size_t i = 0; i < vectors; i++)
            GF(locate)(&states[i], &exit);
        for (size_t i = 0; i < vectors; i++) {
            const Plain *deltas = states[i].deltas;
            Bytes located = ordered
                                ? GF(less)(deltas[0], deltas[1]) & GF(less)(deltas[1], deltas[2]) &
                                      (Bytes)~GF(less)(n, deltas[2])
                                : GF(nonzero)(GF(to)(states[i].scale));
            GF(finish)(batch, first + i * LANES, &states[i], cubic, &exit, located);
        }
    }
}

static void GF(decode)(const TripleBatch *batch, const TriplePlan *plan) {
    if (plan->cubic[0] == 1 && plan->cubic[1] == 1 && plan->cubic[2] == 0) {
        GF(decode_with)(NULL, *batch, plan);
        return;
    }
    Factor cubic[3];
    for (int i = 0; i < 3; i++)
        cubic[i] = factor(GF(from)(GF(splat)(plan->cubic[i])));
    GF(decode_with)(cubic, *batch, plan);
}

static void GF(combine)(uint8_t *out, const uint8_t *base, const Scale *a, const uint8_t *x,
                        const Scale *b, const uint8_t *y, size_t count) {
    const Linear times_a = GF(scale_load)(a), times_b = GF(scale_load)(b);
    for (size_t at = 0; at < count * ELEMENT_BYTES; at += sizeof(Plain)) {
        Plain sum = GF(xor)(GF(map_apply)(&times_a, GF(load)(x + at)),
                            GF(map_apply)(&times_b, GF(load)(y + at)));
        GF(store)(out + at, GF(xor)(sum, GF(load)(base + at)));
    }
}

#undef Element
#undef Factor
#undef Plain
#undef Linear
#undef Vector
#undef Entry
#undef State
#undef add
#undef factor
#undef mul
#undef ELEMENT_BYTES
#undef GF
#undef GF_TYPE
