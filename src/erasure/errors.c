/*
 * With weights w, every codeword has the sum of w_i c_i x_i^j zero for each j below the number of
 * checks. So those sums of a received column, its syndromes, are the power sums of its errors
 * alone. Berlekamp and Massey's algorithm finds the locator, whose roots are the wrong rows, and
 * Forney's formula gives the values.
 *
 * A *connection* holds a locator with its highest coefficient first.
 */
#include "erasure/errors.h"

/* Each polynomial has this many zeros before it, so that a shifted read can start on a block. */
#define MARGIN KERNEL_BLOCK
#define POLYNOMIALS 11

/* A column usually has about as many errors as the one before, and needs no more syndromes than
 * twice that. A locator found from fewer than all must predict this many more. */
#define CONFIRMING_SYNDROMES 8
#define SPARE_SYNDROMES 128

static Column next_column(uint8_t **bytes, size_t stride) {
    Column column = {*bytes + MARGIN, *bytes + stride + MARGIN};
    column_zero(column_from(column, -(ptrdiff_t)MARGIN), 0, MARGIN);
    *bytes += 2 * stride;
    return column;
}

bool isd_corrector_prepare(Corrector *corrector, const Erasure *erasure, size_t checks) {
    const size_t stride = MARGIN + erasure->pattern.size + 2 * KERNEL_BLOCK;
    if (!make_room(&corrector->room, 2 * POLYNOMIALS * stride + KERNEL_BLOCK))
        return false;
    *corrector = (Corrector){.erasure = erasure, .checks = checks, .room = corrector->room};
    uint8_t *bytes = on_cache_line(corrector->room.bytes);
    corrector->syndromes = next_column(&bytes, stride);
    corrector->spare = next_column(&bytes, stride);
    for (size_t i = 0; i < 3; i++) {
        corrector->discrepancies[i] = next_column(&bytes, stride);
        corrector->connections[i] = next_column(&bytes, stride);
        corrector->results[i] = next_column(&bytes, stride);
    }
    return true;
}

static void swap_columns(Column *a, Column *b) {
    Column held = *a;
    *a = *b;
    *b = held;
}

/* out = a + factor x^shift b, for the terms from about `from` to `to`. */
static inline void add_shifted(const Corrector *corrector, Column out, Column a, Column b,
                               uint16_t factor, size_t shift, size_t from, size_t to) {
    const ptrdiff_t first = (ptrdiff_t)(from - from % KERNEL_BLOCK);
    corrector->erasure->kernel->add_multiple(column_from(out, first), column_from(a, first),
                                             column_from(b, first - (ptrdiff_t)shift), factor,
                                             to - (size_t)first);
}

/* The interpolant, over the polynomial s that vanishes at all points, is the series in 1/x whose
 * coefficients are the syndromes. s is sparse: see kernel/generic/polynomials.h. */
static void find_syndromes(const Corrector *corrector, Column values, size_t count) {
    const ErasurePattern *pattern = &corrector->erasure->pattern;
    const size_t size = pattern->size, bits = (size_t)__builtin_ctzll(size);
    const Column syndromes = corrector->syndromes, top = pattern->scratch;
    corrector->erasure->kernel->interpolate_top(values, pattern, corrector->spare, count);
    for (size_t j = 0; j < count; j++)
        column_set(syndromes, j, column_get(top, size - 1 - j));
    for (size_t t = bits; t;) {
        t = (t - 1) & bits;
        for (size_t lag = size - ((size_t)1 << t), j = lag; j < count; j++)
            column_set(syndromes, j, column_get(syndromes, j) ^ column_get(syndromes, j - lag));
    }
}

/* Each erased row costs one syndrome, and leaves the others blind to it. */
static void remove_erased(Corrector *corrector, const uint16_t *erased, size_t erased_count,
                          size_t count) {
    const Column sums = corrector->discrepancies[0];
    column_copy(sums, corrector->syndromes, count);
    for (size_t i = 0; i < erased_count; i++)
        corrector->erasure->kernel->add_multiple(
            sums, column_from(sums, 1), sums, corrector->erasure->pattern.tables->points[erased[i]],
            --count);
}

enum { CURRENT, BEFORE, UNUSED }; /* BEFORE is as things stood before the length last changed */

/* Berlekamp and Massey's algorithm. Beside each connection we keep its product with the syndromes,
 * so that every discrepancy is there to be read. Returns the length: past count / 2 on failure. */
static size_t find_locator(Corrector *corrector, size_t count) {
    Column *discrepancies = corrector->discrepancies, *connections = corrector->connections;
    column_copy(discrepancies[BEFORE], discrepancies[CURRENT], count);
    column_set(connections[CURRENT], 0, 1);
    column_set(connections[BEFORE], 0, 1);
    size_t length = 0, length_before = 0, shift = 1;
    uint16_t inverse_before = 1; /* of its discrepancy */
    for (size_t step = 0; step < count; step++, shift++) {
        const uint16_t discrepancy = column_get(discrepancies[CURRENT], step);
        if (discrepancy == 0)
            continue;
        const bool grows = 2 * length <= step;
        if (grows && 2 * (step + 1 - length) > count)
            return step + 1 - length;
        const size_t out = grows ? UNUSED : CURRENT;
        const uint16_t ratio = word_mul(discrepancy, inverse_before);
        if (grows) /* here, so that its chain of lookups overlaps the sums below */
            inverse_before = word_inverse(discrepancy);
        add_shifted(corrector, discrepancies[out], discrepancies[CURRENT], discrepancies[BEFORE],
                    ratio, shift, step + 1, count);
        if (grows && shift >= KERNEL_BLOCK)
            column_copy(connections[out], connections[CURRENT], shift);
        add_shifted(corrector, connections[out], connections[CURRENT], connections[BEFORE], ratio,
                    shift, shift, shift + length_before + 1);
        if (!grows)
            continue;
        swap_columns(&discrepancies[CURRENT], &discrepancies[BEFORE]);
        swap_columns(&discrepancies[CURRENT], &discrepancies[UNUSED]);
        swap_columns(&connections[CURRENT], &connections[BEFORE]);
        swap_columns(&connections[CURRENT], &connections[UNUSED]);
        length_before = length;
        length = step + 1 - length;
        shift = 0;
    }
    return length;
}

/* Finds the errors' locator from as few syndromes as will do. */
static bool locate_errors(Corrector *corrector, Column values, const uint16_t *erased,
                          size_t erased_count) {
    size_t wanted = 2 * corrector->errors + corrector->errors / 8 + SPARE_SYNDROMES;
    for (;; wanted *= 4) {
        const size_t all = corrector->checks - erased_count, count = min_u64(wanted, all);
        for (size_t i = 0; i < 3; i++)
            column_zero(corrector->connections[i], 0, count / 2 + erased_count + 2 * KERNEL_BLOCK);
        find_syndromes(corrector, values, count + erased_count);
        remove_erased(corrector, erased, erased_count, count + erased_count);
        corrector->errors = find_locator(corrector, count);
        if (count == all)
            return 2 * corrector->errors <= count;
        if (2 * corrector->errors + CONFIRMING_SYNDROMES <= count)
            return true;
    }
}

enum { LOCATOR, DERIVATIVE, EVALUATOR };

/* Evaluates the locator of all the bad rows, its derivative, and Forney's evaluator. */
static void evaluate_results(Corrector *corrector, size_t degree) {
    const Column connection = corrector->connections[CURRENT], product = corrector->spare;
    const Column *results = corrector->results;
    column_zero(product, 0, degree);
    for (size_t i = 0; i < degree; i++)
        add_shifted(corrector, product, product, corrector->syndromes, column_get(connection, i), i,
                    i, degree);
    for (size_t i = 0; i <= degree; i++) {
        bool below_top = i < degree;
        column_set(results[LOCATOR], i, column_get(connection, degree - i));
        column_set(results[DERIVATIVE], i,
                   below_top && i % 2 == 0 ? column_get(connection, degree - 1 - i) : 0);
        column_set(results[EVALUATOR], i, below_top ? column_get(product, degree - 1 - i) : 0);
    }
    for (size_t i = 0; i < 3; i++)
        corrector->erasure->kernel->evaluate_all(results[i], &corrector->erasure->pattern,
                                                 corrector->spare, degree + 1);
}

bool isd_correct(Corrector *corrector, Column values, const uint16_t *erased, size_t erased_count) {
    if (erased_count > corrector->checks || !locate_errors(corrector, values, erased, erased_count))
        return false;
    Column *connections = corrector->connections;
    size_t degree = corrector->errors;
    for (size_t i = 0; i < erased_count; i++) {
        add_shifted(corrector, connections[UNUSED], connections[CURRENT], connections[CURRENT],
                    corrector->erasure->pattern.tables->points[erased[i]], 1, 0, ++degree + 1);
        swap_columns(&connections[CURRENT], &connections[UNUSED]);
    }
    if (degree == 0)
        return true;
    evaluate_results(corrector, degree);
    const Column *results = corrector->results;
    return corrector->erasure->kernel->correct_roots(values, results[LOCATOR], results[EVALUATOR],
                                                     results[DERIVATIVE],
                                                     &corrector->erasure->pattern) == degree;
}
