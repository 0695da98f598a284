/* Many triples at once. */
#include "code/planes.h"
#include "decode/triple.h"

/* Bytes of each plane in a staged tile. */
#define TILE ((size_t)1024)

static void store_result(const Code *code, const TripleBatch *batch, size_t word,
                         const Triple *triple, insdel_status status) {
    static const Triple failed;
    triple = status == INSDEL_OK ? triple : &failed;
    batch->statuses[word] = (uint8_t)status;
    for (size_t i = 0; i < 2; i++)
        planes_set_symbol(code, batch->messages, batch->stride, word, i, triple->message[i]);
    for (size_t i = 0; batch->deltas && i < 3; i++)
        plane_set(batch->deltas + i * batch->stride, word, code->info.coordinate_bytes,
                  triple->positions[i]);
}

static void decode_without_kernel(const Code *code, const TripleBatch *batch) {
    for (size_t word = 0; word < batch->count; word++) {
        Symbol y[3];
        bool valid = true;
        for (size_t i = 0; i < 3; i++) {
            y[i] = planes_get_symbol(code, batch->triples, batch->stride, word, i);
            valid &= symbol_is_valid(&code->alphabet, y[i]);
        }
        Triple triple;
        insdel_status status = INSDEL_BAD_ARGUMENT;
        if (valid)
            status = isd_solve_triple(&triple, code, &y[0], &y[1], &y[2], true)
                         ? INSDEL_OK
                         : INSDEL_UNDECODABLE;
        store_result(code, batch, word, &triple, status);
    }
}

/* The kernels know nothing of the user's own deltas. */
static void look_up_positions(const Code *code, const TripleBatch *batch, size_t count) {
    size_t size = code->info.coordinate_bytes;
    uint64_t q = code->alphabet.field.q;
    for (size_t word = 0; word < count; word++) {
        uint64_t deltas[3], positions[3];
        for (size_t i = 0; i < 3; i++)
            deltas[i] = plane_get(batch->deltas + i * batch->stride, word, size);
        if (deltas[0] == 0)
            continue; /* failed or constant */
        if (!find_positions(positions, code, deltas[0] % q, deltas[1] % q, deltas[2] % q, true))
            store_result(code, batch, word, NULL, INSDEL_UNDECODABLE);
        else
            for (size_t i = 0; i < 3; i++)
                plane_set(batch->deltas + i * batch->stride, word, size, positions[i]);
    }
}

/* Through our own planes, which have room for padding and for deltas. */
static void decode_staged(const Code *code, const TripleBatch *batch, size_t first, size_t count) {
    _Alignas(64) uint8_t triples[9 * TILE], messages[6 * TILE], deltas[3 * TILE], statuses[TILE];
    size_t size = code->info.coordinate_bytes, at = first * size, bytes = count * size;
    TripleBatch tile = {messages, deltas, statuses, triples, round_up(count, KERNEL_BLOCK), TILE};
    planes_copy(triples, TILE, batch->triples + at, batch->stride, 9, bytes);
    for (size_t plane = 0; plane < 9; plane++)
        memset(triples + plane * TILE + bytes, 0, tile.count * size - bytes);
    code->batch.decode(&tile, &code->batch.triples);
    if (!code->batch.triples.ordered)
        look_up_positions(code, &tile, count);
    planes_copy(batch->messages + at, batch->stride, messages, TILE, 6, bytes);
    if (batch->deltas)
        planes_copy(batch->deltas + at, batch->stride, deltas, TILE, 3, bytes);
    memcpy(batch->statuses + first, statuses, count);
}

insdel_status insdel_decode_batch(void *messages, void *positions, uint8_t *statuses,
                                  const insdel_code *code, const void *triples, size_t count,
                                  size_t stride, insdel_error *error) {
    TRY(check_batch(code, messages, statuses, triples, count, stride, error));
    if (!code_is_construction(code))
        return FAIL(error, INSDEL_BAD_ARGUMENT,
                    "batch decoding needs a construction, not a code on given points");
    size_t size = code->info.coordinate_bytes;
    TripleBatch batch = {messages, positions, statuses, triples, count, stride * size};
    if (!code->batch.decode) {
        decode_without_kernel(code, &batch);
        return INSDEL_OK;
    }
    batch.count = code->batch.triples.ordered ? count - count % KERNEL_BLOCK : 0;
    code->batch.decode(&batch, &code->batch.triples);
    for (size_t first = batch.count; first < count; first += TILE / size)
        decode_staged(code, &batch, first, min_u64(TILE / size, count - first));
    return INSDEL_OK;
}
