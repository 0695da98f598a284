/* GF(2)[x] / 0x11B, which is also the field of the vector kernels. */
#ifndef INSDEL_PACKET_FIELD_H
#define INSDEL_PACKET_FIELD_H

#include "packet.h"

#define PACKET_ORDER 255U

/* To base 3. The last power is 1 again, and the logarithm of 0 is taken as 0. */
extern const uint8_t isd_packet_exp[256], isd_packet_log[256];

/* A number from 0 to 255 that is congruent to one below 2^16. Small chips cannot divide. */
static inline unsigned reduce_log(unsigned log) {
    log = (log & 0xFF) + (log >> 8);
    return (log & 0xFF) + (log >> 8);
}

static inline uint8_t power_of_three(unsigned log) { return isd_packet_exp[reduce_log(log)]; }

static inline uint8_t times_power(uint8_t a, unsigned log) {
    return a ? power_of_three(isd_packet_log[a] + log) : 0;
}

static inline uint8_t packet_mul(uint8_t a, uint8_t b) {
    return b ? times_power(a, isd_packet_log[b]) : 0;
}

static inline uint8_t packet_div(uint8_t a, uint8_t b) {
    return times_power(a, PACKET_ORDER - isd_packet_log[b]);
}

static inline uint8_t map_halves(const uint8_t halves[2][16], uint8_t byte) {
    return halves[0][byte & 15] ^ halves[1][byte >> 4];
}

static inline unsigned parity_bytes(const PacketCode *code) { return (unsigned)code->n - code->k; }

/* A position's *point* is the power of the roots' step that its byte is the coefficient of. */
static inline unsigned point_log(const PacketCode *code, unsigned position) {
    return reduce_log(code->step_log * (code->n - 1U - position));
}

#endif
