/* The conversions of GF(2^8), where an element is simply its byte. */
#ifndef INSDEL_SIMD_BYTE_ELEMENTS_H
#define INSDEL_SIMD_BYTE_ELEMENTS_H

typedef Bytes Gf8;

ALWAYS_INLINE Gf8 gf8_from(Bytes a) { return a; }
ALWAYS_INLINE Bytes gf8_to(Gf8 a) { return a; }
ALWAYS_INLINE Gf8 gf8_add(Gf8 a, Gf8 b) { return a ^ b; }
ALWAYS_INLINE Gf8 gf8_sqrt(Gf8 a) {
    Map sqrt = map_load(&isd_tower.sqrt);
    return map_apply(&sqrt, a);
}

/* Entering is a map and then gf8_from, in one step. Leaving is gf8_to and then a map. */
typedef Map Gf8Entry;
ALWAYS_INLINE Gf8Entry gf8_entry(const ByteMap *map) { return map_load(map); }
ALWAYS_INLINE Gf8 gf8_enter(const Gf8Entry *entry, Bytes a) { return map_apply(entry, a); }
ALWAYS_INLINE Map gf8_exit(const ByteMap *map) { return map_load(map); }
ALWAYS_INLINE Bytes gf8_leave(const Map *exit, Gf8 a) { return map_apply(exit, a); }

#endif
