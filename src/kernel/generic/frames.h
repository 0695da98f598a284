/* Streams: looking for a frame at every offset at once, and turning frames into columns. */
#ifndef INSDEL_KERNEL_FRAMES_H
#define INSDEL_KERNEL_FRAMES_H

#include "base/random.h"

#define TAG_TILE ((size_t)2048)

/* sums[c] = the sum over i < taps of 3^(c i step) in[c][i step], by Horner's rule. */
ALWAYS_INLINE void weigh_taps(Bytes sums[3], const Map times[2], const uint8_t *in, size_t stride,
                              size_t taps, size_t step) {
    const uint8_t *tap = in + (taps - 1) * step;
    for (size_t c = 0; c < 3; c++)
        sums[c] = bytes_load(tap + c * stride);
    while (tap != in) {
        tap -= step;
        sums[0] ^= bytes_load(tap);
        sums[1] = map_apply(&times[0], sums[1]) ^ bytes_load(tap + stride);
        sums[2] = map_apply(&times[1], sums[2]) ^ bytes_load(tap + 2 * stride);
    }
}

ALWAYS_INLINE Map times_power_of_three(size_t exponent) {
    return map_load(&isd_tower.times[isd_tower.exp[exponent]]);
}

/* Neighbouring offsets share the sums over short pieces, so a width of a b costs a + b taps. */
ALWAYS_INLINE void tag_symbols_by(size_t piece, size_t pieces, uint8_t *symbols, size_t stride,
                                  const uint8_t *bytes, size_t count) {
    const Map within[2] = {times_power_of_three(1), times_power_of_three(2)};
    const Map across[2] = {times_power_of_three(piece), times_power_of_three(2 * piece)};
    _Alignas(64) uint8_t partial[3][TAG_TILE + MAX_WIDTH];
    for (size_t first = 0; first < count; first += TAG_TILE) {
        size_t tile = min_u64(TAG_TILE, count - first);
        Bytes sums[3];
        for (size_t at = 0; at < tile + (pieces - 1) * piece; at += LANES) {
            weigh_taps(sums, within, bytes + first + at, 0, piece, 1);
            for (size_t c = 0; c < 3; c++)
                bytes_store(partial[c] + at, sums[c]);
        }
        for (size_t at = 0; at < tile; at += LANES) {
            weigh_taps(sums, across, (const uint8_t *)partial + at, sizeof partial[0], pieces,
                       piece);
            for (size_t c = 0; c < 3; c++)
                bytes_store(symbols + c * stride + first + at,
                            sums[c] ^ bytes_load(bytes + first + at + piece * pieces + c));
        }
    }
}

static void tag_symbols(uint8_t *symbols, size_t stride, const uint8_t *bytes, size_t width,
                        size_t count) {
    if (width == 16) /* the default, worth unrolling */
        tag_symbols_by(4, 4, symbols, stride, bytes, count);
    else if (width % 8 == 0)
        tag_symbols_by(8, width / 8, symbols, stride, bytes, count);
    else
        tag_symbols_by(2, width / 2, symbols, stride, bytes, count);
}

static void locate_tags(uint8_t *deltas, uint8_t *runs, const uint8_t *symbols, size_t stride,
                        const TagKey *key, size_t count) {
    Map over_m2[3][3];
    for (size_t i = 0; i < 9; i++)
        over_m2[i / 3][i % 3] = map_load(&isd_tower.times[key->over_m2[i / 3][i % 3]]);
    const Bytes shift[2] = {bytes_splat(key->shift[0]), bytes_splat(key->shift[1])};
    for (size_t at = 0; at < count; at += LANES) {
        Bytes s0 = bytes_load(symbols + at), s1 = bytes_load(symbols + stride + at);
        Bytes s2 = bytes_load(symbols + 2 * stride + at), x[3];
#pragma GCC unroll 3
        for (size_t c = 0; c < 3; c++)
            x[c] = map_apply(&over_m2[c][0], s0) ^ map_apply(&over_m2[c][1], s1) ^
                   map_apply(&over_m2[c][2], s2);
        Bytes delta = x[0] ^ shift[0], partner = x[1] ^ shift[1];
        Gf8 product = gf8_mul(gf8_factor(gf8_from(delta)), gf8_factor(gf8_from(partner)));
        bytes_store(deltas + at, delta & bytes_equal(gf8_to(product), bytes_splat(1)));
        bytes_store(runs + at, x[2]);
    }
}

/* In blocks, which compilers vectorise where there is a 64-bit product. */
static void scramble(uint8_t *to, const uint8_t *from, size_t size, uint64_t seed) {
    for (size_t at = 0; at < size; at += KERNEL_BLOCK, seed += KERNEL_BLOCK / 8 * GOLDEN_STEP) {
        uint64_t words[KERNEL_BLOCK / 8];
#pragma GCC unroll 1
        for (size_t i = 0; i < COUNT_OF(words); i++)
            words[i] = load_le(from + at + 8 * i, 8) ^ mix64(seed + (i + 1) * GOLDEN_STEP);
        for (size_t i = 0; i < KERNEL_BLOCK; i += LANES)
            bytes_store(to + at + i, bytes_load((const uint8_t *)words + i));
    }
}

/* A perfect shuffle of `width` vectors doubles each byte's index modulo width LANES - 1. Done
 * log2(LANES) times, it takes byte c of row r to lane r of vector c. */
ALWAYS_INLINE const Bytes *shuffle_rounds(Bytes *from, Bytes *to, size_t width, bool undo) {
    for (size_t done = 1; done < LANES; done *= 2) {
        for (size_t i = 0, half = width / 2; i < half; i++) {
            Bytes a = from[undo ? 2 * i : i], b = from[undo ? 2 * i + 1 : half + i];
            if (undo)
                bytes_unzip(&a, &b);
            else
                bytes_zip(&a, &b);
            to[undo ? i : 2 * i] = a;
            to[undo ? half + i : 2 * i + 1] = b;
        }
        Bytes *filled = to;
        to = from;
        from = filled;
    }
    return from;
}

/* Copies LANES rows. The usual width has a case of its own, so that a row is one move. */
ALWAYS_INLINE void copy_rows(void *to, size_t to_stride, const void *from, size_t from_stride,
                             size_t width) {
    if (to_stride == from_stride)
        memcpy(to, from, width * LANES);
    for (size_t row = 0; to_stride != from_stride && row < LANES; row++) {
        uint8_t *target = (uint8_t *)to + row * to_stride;
        const uint8_t *source = (const uint8_t *)from + row * from_stride;
        if (width == KERNEL_BLOCK)
            memcpy(target, source, KERNEL_BLOCK);
        else
            memcpy(target, source, width);
    }
}

static void rows_to_planes(uint8_t *planes, size_t stride, const uint8_t *rows, size_t row_stride,
                           size_t width, size_t count) {
    Bytes first[MAX_WIDTH], second[MAX_WIDTH];
    for (size_t row = 0; row < count; row += LANES) {
        copy_rows(first, width, rows + row * row_stride, row_stride, width);
        const Bytes *columns = shuffle_rounds(first, second, width, false);
        for (size_t c = 0; c < width; c++)
            bytes_store(planes + c * stride + row, columns[c]);
    }
}

static void planes_to_rows(uint8_t *rows, size_t row_stride, const uint8_t *planes, size_t stride,
                           size_t width, size_t count) {
    Bytes first[MAX_WIDTH], second[MAX_WIDTH];
    for (size_t row = 0; row < count; row += LANES) {
        for (size_t c = 0; c < width; c++)
            first[c] = bytes_load(planes + c * stride + row);
        copy_rows(rows + row * row_stride, row_stride, shuffle_rounds(first, second, width, true),
                  width, width);
    }
}

/* A frame has an odd length, so a row of the transpose is two of them. */
static void frame_symbols(uint8_t *symbols, size_t stride, const uint8_t *frames, size_t width,
                          size_t count) {
    const Map times[2] = {times_power_of_three(1), times_power_of_three(2)};
    const size_t frame_bytes = width + TAG_BYTES;
    Bytes first[2 * (MAX_WIDTH + TAG_BYTES)], second[2 * (MAX_WIDTH + TAG_BYTES)];
    for (size_t at = 0; at < count; at += 2 * LANES) {
        memcpy(first, frames + at * frame_bytes, min_u64(2 * LANES, count - at) * frame_bytes);
        const Bytes *even = shuffle_rounds(first, second, 2 * frame_bytes, false);
        const Bytes *odd = even + frame_bytes;
        Bytes even_sums[3], odd_sums[3];
        weigh_taps(even_sums, times, (const uint8_t *)even, 0, width, LANES);
        weigh_taps(odd_sums, times, (const uint8_t *)odd, 0, width, LANES);
        for (size_t c = 0; c < 3; c++) {
            Bytes a = even_sums[c] ^ even[width + c], b = odd_sums[c] ^ odd[width + c];
            bytes_zip(&a, &b);
            bytes_store(symbols + c * stride + at, a);
            bytes_store(symbols + c * stride + at + LANES, b);
        }
    }
}

#endif
