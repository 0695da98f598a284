/* The primitives that the compiler's vector extension gives for any width LANES. */
#ifndef INSDEL_SIMD_VECTOR_TYPES_H
#define INSDEL_SIMD_VECTOR_TYPES_H

#include "kernel/kernel.h"

#define WORD_LANES (LANES / 4)

typedef uint8_t Bytes __attribute__((vector_size(LANES)));
typedef uint32_t Words __attribute__((vector_size(LANES)));
typedef uint64_t Longs __attribute__((vector_size(LANES)));
typedef int32_t Ints __attribute__((vector_size(LANES)));
typedef float Floats __attribute__((vector_size(LANES)));

/* Each half holds the products of half the lanes; which ones is the instruction set's choice. */
typedef struct {
    Longs first, second;
} Wide;

ALWAYS_INLINE Bytes bytes_splat(uint8_t a) { return (Bytes){0} + a; }
ALWAYS_INLINE Bytes bytes_equal(Bytes a, Bytes b) { return (Bytes)(a == b); }
ALWAYS_INLINE Bytes bytes_less(Bytes a, Bytes b) { return (Bytes)(a < b); }

ALWAYS_INLINE Words words_splat(uint32_t a) { return (Words){0} + a; }
ALWAYS_INLINE Words words_equal(Words a, Words b) { return (Words)(a == b); }
ALWAYS_INLINE Words words_less(Words a, Words b) { return (Words)(a < b); }

ALWAYS_INLINE Floats floats_from(Words a) { return __builtin_convertvector((Ints)a, Floats); }
ALWAYS_INLINE Words floats_to(Floats a) { return (Words) __builtin_convertvector(a, Ints); }

ALWAYS_INLINE Wide wide_add(Wide a, Wide b) {
    return (Wide){a.first + b.first, a.second + b.second};
}
ALWAYS_INLINE Wide wide_sub(Wide a, Wide b) {
    return (Wide){a.first - b.first, a.second - b.second};
}

#endif
