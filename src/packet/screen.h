/*
 * Rules out guesses in every lane at once. Include it after the primitives of kernel/simd, or their
 * one-lane versions in plain.c.
 *
 * This is Berlekamp and Massey's algorithm as Sarwate and Shanbhag (2001) arranged it: with no
 * division and no branch, so that lanes stay in step. Only the locator's length is wanted.
 */
#ifndef INSDEL_PACKET_SCREEN_H
#define INSDEL_PACKET_SCREEN_H

#include "ops.h"

static inline Gf8 lanes_times(Gf8Factor factor, Bytes a) {
    return gf8_mul(factor, gf8_factor(gf8_from(a)));
}

static inline Bytes lanes_choose(Bytes mask, Bytes a, Bytes b) { return b ^ ((a ^ b) & mask); }

static inline Bytes count_errors(const PacketGuesses *guesses, unsigned lane) {
    Bytes sums[PACKET_MAX_PARITY], before[PACKET_MAX_PARITY];
    unsigned count = guesses->count;
    for (unsigned j = 0; j < count; j++)
        sums[j] = bytes_load(guesses->sums[j] + lane) ^ bytes_splat(guesses->shared_sums[j]);
    for (unsigned i = 0; i < guesses->erased && count; i++) {
        const Gf8Factor point = gf8_factor(gf8_from(bytes_load(guesses->points[i] + lane)));
        count--;
        for (unsigned j = 0; j < count; j++)
            sums[j] = sums[j + 1] ^ gf8_to(lanes_times(point, sums[j]));
    }
    for (unsigned j = 0; j < count; j++)
        before[j] = sums[j];
    Bytes length = bytes_splat(0), scale = bytes_splat(1);
    for (unsigned step = 0; step < count; step++) {
        const Bytes discrepancy = sums[0];
        const Bytes grows = bytes_less(bytes_splat(0), discrepancy) &
                            bytes_less(length, bytes_splat((uint8_t)(step / 2 + 1)));
        const Gf8Factor by_scale = gf8_factor(gf8_from(scale)),
                        by_discrepancy = gf8_factor(gf8_from(discrepancy));
        for (unsigned j = 0; j + step + 1 < count; j++) {
            sums[j] = gf8_to(gf8_add(lanes_times(by_scale, sums[j + 1]),
                                     lanes_times(by_discrepancy, before[j])));
            before[j] = lanes_choose(grows, sums[j + 1], before[j]);
        }
        scale = lanes_choose(grows, discrepancy, scale);
        length = lanes_choose(grows, (Bytes)(bytes_splat((uint8_t)(step + 1)) - length), length);
    }
    return length;
}

static bool screen_guesses(uint8_t *passed, const PacketGuesses *guesses) {
    memset(passed, 0, PACKET_LANES);
    for (unsigned lane = guesses->from - guesses->from % LANES; lane < guesses->to; lane += LANES)
        bytes_store(passed + lane, bytes_less(count_errors(guesses, lane),
                                              bytes_splat((uint8_t)(guesses->most_errors + 1))));
    uint8_t any = 0;
    for (unsigned lane = 0; lane < PACKET_LANES; lane++)
        any |= passed[lane];
    return any;
}

#endif
