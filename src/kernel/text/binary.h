/* Batches in characteristic 2. Included once for each field, with GF and GF_TYPE naming it. The
 * formulas are those of decode/triple.c, which is easier to read first. */

#define Element GF_TYPE()
#define Factor GF_TYPE(Factor)
#define Plain GF_TYPE(Plain)
#define Linear GF_TYPE(Map)
#define Vector GF_TYPE(Vector)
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

/* The cross product of a and b = gamma a. */
ALWAYS_INLINE Vector GF(normal)(const Factor *cubic, Vector a, Vector b) {
    if (!cubic)
        return GF(vector)(add(GF(square)(a.c[1]), mul(a.f[2], b.f[1])),
                          add(GF(square)(a.c[2]), mul(a.f[0], a.f[1])),
                          GF(sum_of_two)(a.f[0], b.f[1], a.f[1], a.f[2]));
    return GF(vector)(GF(sum_of_two)(a.f[1], b.f[2], a.f[2], b.f[1]),
                      GF(sum_of_two)(a.f[2], b.f[0], a.f[0], b.f[2]),
                      GF(sum_of_two)(a.f[0], b.f[1], a.f[1], b.f[0]));
}

ALWAYS_INLINE Element GF(dot)(Vector a, Vector b) {
    return add(GF(sum_of_two)(a.f[0], b.f[0], a.f[1], b.f[1]), mul(a.f[2], b.f[2]));
}

/* s a + t b */
ALWAYS_INLINE Vector GF(mix)(Factor s, Vector a, Factor t, Vector b) {
    return GF(vector)(GF(sum_of_two)(s, a.f[0], t, b.f[0]), GF(sum_of_two)(s, a.f[1], t, b.f[1]),
                      GF(sum_of_two)(s, a.f[2], t, b.f[2]));
}

ALWAYS_INLINE Bytes GF(nonzero)(Plain a) {
    return (Bytes)~bytes_equal(GF(any_bits)(a), bytes_splat(0));
}

ALWAYS_INLINE void GF(decode_with)(const Factor *cubic, TripleBatch batch, const TriplePlan *plan) {
    const Linear enter = GF(map_load)(&plan->enter), leave = GF(map_load)(&plan->leave);
    const Plain n = GF(splat)(plan->n);
    const bool ordered = plan->ordered;
    const size_t stride = batch.stride;
#define ENTER(plain) GF(from)(GF(map_apply)(&enter, plain))
#define LEAVE(element) GF(map_apply)(&leave, GF(to)(element))
    for (size_t word = 0; word < batch.count; word += LANES) {
        size_t at = word * ELEMENT_BYTES;
        Plain y2[3];
        Element d_parts[3], e_parts[3];
        Bytes differences = bytes_splat(0);
#pragma GCC unroll 3
        for (size_t i = 0; i < 3; i++) {
            const uint8_t *y = batch.triples + i * stride + at;
            y2[i] = GF(load)(y + 3 * stride);
            Plain d = GF(xor)(GF(load)(y), y2[i]), e = GF(xor)(y2[i], GF(load)(y + 6 * stride));
            differences |= GF(any_bits)(d) | GF(any_bits)(e);
            d_parts[i] = ENTER(d);
            e_parts[i] = ENTER(e);
        }
        Vector d = GF(vector)(d_parts[0], d_parts[1], d_parts[2]);
        Vector e = GF(vector)(e_parts[0], e_parts[1], e_parts[2]);
        Vector gamma_d = GF(times_gamma)(cubic, d), gamma_e = GF(times_gamma)(cubic, e);
        Vector normal_e = GF(normal)(cubic, e, gamma_e);
        Element A = GF(dot)(normal_e, gamma_d), B = GF(dot)(normal_e, d);
        Vector normal_d = GF(normal)(cubic, d, gamma_d);
        Element C = GF(dot)(normal_d, gamma_e), D = GF(dot)(normal_d, e);

        /* The inverse of zero is zero, so every degenerate case ends with delta2 = 0. */
        Factor product12 = factor(mul(factor(C), GF(inverse)(D)));
        Factor product23 = factor(mul(factor(A), GF(inverse)(B)));
        Factor ratio = factor(mul(factor(add(B, D)), GF(inverse)(add(A, C))));
        Element delta2 = GF(sqrt)(mul(factor(mul(product12, product23)), ratio));
        Factor over_delta2 = GF(inverse)(delta2);
        Element delta1 = mul(product12, over_delta2), delta3 = mul(product23, over_delta2);

        Factor span = factor(add(delta1, delta3));
        Element s = mul(factor(delta1), GF(inverse)(mul(span, factor(add(delta1, delta2)))));
        Element t = mul(factor(delta3), GF(inverse)(mul(span, factor(add(delta2, delta3)))));
        Vector m2 = GF(mix)(factor(s), d, factor(t), e);
        Vector m2_alpha2 = GF(mix)(factor(delta2), m2, over_delta2, GF(times_gamma)(cubic, m2));

        Plain deltas[3] = {LEAVE(delta1), LEAVE(delta2), LEAVE(delta3)};
        Bytes located = ordered ? GF(less)(deltas[0], deltas[1]) & GF(less)(deltas[1], deltas[2]) &
                                      (Bytes)~GF(less)(n, deltas[2])
                                : GF(nonzero)(GF(to)(s)) & GF(nonzero)(GF(to)(t));
        /* A constant codeword has come out as (y2, 0) with no help. */
        Bytes decoded = located | bytes_equal(differences, bytes_splat(0));
        bytes_store(batch.statuses + word, (Bytes)~decoded & bytes_splat(INSDEL_UNDECODABLE));
#pragma GCC unroll 3
        for (size_t i = 0; i < 3; i++) {
            uint8_t *message = batch.messages + i * stride + at;
            GF(store)(message, GF(keep)(GF(xor)(y2[i], LEAVE(m2_alpha2.c[i])), decoded));
            GF(store)(message + 3 * stride, GF(keep)(LEAVE(m2.c[i]), decoded));
            if (batch.deltas)
                GF(store)(batch.deltas + i * stride + at, GF(keep)(deltas[i], located));
        }
    }
#undef ENTER
#undef LEAVE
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
#undef add
#undef factor
#undef mul
#undef ELEMENT_BYTES
#undef GF
#undef GF_TYPE
