/*
 * The vector kernels. Their text stands once, in text/; each instruction set supplies a few
 * primitives in simd/ and compiles that text. Unless a function says otherwise, its `count` is a
 * multiple of KERNEL_BLOCK. No pointer needs alignment.
 */
#ifndef INSDEL_KERNEL_H
#define INSDEL_KERNEL_H

#include "kernel/tower.h"

#define KERNEL_BLOCK ((size_t)64)

/* An odd prime below 2^31, with the constants of Montgomery's multiplication for R = 2^32. */
typedef struct {
    uint32_t p, inverse, one; /* p, 1/p mod R, R mod p */
} Prime;

static inline uint32_t to_montgomery(uint32_t p, uint64_t a) { return (uint32_t)((a << 32) % p); }

/* What a kernel knows of a construction. */
typedef struct {
    /* With `ordered`, delta is the position, and a triple needs delta1 < delta2 < delta3 <= n.
     * Without, any distinct deltas pass. Over a prime field delta = 0 is reported as p. */
    bool ordered;
    uint32_t n;
    uint32_t cubic[3];    /* in the tower; for a prime, negated and in Montgomery's form */
    WordMap enter, leave; /* between the code's field and the tower */
    Prime prime;
} TriplePlan;

/* Each fills in the field and the cubic. */
void isd_plan_binary(TriplePlan *plan, const uint64_t *modulus, unsigned degree,
                     const uint64_t cubic[3]);
void isd_plan_prime(TriplePlan *plan, uint32_t p, const uint64_t cubic[3]);

/* Planes as in the public batch calls, with the stride in bytes. `deltas` may be NULL. */
typedef struct {
    uint8_t *messages, *deltas, *statuses;
    const uint8_t *triples;
    size_t count, stride;
} TripleBatch;

typedef void (*DecodeFn)(const TripleBatch *batch, const TriplePlan *plan);

/* A constant to multiply by. */
typedef union {
    ByteMap byte;
    WordMap word;
    struct {
        Prime prime;
        uint32_t montgomery;
    };
} Scale;

/* out = base + a x + b y, on planes of `count` elements. `out` may be `base`. */
typedef void (*CombineFn)(uint8_t *out, const uint8_t *base, const Scale *a, const uint8_t *x,
                          const Scale *b, const uint8_t *y, size_t count);

typedef struct {
    const char *name;
    DecodeFn decode_gf8, decode_gf16, decode_prime;
    CombineFn combine_gf8, combine_gf16, combine_prime;
} Kernel;

extern const Kernel isd_kernel_portable, isd_kernel_avx2, isd_kernel_avx512, isd_kernel_neon;

/* The fastest kernel here, or the one that INSDEL_KERNEL names. */
insdel_status isd_kernel_choose(const Kernel **kernel, insdel_error *error);

#endif
