/* x86 multiplies only the even 32-bit lanes, so a Wide is the even lanes, then the odd ones. */
#ifndef INSDEL_SIMD_X86_PRODUCTS_H
#define INSDEL_SIMD_X86_PRODUCTS_H

ALWAYS_INLINE Wide wide_mul(Words a, Words b) {
    return (Wide){longs_mul_low((Longs)a, (Longs)b), longs_mul_low((Longs)a >> 32, (Longs)b >> 32)};
}

ALWAYS_INLINE Wide wide_mul_low(Wide a, Words splat) {
    return (Wide){longs_mul_low(a.first, (Longs)splat), longs_mul_low(a.second, (Longs)splat)};
}

#endif
