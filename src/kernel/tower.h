/*
 * The fields that kernels and streams compute in, whatever modulus a code names:
 *   GF(2^8)  = GF(2)[x] / 0x11B, which GFNI multiplies in one instruction;
 *   GF(2^16) = GF(2^8)[y] / (y^2 + y + 0x20), where low + high y is the integer low + 256 high.
 */
#ifndef INSDEL_TOWER_H
#define INSDEL_TOWER_H

#include "base/base.h"

#define TOWER_NU 0x20

/* A GF(2)-linear map on bytes, in the forms that the instruction sets want. */
typedef struct {
    uint64_t matrix;           /* for GFNI */
    uint8_t low[16], high[16]; /* the images of the two nibbles */
} ByteMap;

/* The same on 16 bits: part[to][from], low byte first. A map on bytes uses part[0][0] alone. */
typedef struct {
    ByteMap part[2][2];
} WordMap;

/* The same on pairs of nibbles: part[to][from]. */
typedef struct {
    uint8_t part[2][2][16];
} NibbleMap;

/* GF(2^8) as GF(16)[z] / (z^2 + z + lambda), so that every table fits a byte shuffle. */
typedef struct {
    uint8_t log[16], inverse_log[16]; /* of zero: 0xF0, which a shuffle turns back into zero */
    uint8_t exp[16], lambda_exp[16], lambda_square[16];
    NibbleMap from_byte, square, sqrt, times_nu;
    ByteMap to_byte;
} NibbleTables;

typedef struct {
    uint16_t log[256]; /* to base 3; of zero: 510, from where exp is zero */
    uint8_t exp[1024];
    ByteMap times[256], sqrt;
    NibbleTables nibbles;
} TowerTables;

/* Constant once isd_tower_init has returned, which choosing a kernel sees to. */
extern TowerTables isd_tower;
void isd_tower_init(void);

/* From the images of the 8 or 16 bits. */
ByteMap isd_byte_map(const uint8_t images[8]);
WordMap isd_word_map(const uint16_t images[16]);

static inline uint8_t byte_map_at(const ByteMap *map, uint8_t a) {
    return map->low[a & 15] ^ map->high[a >> 4];
}

static inline uint16_t word_map_at(const WordMap *map, uint16_t a) {
    uint8_t low = (uint8_t)a, high = (uint8_t)(a >> 8);
    return (uint16_t)((byte_map_at(&map->part[0][0], low) ^ byte_map_at(&map->part[0][1], high)) |
                      (byte_map_at(&map->part[1][0], low) ^ byte_map_at(&map->part[1][1], high))
                          << 8);
}

static inline uint8_t byte_mul(uint8_t a, uint8_t b) {
    return isd_tower.exp[isd_tower.log[a] + isd_tower.log[b]];
}

static inline uint8_t byte_inverse(uint8_t a) {
    return a ? isd_tower.exp[255 - isd_tower.log[a]] : 0;
}

static inline uint16_t word_mul(uint16_t a, uint16_t b) {
    uint8_t low = byte_mul((uint8_t)a, (uint8_t)b);
    uint8_t high = byte_mul((uint8_t)(a >> 8), (uint8_t)(b >> 8));
    uint8_t sum = byte_mul((uint8_t)(a ^ a >> 8), (uint8_t)(b ^ b >> 8));
    return (uint16_t)((low ^ byte_mul(high, TOWER_NU)) | (sum ^ low) << 8);
}

/* The conjugate over the norm. */
static inline uint16_t word_inverse(uint16_t a) {
    const uint8_t low = (uint8_t)a, high = (uint8_t)(a >> 8);
    const uint8_t over =
        byte_inverse(byte_mul(low, low ^ high) ^ byte_mul(byte_mul(high, high), TOWER_NU));
    return (uint16_t)(byte_mul(low ^ high, over) | byte_mul(high, over) << 8);
}

/* The isomorphism from GF(2)[x] / modulus, of degree 8 or 16, and its inverse. */
void isd_tower_isomorphism(WordMap *enter, WordMap *leave, const uint64_t *modulus,
                           unsigned degree);

#endif
