#include "erasure/tables.h"

#include <pthread.h>

static ErasureField field;

static WordMap times_map(uint16_t factor) {
    uint16_t images[16];
    for (int bit = 0; bit < 16; bit++)
        images[bit] = word_mul(factor, (uint16_t)(1 << bit));
    return isd_word_map(images);
}

static void build_logarithms(void) {
    uint16_t generator = 255;
    for (size_t order = 0; order != FIELD_ORDER;) {
        WordMap times = times_map(++generator);
        uint16_t power = 1;
        for (order = 0; order == 0 || power != 1; power = word_map_at(&times, power)) {
            field.log[power] = (uint16_t)order;
            field.exp[order++] = power;
        }
    }
    field.exp[FIELD_ORDER] = 1;
}

/* The Cantor basis: v[0] = 1, and v[i] is the even root of x^2 + x = v[i - 1]. Point i is the sum
 * of the v at the set bits of i. */
static void build_points(void) {
    uint16_t *points = field.fft.points;
    for (size_t x = 0; x < FIELD_POINTS; x += 2) /* for now, a table of those roots */
        points[word_mul((uint16_t)x, (uint16_t)(x ^ 1))] = (uint16_t)x;
    uint16_t basis[16] = {1};
    for (size_t bit = 1; bit < 16; bit++)
        basis[bit] = points[basis[bit - 1]];
    for (size_t i = 1; i < FIELD_POINTS; i++)
        points[i] = points[i & (i - 1)] ^ basis[__builtin_ctzll(i)];
    for (size_t byte = 0; byte < 256; byte++) {
        field.fft.times[0][byte] = times_map(points[byte]);
        field.fft.times[1][byte] = times_map(points[byte << 8]);
    }
}

static void build(void) {
    isd_tower_init();
    build_logarithms();
    build_points();
}

const ErasureField *isd_erasure_field(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, build);
    return &field;
}
