/* Linear maps and GF(2^8) for instruction sets whose only table is a 16-byte shuffle. An element
 * is low + high z over GF(16), where products go through logarithms. */
#ifndef INSDEL_SIMD_NIBBLES_H
#define INSDEL_SIMD_NIBBLES_H

#define IN_FLIGHT ((size_t)8)

typedef struct {
    Bytes low, high;
} Map;

ALWAYS_INLINE Map map_load(const ByteMap *map) {
    return (Map){table_load(map->low), table_load(map->high)};
}
ALWAYS_INLINE Map map_add(Map a, Map b) { return (Map){a.low ^ b.low, a.high ^ b.high}; }
ALWAYS_INLINE Bytes map_apply(const Map *map, Bytes a) {
    return table_lookup(map->low, a & 15) ^ table_lookup(map->high, a >> 4);
}

typedef struct {
    Bytes low, high;
} Gf8;

/* The logarithms of the three parts that Karatsuba's product needs. */
typedef struct {
    Bytes low, high, sum;
} Gf8Factor;

#define NIBBLE(table, index) table_lookup(table_load(isd_tower.nibbles.table), index)

ALWAYS_INLINE Bytes nibble_row(const uint8_t row[2][16], Gf8 a) {
    return table_lookup(table_load(row[0]), a.low) ^ table_lookup(table_load(row[1]), a.high);
}
ALWAYS_INLINE Gf8 nibble_map_apply(const NibbleMap *map, Gf8 a) {
    return (Gf8){nibble_row(map->part[0], a), nibble_row(map->part[1], a)};
}

/* Modulo 15. The logarithm of zero, 0xF0, keeps its top bit through the two levels of sums that a
 * product of inverses takes, so it still looks up zero. */
ALWAYS_INLINE Bytes log_add(Bytes a, Bytes b) {
    Bytes sum = a + b;
    return bytes_min(sum, sum - 15);
}

ALWAYS_INLINE Gf8 gf8_from(Bytes a) {
    return nibble_map_apply(&isd_tower.nibbles.from_byte, (Gf8){a & 15, a >> 4});
}
ALWAYS_INLINE Bytes gf8_to(Gf8 a) {
    return NIBBLE(to_byte.low, a.low) ^ NIBBLE(to_byte.high, a.high);
}

/* A table is a vector too, so converting a map's tables folds the conversion into the map. */
typedef struct {
    Gf8 of_low, of_high;
} Gf8Entry;

ALWAYS_INLINE Gf8Entry gf8_entry(const ByteMap *map) {
    return (Gf8Entry){gf8_from(table_load(map->low)), gf8_from(table_load(map->high))};
}
ALWAYS_INLINE Gf8 gf8_enter(const Gf8Entry *entry, Bytes a) {
    return (Gf8){map_apply(&(Map){entry->of_low.low, entry->of_high.low}, a),
                 map_apply(&(Map){entry->of_low.high, entry->of_high.high}, a)};
}
ALWAYS_INLINE Map gf8_exit(const ByteMap *map) {
    Map after = map_load(map), before = map_load(&isd_tower.nibbles.to_byte);
    return (Map){map_apply(&after, before.low), map_apply(&after, before.high)};
}
ALWAYS_INLINE Bytes gf8_leave(const Map *exit, Gf8 a) {
    return table_lookup(exit->low, a.low) ^ table_lookup(exit->high, a.high);
}

ALWAYS_INLINE Gf8 gf8_add(Gf8 a, Gf8 b) { return (Gf8){a.low ^ b.low, a.high ^ b.high}; }
ALWAYS_INLINE Gf8Factor gf8_factor(Gf8 a) {
    return (Gf8Factor){NIBBLE(log, a.low), NIBBLE(log, a.high), NIBBLE(log, a.low ^ a.high)};
}
ALWAYS_INLINE Gf8 gf8_mul(Gf8Factor a, Gf8Factor b) {
    Bytes low = NIBBLE(exp, log_add(a.low, b.low));
    return (Gf8){low ^ NIBBLE(lambda_exp, log_add(a.high, b.high)),
                 low ^ NIBBLE(exp, log_add(a.sum, b.sum))};
}

/* The conjugate, (low + high) + high z, over the norm. */
ALWAYS_INLINE Gf8Factor gf8_inverse(Gf8 a) {
    Gf8Factor logs = gf8_factor(a);
    Bytes norm = NIBBLE(exp, log_add(logs.low, logs.sum)) ^ NIBBLE(lambda_square, a.high);
    Bytes over = NIBBLE(inverse_log, norm);
    return (Gf8Factor){log_add(logs.sum, over), log_add(logs.high, over), log_add(logs.low, over)};
}

/* For maps that keep GF(16) within itself. */
ALWAYS_INLINE Gf8 triangular_map_apply(const NibbleMap *map, Gf8 a) {
    return (Gf8){nibble_row(map->part[0], a), table_lookup(table_load(map->part[1][1]), a.high)};
}

ALWAYS_INLINE Gf8 gf8_square(Gf8 a) { return triangular_map_apply(&isd_tower.nibbles.square, a); }
ALWAYS_INLINE Gf8 gf8_sqrt(Gf8 a) { return triangular_map_apply(&isd_tower.nibbles.sqrt, a); }
ALWAYS_INLINE Gf8 gf8_times_nu(Gf8 a) { return nibble_map_apply(&isd_tower.nibbles.times_nu, a); }

#endif
