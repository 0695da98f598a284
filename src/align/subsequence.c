#include "align/subsequence.h"

/* ---- Few equal pairs: Hunt and Szymanski's reduction to an increasing subsequence ---- */

/* `ends[id]` arrives as the count of id in a. */
static bool sparse_lcs(size_t *length, uint64_t *positions, Ids a, Ids b, uint32_t *ends,
                       size_t id_count, size_t pairs) {
    uint32_t *places = NEW(uint32_t, a.length + 2 * pairs);
    uint64_t *values = NEW(uint64_t, pairs);
    bool allocated = places && values;
    if (allocated) {
        for (size_t id = 1; id <= id_count; id++)
            ends[id] += ends[id - 1];
        /* Each id's places, falling, so that one symbol of b is used at most once. */
        const uint32_t *starts = ends;
        for (size_t i = 0; i < a.length; i++)
            places[--ends[a.at[i]]] = (uint32_t)i + 1;
        size_t pair = 0;
        for (size_t j = 0; j < b.length; j++)
            for (size_t i = starts[b.at[j]]; i < starts[b.at[j] + 1]; i++)
                values[pair++] = places[i];
        *length = isd_keep_increasing(values, pair, places + a.length);
        pair = 0;
        for (size_t j = 0; positions && j < b.length; j++)
            for (size_t i = starts[b.at[j]]; i < starts[b.at[j] + 1]; i++)
                positions[j] |= values[pair++];
    }
    free(places);
    free(values);
    return allocated;
}

/* ---- Many: Hyyro's bit-parallel rows, a strip at a time, and Hirschberg's halving ---- */

#define STRIP_WORDS 4
#define STRIP ((size_t)64 * STRIP_WORDS)

typedef struct {
    Meter *meter;
    uint32_t *mask_of; /* by id: its row of the strip's masks, 0 if absent */
    uint8_t *carries;  /* out of the previous strip, for each symbol of b */
    uint32_t *forward, *backward;
} Dense;

static inline uint32_t id_at(Ids word, size_t i, bool reversed) {
    return word.at[reversed ? word.length - 1 - i : i];
}

/* scores[i] becomes the LCS of b with the first i symbols of a; if `reversed`, the last i. */
static bool score_prefixes(uint32_t *scores, Dense *dense, Ids a, Ids b, bool reversed) {
    memset(dense->carries, 0, b.length);
    scores[0] = 0;
    for (size_t first = 0; first < a.length; first += STRIP) {
        size_t width = min_u64(STRIP, a.length - first);
        uint64_t masks[STRIP + 1][STRIP_WORDS], row[STRIP_WORDS];
        memset(masks, 0, (width + 1) * sizeof masks[0]);
        memset(row, 0xFF, sizeof row);
        for (size_t i = 0; i < width; i++) {
            uint32_t *mask = &dense->mask_of[id_at(a, first + i, reversed)];
            *mask = *mask ? *mask : (uint32_t)i + 1;
            masks[*mask][i / 64] |= UINT64_C(1) << i % 64;
        }
        for (size_t j = 0; j < b.length; j++) {
            const uint64_t *mask = masks[dense->mask_of[id_at(b, j, reversed)]];
            uint128 sum = dense->carries[j];
#pragma GCC unroll 4
            for (size_t w = 0; w < STRIP_WORDS; w++) {
                sum += (uint128)row[w] + (row[w] & mask[w]);
                row[w] = (uint64_t)sum | (row[w] & ~mask[w]);
                sum >>= 64;
            }
            dense->carries[j] = (uint8_t)sum;
        }
        for (size_t i = 0; i < width; i++) {
            dense->mask_of[id_at(a, first + i, reversed)] = 0;
            scores[first + i + 1] = scores[first + i] + !(row[i / 64] >> i % 64 & 1);
        }
        if (!meter_spend(dense->meter, b.length + width))
            return false;
    }
    return true;
}

static Ids slice(Ids word, size_t from, size_t to) { return (Ids){word.at + from, to - from}; }

/* `skipped` symbols of the whole of a lie before this part of it. */
static size_t align_dense(uint64_t *positions, Dense *dense, Ids a, Ids b, size_t skipped) {
    if (a.length == 0 || b.length <= 1) {
        for (size_t i = 0; b.length && i < a.length; i++)
            if (a.at[i] == b.at[0]) {
                positions[0] = skipped + i + 1;
                return 1;
            }
        return 0;
    }
    Ids left = slice(b, 0, b.length / 2), right = slice(b, left.length, b.length);
    if (!score_prefixes(dense->forward, dense, a, left, false) ||
        !score_prefixes(dense->backward, dense, a, right, true))
        return 0;
    size_t cut = 0, best = 0;
    for (size_t i = 0; i <= a.length; i++) {
        size_t score = dense->forward[i] + dense->backward[a.length - i];
        if (score > best) {
            best = score;
            cut = i;
        }
    }
    align_dense(positions, dense, slice(a, 0, cut), left, skipped);
    align_dense(positions + left.length, dense, slice(a, cut, a.length), right, skipped + cut);
    return best;
}

static bool dense_lcs(size_t *length, uint64_t *positions, Ids a, Ids b, uint32_t *zeroed_by_id,
                      Meter *meter) {
    Dense dense = {meter, zeroed_by_id, NEW(uint8_t, b.length), NEW(uint32_t, a.length + 1),
                   NEW(uint32_t, a.length + 1)};
    bool allocated = dense.carries && dense.forward && dense.backward;
    if (allocated && positions)
        *length = align_dense(positions, &dense, a, b, 0);
    else if (allocated && score_prefixes(dense.forward, &dense, a, b, false))
        *length = dense.forward[a.length];
    free(dense.carries);
    free(dense.forward);
    free(dense.backward);
    return allocated;
}

static size_t middle_lcs(uint64_t *positions, Ids a, Ids b, size_t id_count, Meter *meter) {
    size_t length = 0, pairs = 0;
    uint32_t *counts = NEW_ZEROED(uint32_t, id_count + 1);
    bool allocated = counts;
    if (counts) {
        for (size_t i = 0; i < a.length; i++)
            counts[a.at[i]]++;
        for (size_t j = 0; j < b.length; j++)
            pairs += counts[b.at[j]];
        if (pairs <= 2 * (a.length + b.length)) {
            allocated = sparse_lcs(&length, positions, a, b, counts, id_count, pairs);
        } else if (job_affords(meter->job, (double)a.length * (double)b.length / STRIP)) {
            allocated = dense_lcs(&length, positions, a, b,
                                  memset(counts, 0, id_count * sizeof *counts), meter);
        }
    }
    meter->unreported += 2 * (a.length + b.length) + 20;
    if (!allocated)
        isd_job_stop(meter->job, INSDEL_NO_MEMORY);
    free(counts);
    return length;
}

size_t isd_common_subsequence(uint64_t *positions, Ids a, Ids b, size_t id_count, Meter *meter) {
    size_t shorter = min_u64(a.length, b.length), head = 0, tail = 0;
    while (head < shorter && a.at[head] == b.at[head])
        head++;
    while (head + tail < shorter && id_at(a, tail, true) == id_at(b, tail, true))
        tail++;
    if (positions)
        memset(positions, 0, b.length * sizeof *positions);
    size_t length = middle_lcs(positions ? positions + head : NULL, slice(a, head, a.length - tail),
                               slice(b, head, b.length - tail), id_count, meter);
    for (size_t j = 0; positions && j < b.length; j++) {
        if (j < head)
            positions[j] = j + 1;
        else if (j >= b.length - tail)
            positions[j] = a.length - (b.length - j) + 1;
        else if (positions[j])
            positions[j] += head;
    }
    return head + length + tail;
}
