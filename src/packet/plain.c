/* The operations of ops.h in plain C. */
#include "field.h"
#include "ops.h"

/* One lane of the primitives that screen.h is written in. */
#define LANES 1U
typedef uint8_t Bytes, Gf8, Gf8Factor;
#define bytes_load(from) (*(from))
#define bytes_store(to, a) (*(to) = (a))
#define bytes_splat(a) ((Bytes)(a))
#define bytes_less(a, b) ((Bytes)((a) < (b) ? 0xFF : 0))
#define gf8_from(a) (a)
#define gf8_to(a) (a)
#define gf8_factor(a) (a)
#define gf8_add(a, b) ((Gf8)((a) ^ (b)))
#define gf8_mul packet_mul

#include "screen.h"

/* Long division by the generator. */
static void parity(uint8_t *remainder, const PacketCode *code, const uint8_t *message) {
    const unsigned count = parity_bytes(code);
    memset(remainder, 0, count);
    for (unsigned i = 0; i < code->k; i++) {
        const uint8_t quotient = remainder[0] ^ map_halves(code->enter, message[i]);
        for (unsigned j = 0; j < count; j++)
            remainder[j] =
                (j + 1 < count ? remainder[j + 1] : 0) ^ packet_mul(code->generator[j], quotient);
    }
    for (unsigned j = 0; j < count; j++)
        remainder[j] = map_halves(code->leave, remainder[j]);
}

static void add_byte(uint8_t *sums, const PacketCode *code, unsigned position, uint8_t byte) {
    const unsigned point = point_log(code, position);
    unsigned log = isd_packet_log[map_halves(code->enter, byte)] + point * code->first;
    for (unsigned j = 0; byte && j < parity_bytes(code); j++, log += point)
        sums[j] ^= isd_packet_exp[log = reduce_log(log)];
}

static void syndromes(uint8_t *sums, const PacketCode *code, const uint8_t *bytes) {
    memset(sums, 0, parity_bytes(code));
    for (unsigned i = 0; i < code->n; i++)
        add_byte(sums, code, i, bytes[i]);
}

static void evaluate(uint8_t *values, const PacketCode *code, const uint8_t *coefficients,
                     unsigned terms) {
    for (unsigned i = 0; i < code->n; i++) {
        const unsigned point = point_log(code, i);
        values[i] = 0;
        for (unsigned j = 0; j < terms; j++)
            values[i] = times_power(values[i], point) ^ coefficients[j];
    }
}

static unsigned find_zeros(uint8_t *positions, const uint8_t *values, unsigned count) {
    unsigned found = 0;
    for (unsigned i = 0; i < count; i++)
        if (values[i] == 0)
            positions[found++] = (uint8_t)i;
    return found;
}

static void add_multiple(uint8_t *out, const uint8_t *a, const uint8_t *b, uint8_t factor,
                         unsigned count) {
    for (unsigned i = 0; i < count; i++)
        out[i] = a[i] ^ packet_mul(b[i], factor);
}

const PacketOps isd_packet_plain_ops = {parity,     syndromes,    add_byte,      evaluate,
                                        find_zeros, add_multiple, screen_guesses};
