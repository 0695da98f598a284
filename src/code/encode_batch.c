/* Every plane of a codeword is a linear combination of message planes. */
#include "code/planes.h"

/* Bytes of each plane handled at once, so that a construction's nine inputs stay in cache. */
#define TILE ((size_t)2048)

static const uint8_t zeros[TILE];

/* A tile of words, with the stride of the caller's planes. */
typedef struct {
    const Code *code;
    uint8_t *codewords;
    const uint8_t *messages;
    size_t count, stride;
} Tile;

static const Scale *scale_by(Scale *room, const Code *code, uint64_t constant) {
    const Field *f = &code->alphabet.field;
    if (f->q == 256) {
        room->byte = code->batch.byte_scales[constant];
    } else if (f->q == 65536) {
        uint16_t images[16];
        for (int bit = 0; bit < 16; bit++)
            images[bit] = (uint16_t)field_mul(f, constant, UINT64_C(1) << bit);
        room->word = isd_word_map(images);
    } else {
        room->prime = code->batch.triples.prime;
        room->montgomery = to_montgomery(room->prime.p, constant);
    }
    return room;
}

/* The kernel's combine, for any number of words. */
static void combine(const Tile *tile, uint8_t *out, const uint8_t *base, const Scale *a,
                    const uint8_t *x, const Scale *b, const uint8_t *y) {
    size_t size = tile->code->info.coordinate_bytes, rest = tile->count % KERNEL_BLOCK;
    size_t done = (tile->count - rest) * size;
    tile->code->batch.combine(out, base, a, x, b, y, tile->count - rest);
    if (!rest)
        return;
    uint8_t padded[3][4 * KERNEL_BLOCK] = {{0}};
    memcpy(padded[0], base + done, rest * size);
    memcpy(padded[1], x + done, rest * size);
    memcpy(padded[2], y + done, rest * size);
    tile->code->batch.combine(padded[0], padded[0], a, padded[1], b, padded[2], KERNEL_BLOCK);
    memcpy(out + done, padded[0], rest * size);
}

static void encode_construction(const Tile *tile) {
    const Code *code = tile->code;
    const Field *f = &code->alphabet.field;
    _Alignas(64) uint8_t planes[9][TILE];
    uint8_t(*m1)[TILE] = planes, (*m2)[TILE] = planes + 3, (*gamma_m2)[TILE] = planes + 6;
    planes_copy(planes[0], TILE, tile->messages, tile->stride, 6,
                tile->count * code->info.coordinate_bytes);
    Scale a, b;
    for (size_t c = 0; c < 3; c++) {
        scale_by(&a, code, field_sub(f, 0, code->alphabet.cubic[c]));
        combine(tile, gamma_m2[c], c ? m2[c - 1] : zeros, &a, m2[2], &a, zeros);
    }
    for (uint64_t position = 1; position <= code->n; position++) {
        Symbol alpha = code_point(code, position);
        scale_by(&a, code, alpha.c[0]);
        scale_by(&b, code, alpha.c[1]);
        for (size_t c = 0; c < 3; c++)
            combine(tile, tile->codewords + (3 * (position - 1) + c) * tile->stride, m1[c], &a,
                    m2[c], &b, gamma_m2[c]);
    }
}

static void encode_on_points(const Tile *tile) {
    const Code *code = tile->code;
    const Field *f = &code->alphabet.field;
    for (uint64_t position = 1; position <= code->n; position++) {
        uint8_t *out = tile->codewords + (position - 1) * tile->stride;
        uint64_t point = code_label(code, position), power = 1;
        for (size_t degree = 0; degree < code->k; degree += 2) {
            const uint8_t *x = tile->messages + degree * tile->stride;
            uint64_t next_power = field_mul(f, power, point);
            Scale a, b;
            combine(tile, out, degree ? out : zeros, scale_by(&a, code, power), x,
                    scale_by(&b, code, next_power),
                    degree + 1 < code->k ? x + tile->stride : zeros);
            power = field_mul(f, next_power, point);
        }
    }
}

static void encode_without_kernel(const Tile *tile, const uint8_t *statuses) {
    const Code *code = tile->code;
    for (uint64_t position = 1; position <= code->n; position++) {
        Symbol alpha = code_point(code, position);
        for (size_t word = 0; word < tile->count; word++) {
            Symbol value = {{0}};
            for (size_t degree = code->k; statuses[word] == INSDEL_OK && degree--;)
                value =
                    symbol_add(&code->alphabet, isd_symbol_mul(&code->alphabet, alpha, value),
                               planes_get_symbol(code, tile->messages, tile->stride, word, degree));
            planes_set_symbol(code, tile->codewords, tile->stride, word, position - 1, value);
        }
    }
}

/* Returns whether all messages lie in the field. */
static bool check_messages(const Tile *tile, uint8_t *statuses) {
    const Code *code = tile->code;
    size_t size = code->info.coordinate_bytes;
    bool all_valid = true;
    memset(statuses, INSDEL_OK, tile->count);
    for (size_t plane = 0; size > 2 && plane < code->k * code->alphabet.degree; plane++)
        for (size_t word = 0; word < tile->count; word++)
            if (plane_get(tile->messages + plane * tile->stride, word, size) >= code->info.spec.q) {
                statuses[word] = INSDEL_BAD_ARGUMENT;
                all_valid = false;
            }
    return all_valid;
}

static void clear_failed(const Tile *tile, const uint8_t *statuses) {
    for (size_t word = 0; word < tile->count; word++)
        for (size_t i = 0; statuses[word] != INSDEL_OK && i < tile->code->n; i++)
            planes_set_symbol(tile->code, tile->codewords, tile->stride, word, i, (Symbol){{0}});
}

insdel_status insdel_encode_batch(void *codewords, uint8_t *statuses, const insdel_code *code,
                                  const void *messages, size_t count, size_t stride,
                                  insdel_error *error) {
    TRY(check_batch(code, codewords, statuses, messages, count, stride, error));
    size_t size = code->info.coordinate_bytes;
    for (size_t first = 0; first < count; first += TILE / size) {
        Tile tile = {code, (uint8_t *)codewords + first * size,
                     (const uint8_t *)messages + first * size, min_u64(TILE / size, count - first),
                     stride * size};
        bool all_valid = check_messages(&tile, statuses + first);
        if (!code->batch.combine)
            encode_without_kernel(&tile, statuses + first);
        else if (code_is_construction(code))
            encode_construction(&tile);
        else
            encode_on_points(&tile);
        if (!all_valid)
            clear_failed(&tile, statuses + first);
    }
    return INSDEL_OK;
}
