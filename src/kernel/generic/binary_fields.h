/* GF(2^8) and GF(2^16) under one set of names. A Plain is LANES integers as they stand in memory;
 * `from` and `to` convert between those and elements. */
#ifndef INSDEL_KERNEL_BINARY_FIELDS_H
#define INSDEL_KERNEL_BINARY_FIELDS_H

ALWAYS_INLINE Bytes bytes_load(const uint8_t *from) {
    Bytes a;
    memcpy(&a, from, LANES);
    return a;
}
ALWAYS_INLINE void bytes_store(uint8_t *to, Bytes a) { memcpy(to, &a, LANES); }

/* ---- GF(2^8) ---- */

typedef Bytes Gf8Plain;
typedef Map Gf8Map;

ALWAYS_INLINE Bytes gf8_load(const uint8_t *from) { return bytes_load(from); }
ALWAYS_INLINE void gf8_store(uint8_t *to, Bytes a) { bytes_store(to, a); }
ALWAYS_INLINE Bytes gf8_splat(uint32_t a) { return bytes_splat((uint8_t)a); }
ALWAYS_INLINE Bytes gf8_xor(Bytes a, Bytes b) { return a ^ b; }
ALWAYS_INLINE Bytes gf8_keep(Bytes a, Bytes mask) { return a & mask; }
ALWAYS_INLINE Bytes gf8_any_bits(Bytes a) { return a; }
ALWAYS_INLINE Bytes gf8_less(Bytes a, Bytes b) { return bytes_less(a, b); }
ALWAYS_INLINE Gf8Entry gf8_plan_entry(const TriplePlan *plan) {
    return gf8_entry(&plan->enter.part[0][0]);
}
ALWAYS_INLINE Map gf8_plan_exit(const TriplePlan *plan) {
    return gf8_exit(&plan->leave.part[0][0]);
}
ALWAYS_INLINE Map gf8_scale_load(const Scale *scale) { return map_load(&scale->byte); }
ALWAYS_INLINE Bytes gf8_map_apply(const Map *map, Bytes a) { return map_apply(map, a); }

/* ---- GF(2^16): low + high y, with y^2 = y + nu ---- */

typedef struct {
    Bytes low, high;
} Gf16Plain;

typedef struct {
    Map part[2][2];
} Gf16Map;

typedef struct {
    Gf8 low, high;
} Gf16;

typedef struct {
    Gf8Factor low, high, sum;
} Gf16Factor;

ALWAYS_INLINE Gf16Plain gf16_load(const uint8_t *from) {
    Gf16Plain a = {bytes_load(from), bytes_load(from + LANES)};
    bytes_unzip(&a.low, &a.high);
    return a;
}
ALWAYS_INLINE void gf16_store(uint8_t *to, Gf16Plain a) {
    bytes_zip(&a.low, &a.high);
    bytes_store(to, a.low);
    bytes_store(to + LANES, a.high);
}
ALWAYS_INLINE Gf16Plain gf16_splat(uint32_t a) {
    return (Gf16Plain){gf8_splat(a), gf8_splat(a >> 8)};
}
ALWAYS_INLINE Gf16Plain gf16_xor(Gf16Plain a, Gf16Plain b) {
    return (Gf16Plain){a.low ^ b.low, a.high ^ b.high};
}
ALWAYS_INLINE Gf16Plain gf16_keep(Gf16Plain a, Bytes mask) {
    return (Gf16Plain){a.low & mask, a.high & mask};
}
ALWAYS_INLINE Bytes gf16_any_bits(Gf16Plain a) { return a.low | a.high; }
ALWAYS_INLINE Bytes gf16_less(Gf16Plain a, Gf16Plain b) {
    return bytes_less(a.high, b.high) | (bytes_equal(a.high, b.high) & bytes_less(a.low, b.low));
}

ALWAYS_INLINE Gf16Map gf16_map_load(const WordMap *map) {
    return (Gf16Map){{{map_load(&map->part[0][0]), map_load(&map->part[0][1])},
                      {map_load(&map->part[1][0]), map_load(&map->part[1][1])}}};
}
ALWAYS_INLINE Gf16Map gf16_scale_load(const Scale *scale) { return gf16_map_load(&scale->word); }
ALWAYS_INLINE Gf16Plain gf16_map_apply(const Gf16Map *map, Gf16Plain a) {
    return (Gf16Plain){map_apply(&map->part[0][0], a.low) ^ map_apply(&map->part[0][1], a.high),
                       map_apply(&map->part[1][0], a.low) ^ map_apply(&map->part[1][1], a.high)};
}

ALWAYS_INLINE Gf16 gf16_from(Gf16Plain a) { return (Gf16){gf8_from(a.low), gf8_from(a.high)}; }
ALWAYS_INLINE Gf16Plain gf16_to(Gf16 a) { return (Gf16Plain){gf8_to(a.low), gf8_to(a.high)}; }

typedef Gf16Map Gf16Entry;

ALWAYS_INLINE Gf16Map gf16_plan_entry(const TriplePlan *plan) {
    return gf16_map_load(&plan->enter);
}
ALWAYS_INLINE Gf16Map gf16_plan_exit(const TriplePlan *plan) { return gf16_map_load(&plan->leave); }
ALWAYS_INLINE Gf16 gf16_enter(const Gf16Map *entry, Gf16Plain a) {
    return gf16_from(gf16_map_apply(entry, a));
}
ALWAYS_INLINE Gf16Plain gf16_leave(const Gf16Map *exit, Gf16 a) {
    return gf16_map_apply(exit, gf16_to(a));
}

ALWAYS_INLINE Gf16 gf16_add(Gf16 a, Gf16 b) {
    return (Gf16){gf8_add(a.low, b.low), gf8_add(a.high, b.high)};
}
ALWAYS_INLINE Gf16Factor gf16_factor(Gf16 a) {
    return (Gf16Factor){gf8_factor(a.low), gf8_factor(a.high), gf8_factor(gf8_add(a.low, a.high))};
}
ALWAYS_INLINE Gf16 gf16_mul(Gf16Factor a, Gf16Factor b) {
    Gf8 low = gf8_mul(a.low, b.low);
    return (Gf16){gf8_add(low, gf8_times_nu(gf8_mul(a.high, b.high))),
                  gf8_add(low, gf8_mul(a.sum, b.sum))};
}
ALWAYS_INLINE Gf16Factor gf16_inverse(Gf16 a) {
    Gf16Factor parts = gf16_factor(a);
    Gf8 norm = gf8_add(gf8_mul(parts.low, parts.sum), gf8_times_nu(gf8_square(a.high)));
    Gf8Factor over = gf8_inverse(norm);
    return gf16_factor((Gf16){gf8_mul(parts.sum, over), gf8_mul(parts.high, over)});
}
ALWAYS_INLINE Gf16 gf16_square(Gf16 a) {
    Gf8 high = gf8_square(a.high);
    return (Gf16){gf8_add(gf8_square(a.low), gf8_times_nu(high)), high};
}
ALWAYS_INLINE Gf16 gf16_sqrt(Gf16 a) {
    return (Gf16){gf8_sqrt(gf8_add(a.low, gf8_times_nu(a.high))), gf8_sqrt(a.high)};
}

#endif
