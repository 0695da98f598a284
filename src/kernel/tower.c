#include "kernel/tower.h"

#include <pthread.h>

TowerTables isd_tower;

ByteMap isd_byte_map(const uint8_t images[8]) {
    ByteMap map = {0};
    for (unsigned bit = 0; bit < 4; bit++)
        for (unsigned below = 0; below < 1U << bit; below++) {
            map.low[1U << bit | below] = map.low[below] ^ images[bit];
            map.high[1U << bit | below] = map.high[below] ^ images[bit + 4];
        }
    /* GFNI wants the row of output bit i in byte 7 - i. The product gathers a bit of each byte. */
    uint64_t columns = load_le(images, 8);
    for (unsigned bit = 0; bit < 8; bit++) {
        uint64_t row = (columns >> bit & 0x0101010101010101U) * 0x0102040810204080U >> 56;
        map.matrix |= row << 8 * (7 - bit);
    }
    return map;
}

WordMap isd_word_map(const uint16_t images[16]) {
    WordMap map;
    for (int to = 0; to < 2; to++)
        for (int from = 0; from < 2; from++) {
            uint8_t bytes[8];
            for (int bit = 0; bit < 8; bit++)
                bytes[bit] = (uint8_t)(images[8 * from + bit] >> 8 * to);
            map.part[to][from] = isd_byte_map(bytes);
        }
    return map;
}

void isd_tower_isomorphism(WordMap *enter, WordMap *leave, const uint64_t *modulus,
                           unsigned degree) {
    /* x goes to a root of the modulus. */
    uint16_t powers[17] = {1};
    for (uint16_t root = 2, value = 1; value; root++) {
        value = (uint16_t)modulus[0];
        for (unsigned i = 1; i <= degree; i++) {
            powers[i] = word_mul(powers[i - 1], root);
            value ^= modulus[i] ? powers[i] : 0;
        }
    }
    powers[degree] = 0;
    *enter = isd_word_map(powers);

    uint16_t preimages[16] = {0}, image = 0;
    for (unsigned step = 1; step < 1U << degree; step++) { /* in Gray code order */
        image ^= powers[__builtin_ctz(step)];
        if ((image & (image - 1)) == 0)
            preimages[__builtin_ctz(image | 0x8000U)] = (uint16_t)(step ^ step >> 1);
    }
    *leave = isd_word_map(preimages);
}

static uint8_t byte_square(uint8_t a) { return byte_mul(a, a); }
static uint8_t byte_times_nu(uint8_t a) { return byte_mul(a, TOWER_NU); }
static uint8_t byte_sqrt(uint8_t a) {
    for (int i = 0; i < 7; i++)
        a = byte_square(a);
    return a;
}

typedef struct {
    uint8_t to_byte[256], from_byte[256];
} NibbleBasis;

/* With no function, the map from a byte's own nibbles into the basis. */
static NibbleMap nibble_map(const NibbleBasis *basis, uint8_t (*function)(uint8_t)) {
    NibbleMap map;
    for (int from = 0; from < 2; from++)
        for (int nibble = 0; nibble < 16; nibble++) {
            uint8_t a = (uint8_t)(nibble << 4 * from);
            uint8_t image = basis->from_byte[function ? function(basis->to_byte[a]) : a];
            map.part[0][from][nibble] = image & 15;
            map.part[1][from][nibble] = image >> 4;
        }
    return map;
}

static void build_nibble_tables(NibbleTables *tables) {
    /* The powers of 3^17 are the subfield GF(16). Any z outside it whose z^2 + z is inside will
     * do; z^16 = z + 1 says just that. */
    uint8_t z = 2, images[8];
    while (byte_square(byte_square(byte_square(byte_square(z)))) != (z ^ 1))
        z++;
    for (size_t bit = 0; bit < 4; bit++) {
        images[bit] = isd_tower.exp[17 * bit];
        images[bit + 4] = byte_mul(images[bit], z);
    }
    tables->to_byte = isd_byte_map(images);
    NibbleBasis basis;
    for (int a = 0; a < 256; a++) {
        basis.to_byte[a] = byte_map_at(&tables->to_byte, (uint8_t)a);
        basis.from_byte[basis.to_byte[a]] = (uint8_t)a;
    }

    uint8_t lambda = byte_square(z) ^ z;
    tables->log[0] = tables->inverse_log[0] = 0xF0;
    for (size_t log = 0; log < 15; log++) {
        uint8_t power = isd_tower.exp[17 * log], nibble = basis.from_byte[power];
        tables->log[nibble] = (uint8_t)log;
        tables->inverse_log[nibble] = (uint8_t)((15 - log) % 15);
        tables->exp[log] = nibble;
        tables->lambda_exp[log] = basis.from_byte[byte_mul(lambda, power)];
        tables->lambda_square[nibble] = basis.from_byte[byte_mul(lambda, byte_square(power))];
    }
    tables->from_byte = nibble_map(&basis, NULL);
    tables->square = nibble_map(&basis, byte_square);
    tables->sqrt = nibble_map(&basis, byte_sqrt);
    tables->times_nu = nibble_map(&basis, byte_times_nu);
}

static void build_tables(void) {
    isd_tower.log[0] = 510;
    for (unsigned log = 0, power = 1; log < 255; log++) {
        isd_tower.exp[log] = isd_tower.exp[log + 255] = (uint8_t)power;
        isd_tower.log[power] = (uint16_t)log;
        power ^= power << 1 ^ (power & 0x80 ? 0x11B : 0);
    }
    uint8_t images[8];
    for (int factor = 0; factor < 256; factor++) {
        for (int bit = 0; bit < 8; bit++)
            images[bit] = byte_mul((uint8_t)factor, (uint8_t)(1 << bit));
        isd_tower.times[factor] = isd_byte_map(images);
    }
    for (int bit = 0; bit < 8; bit++)
        images[bit] = byte_sqrt((uint8_t)(1 << bit));
    isd_tower.sqrt = isd_byte_map(images);
    build_nibble_tables(&isd_tower.nibbles);
}

void isd_tower_init(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, build_tables);
}
