/* Access to the planes of a batch. Strides here are in bytes. */
#ifndef INSDEL_PLANES_H
#define INSDEL_PLANES_H

#include "code/code.h"

static inline uint64_t plane_get(const uint8_t *plane, size_t word, size_t size) {
    const uint8_t *at = plane + word * size;
    return size == 1   ? *at
           : size == 2 ? load_le(at, 2)
           : size == 4 ? load_le(at, 4)
                       : load_le(at, 8);
}

static inline void plane_set(uint8_t *plane, size_t word, size_t size, uint64_t value) {
    store_le(plane + word * size, value, size);
}

static inline Symbol planes_get_symbol(const Code *code, const uint8_t *planes, size_t stride,
                                       size_t word, size_t index) {
    Symbol symbol = {{0}};
    for (size_t c = 0; c < code->alphabet.degree; c++)
        symbol.c[c] = plane_get(planes + (index * code->alphabet.degree + c) * stride, word,
                                code->info.coordinate_bytes);
    return symbol;
}

static inline void planes_set_symbol(const Code *code, uint8_t *planes, size_t stride, size_t word,
                                     size_t index, Symbol symbol) {
    for (size_t c = 0; c < code->alphabet.degree; c++)
        plane_set(planes + (index * code->alphabet.degree + c) * stride, word,
                  code->info.coordinate_bytes, symbol.c[c]);
}

static inline void planes_copy(uint8_t *to, size_t to_stride, const uint8_t *from,
                               size_t from_stride, size_t planes, size_t bytes) {
    for (size_t i = 0; i < planes; i++)
        memcpy(to + i * to_stride, from + i * from_stride, bytes);
}

static inline insdel_status check_batch(const Code *code, const void *output,
                                        const uint8_t *statuses, const void *input, size_t count,
                                        size_t stride, insdel_error *error) {
    if (!code || (count && (!output || !statuses || !input)))
        return FAIL(error, INSDEL_BAD_ARGUMENT, "a batch call was given a null pointer");
    TRY(refuse_wide(code, error));
    if (stride < count)
        return FAIL(error, INSDEL_BAD_ARGUMENT, "the stride, %zu, is less than the count, %zu",
                    stride, count);
    return INSDEL_OK;
}

#endif
