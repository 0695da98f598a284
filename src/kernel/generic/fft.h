/*
 * Erasure decoding by the additive FFT of Lin, Chung and Han (2014), over a Cantor basis. There a
 * butterfly of span 2^j at index i multiplies by point number (i >> j) & ~1, and the derivative of
 * a basis polynomial is a plain sum of others.
 *
 * Lanes run along a column, since a frame may hold a single value. Butterflies that span whole
 * vectors have one multiplier; the shorter ones have one for each lane.
 */
#ifndef INSDEL_KERNEL_FFT_H
#define INSDEL_KERNEL_FFT_H

#define SHORT_LAYERS ((size_t)__builtin_ctz(2 * LANES))
#define CACHED_POINTS ((size_t)8192) /* of a column, that fit the first cache */

typedef struct {
    const FftTables *tables;
    Column values;
    size_t zero_from;              /* the values are zero from here on */
    size_t wanted_from, wanted_to; /* the points to evaluate at */
    Gf16Plain lane_points[7];      /* for each short layer, each lane's part of the multiplier */
} Fft;

ALWAYS_INLINE Gf16Plain column_load(Column column, size_t at) {
    return (Gf16Plain){bytes_load(column.low + at), bytes_load(column.high + at)};
}
ALWAYS_INLINE void column_store(Column column, size_t at, Gf16Plain a) {
    bytes_store(column.low + at, a.low);
    bytes_store(column.high + at, a.high);
}
ALWAYS_INLINE Gf16Plain plain_mul(Gf16Plain a, Gf16Plain b) {
    return gf16_to(gf16_mul(gf16_factor(gf16_from(a)), gf16_factor(gf16_from(b))));
}

static void find_lane_points(Fft *fft) {
    for (size_t layer = 0; layer < SHORT_LAYERS; layer++) {
        uint8_t low[LANES], high[LANES];
        for (size_t lane = 0; lane < LANES; lane++) {
            uint16_t point = fft->tables->points[2 * (lane & ((LANES >> layer) - 1))];
            low[lane] = (uint8_t)point;
            high[lane] = (uint8_t)(point >> 8);
        }
        fft->lane_points[layer] = column_load((Column){low, high}, 0);
    }
}

/* Each unzip brings the next layer's partners into the same lane of a and b, and the last one
 * restores the order. */
ALWAYS_INLINE void short_layers(const Fft *fft, size_t from, size_t to, bool evaluating) {
    const Column values = fft->values;
    const uint16_t *points = fft->tables->points;
    for (size_t step = 0; step < SHORT_LAYERS; step++) {
        size_t layer = evaluating ? SHORT_LAYERS - 1 - step : step;
        const Gf16Plain lane_points = fft->lane_points[layer];
        for (size_t at = from; at < to; at += 2 * LANES) {
            Gf16Plain a = column_load(values, at), b = column_load(values, at + LANES);
            Gf16Plain point = gf16_xor(lane_points, gf16_splat(points[at >> layer]));
            if (evaluating) {
                a = gf16_xor(a, plain_mul(b, point));
                b = gf16_xor(a, b);
                bytes_zip(&a.low, &b.low);
                bytes_zip(&a.high, &b.high);
            } else {
                bytes_unzip(&a.low, &b.low);
                bytes_unzip(&a.high, &b.high);
                b = gf16_xor(a, b);
                a = gf16_xor(a, plain_mul(b, point));
            }
            column_store(values, at, a);
            column_store(values, at + LANES, b);
        }
    }
}

ALWAYS_INLINE Gf16Map times_point(const FftTables *tables, size_t index) {
    Gf16Map times = gf16_map_load(&tables->times[0][index & 255]);
    Gf16Map upper = gf16_map_load(&tables->times[1][index >> 8]);
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; i++)
        times.part[i / 2][i % 2] = map_add(times.part[i / 2][i % 2], upper.part[i / 2][i % 2]);
    return times;
}

ALWAYS_INLINE void long_layer(const Fft *fft, size_t from, size_t to, size_t span,
                              bool evaluating) {
    const Column values = fft->values;
    for (size_t block = from, index = from / span; block < to; block += 2 * span, index += 2) {
        const Gf16Map times = times_point(fft->tables, index);
        for (size_t at = block; at < block + span; at += LANES) {
            Gf16Plain a = column_load(values, at), b = column_load(values, at + span);
            b = evaluating ? b : gf16_xor(a, b);
            a = gf16_xor(a, gf16_map_apply(&times, b));
            column_store(values, at, a);
            column_store(values, at + span, evaluating ? gf16_xor(a, b) : b);
        }
    }
}

/* From values to coefficients. */
static void interpolate(const Fft *fft, size_t from, size_t size) {
    const size_t end = min_u64(from + size, fft->zero_from);
    if (size > CACHED_POINTS) {
        interpolate(fft, from, size / 2);
        interpolate(fft, from + size / 2, size / 2);
    } else {
        short_layers(fft, from, end, false);
    }
    for (size_t span = size > CACHED_POINTS ? size / 2 : 2 * LANES; span < size; span *= 2)
        long_layer(fft, from, end, span, false);
}

static void evaluate(const Fft *fft, size_t from, size_t size) {
    if (from >= fft->wanted_to || from + size <= fft->wanted_from)
        return;
    for (size_t span = size / 2; span >= (size > CACHED_POINTS ? size / 2 : 2 * LANES); span /= 2)
        long_layer(fft, from, from + size, span, true);
    if (size > CACHED_POINTS) {
        evaluate(fft, from, size / 2);
        evaluate(fft, from + size / 2, size / 2);
    } else {
        size_t first = fft->wanted_from - fft->wanted_from % (2 * LANES);
        short_layers(fft, max_u64(from, first), min_u64(from + size, fft->wanted_to), true);
    }
}

/* Coefficient i of the derivative is the sum of those with one more bit set. */
static void differentiate(Column values, size_t size) {
    Bytes bit_is_clear[SHORT_LAYERS];
    for (size_t bit = 0; bit + 1 < SHORT_LAYERS; bit++) {
        uint8_t mask[LANES];
        for (size_t lane = 0; lane < LANES; lane++)
            mask[lane] = lane >> bit & 1 ? 0 : 0xFF;
        bit_is_clear[bit] = bytes_load(mask);
    }
    for (size_t at = 0; at < size; at += LANES) {
        Gf16Plain sum = gf16_splat(0);
        for (size_t bit = 0; bit + 1 < SHORT_LAYERS; bit++)
            sum = gf16_xor(
                sum, gf16_keep(column_load(values, at + ((size_t)1 << bit)), bit_is_clear[bit]));
        for (size_t clear = (size - LANES) & ~at; clear; clear &= clear - 1)
            sum = gf16_xor(sum, column_load(values, at + (clear & -clear)));
        column_store(values, at, sum);
    }
}

/* Into the pattern's scratch: weight times value at each known point, and zero at the others. */
static Fft interpolate_weighted(Column column, const ErasurePattern *pattern) {
    const ErasurePattern p = *pattern;
    Fft fft = {.tables = p.tables, .values = p.scratch, .zero_from = p.erased_from};
    find_lane_points(&fft);
    column_zero(p.scratch, p.erased_from, p.size);
    for (size_t at = 0; at < p.erased_from; at += LANES) {
        Gf16Plain weighted = plain_mul(column_load(column, at), column_load(p.weights, at));
        column_store(p.scratch, at, gf16_keep(weighted, bytes_load(p.known + at)));
    }
    interpolate(&fft, 0, p.size);
    return fft;
}

/* f times the locator is known at every point, being zero at the erased ones. There its derivative
 * is f times the locator's. */
static void fill_erasures(Column column, const ErasurePattern *pattern, size_t from, size_t to) {
    const ErasurePattern p = *pattern;
    Fft fft = interpolate_weighted(column, pattern);
    fft.wanted_from = from;
    fft.wanted_to = to;
    differentiate(p.scratch, p.size);
    evaluate(&fft, 0, p.size);
    for (size_t at = from; at < to; at += LANES) {
        Bytes known = bytes_load(p.known + at);
        Gf16Plain found = plain_mul(column_load(p.scratch, at), column_load(p.weights, at));
        column_store(
            column, at,
            gf16_xor(gf16_keep(column_load(column, at), known), gf16_keep(found, (Bytes)~known)));
    }
}

/* Every pass has the same shape, which compilers vectorise unaided. */
static void walsh_pass(uint32_t *restrict sums, uint32_t *restrict differences,
                       const uint32_t *restrict values, size_t pairs) {
    for (size_t i = 0; i < pairs; i++) {
        sums[i] = values[2 * i] + values[2 * i + 1];
        differences[i] = values[2 * i] - values[2 * i + 1];
    }
}

static uint32_t *walsh(uint32_t *values, uint32_t *spare, size_t size) {
    for (size_t done = 1; done < size; done *= 2) {
        walsh_pass(spare, spare + size / 2, values, size / 2);
        uint32_t *filled = spare;
        spare = values;
        values = filled;
    }
    return values;
}

#endif
