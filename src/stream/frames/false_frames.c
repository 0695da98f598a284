/* A 24-bit tag lets a false frame through now and then. Spare parity finds it, by syndromes and
 * Berlekamp and Massey's algorithm. This runs only after a digest has failed. */
#include "stream/frames/false_frames.h"

#include "base/random.h"
#include "erasure/tables.h"

#define FIRST_SYNDROMES 32
#define MAX_SYNDROMES 256

static uint16_t column_value(Column column, size_t i) {
    return (uint16_t)(column.low[i] | column.high[i] << 8);
}

/* Row i's point, moved by the last point, which no row uses, so that it is never zero. */
static uint32_t locator_log(const ErasureField *field, size_t i) {
    return field->log[field->fft.points[i ^ 0xFFFF]];
}

/* Summed over all points, a polynomial of degree below size - 1 gives zero. The codeword times the
 * erasure locator times x^j is one, for j below the number of spare rows. */
static void find_syndromes(uint16_t *syndromes, size_t count, const Erasure *erasure,
                           uint16_t mixer) {
    const ErasureField *field = isd_erasure_field();
    memset(syndromes, 0, count * sizeof *syndromes);
    for (size_t i = 0; i < erasure->pattern.size; i++) {
        uint16_t value = 0;
        for (size_t byte = 0; erasure->pattern.known[i] && byte < erasure->width; byte += 2)
            value = word_mul(value, mixer) ^ column_value(erasure_column(erasure, byte), i);
        uint32_t log = field->log[word_mul(value, column_value(erasure->pattern.weights, i))];
        uint32_t step = locator_log(field, i);
        for (size_t j = 0; value && j < count; j++)
            syndromes[j] ^= field->exp[fold(log + (uint32_t)j * step)];
    }
}

/* The shortest recurrence of the syndromes; returns its length. */
static size_t find_recurrence(uint16_t recurrence[MAX_SYNDROMES + 1], const uint16_t *syndromes,
                              size_t count) {
    const ErasureField *field = isd_erasure_field();
    uint16_t older[MAX_SYNDROMES + 1] = {1}, saved[MAX_SYNDROMES + 1], over_older_miss = 1;
    memcpy(recurrence, older, sizeof older);
    size_t length = 0, shift = 1;
    for (size_t j = 0; j < count; j++, shift++) {
        uint16_t miss = 0;
        for (size_t i = 0; i <= length; i++)
            miss ^= word_mul(recurrence[i], syndromes[j - i]);
        if (miss == 0)
            continue;
        memcpy(saved, recurrence, sizeof saved);
        for (size_t i = shift; i <= count; i++)
            recurrence[i] ^= word_mul(word_mul(miss, over_older_miss), older[i - shift]);
        if (2 * length <= j) {
            length = j + 1 - length;
            memcpy(older, saved, sizeof saved);
            over_older_miss = field->exp[FIELD_ORDER - field->log[miss]];
            shift = 0;
        }
    }
    return length;
}

size_t isd_drop_false_frames(const Erasure *erasure, uint8_t *known, size_t spare,
                             unsigned attempt) {
    const ErasureField *field = isd_erasure_field();
    uint16_t syndromes[MAX_SYNDROMES], recurrence[MAX_SYNDROMES + 1];
    size_t count = min_u64(spare, attempt ? MAX_SYNDROMES : FIRST_SYNDROMES), dropped = 0;
    find_syndromes(syndromes, count, erasure, field->exp[mix64(attempt + 1) % FIELD_ORDER]);
    size_t errors = find_recurrence(recurrence, syndromes, count);
    for (size_t i = 0; 2 * errors <= count && dropped < errors && i < erasure->pattern.size; i++) {
        if (!erasure->pattern.known[i])
            continue;
        uint16_t x = field->exp[locator_log(field, i)], value = 0;
        for (size_t j = 0; j <= errors; j++)
            value = word_mul(value, x) ^ recurrence[j];
        if (value == 0) {
            known[i] = 0;
            dropped++;
        }
    }
    return dropped;
}
