/*
 * Overlaps for k = 2. Up to an affine map the two codewords are alpha and b + a alpha. They share
 * three symbols exactly where two triples of positions have the same ratio Gamma, so the pairs
 * worth following come from collisions of Gamma. In a small field it is cheaper to try every map.
 */
#include "verify/ratios.h"
#include "align/subsequence.h"

#define FIRST_PREFIX 16
#define PASS_TRIPLES ((size_t)1 << 24) /* held at once; more take several passes */
#define BUCKETS_A_TASK ((size_t)4096)

typedef struct {
    uint32_t check, next; /* more of the hash; the next entry in the bucket, from 1 */
    uint16_t at[3];
} Entry;

typedef struct {
    Overlap *overlap;
    const Code *code;
    const Alphabet *E;
    Symbol *alpha; /* from 0 */
    /* The triples in hand lie within the first `prefix` points, and hash to this pass. */
    size_t prefix, pass, passes, bucket_count;
    _Atomic uint32_t *buckets;
    Entry *entries;
    size_t *first_entry; /* for each middle point, where its entries go */
} Ratios;

/* One task's memory for following a map. */
typedef struct {
    uint64_t *positions;
    uint32_t *scratch;
} Follower;

static bool follower_init(Follower *follower, const Ratios *ratios) {
    *follower = (Follower){NEW(uint64_t, ratios->code->n), NEW(uint32_t, 2 * ratios->code->n)};
    if (!follower->positions || !follower->scratch)
        isd_job_stop(ratios->overlap->job, INSDEL_NO_MEMORY);
    return follower->positions && follower->scratch;
}

static void follower_clear(Follower *follower) {
    free(follower->positions);
    free(follower->scratch);
}

static uint64_t steps_per_product(const Ratios *ratios) {
    return (uint64_t)ratios->E->field.cost * ratios->E->degree;
}

/* Offers the map with its `matched` matches so far and the most that follow from (i, j) on. */
static bool follow_map(const Ratios *ratios, Follower *follower, const Symbol map[2],
                       size_t matched, size_t i, size_t j, uint128 order, Meter *meter) {
    const Code *code = ratios->code;
    size_t count = 0, needed = overlap_needed(ratios->overlap), first = j;
    for (; j < code->n && matched + count + (code->n - j) >= needed; j++) {
        Symbol image =
            symbol_add(ratios->E, map[0], isd_symbol_mul(ratios->E, map[1], ratios->alpha[j]));
        uint64_t position = code_position(code, image.c[0]);
        if (position > i && symbol_equal(image, ratios->alpha[position - 1]))
            follower->positions[count++] = position;
    }
    if (matched + count >= needed) {
        size_t length =
            matched + isd_keep_increasing(follower->positions, count, follower->scratch);
        const Symbol messages[4] = {{{0}}, {{1}}, map[0], map[1]};
        if (length >= needed)
            isd_overlap_offer(ratios->overlap, &ratios->overlap->longest, length, order, messages,
                              NULL);
    }
    return meter_spend(meter, 2 * (j - first) * steps_per_product(ratios) + 2 * count);
}

/* ---- Every map ---- */

static void try_slope(void *context, size_t task, Meter *meter) {
    const Ratios *ratios = context;
    const Field *f = &ratios->E->field;
    const uint64_t a = task + 1, n = ratios->code->n, *points = ratios->code->listed.keys;
    if (isd_field_inverse(f, a) < a)
        return; /* the inverse map has the same overlap */
    Follower follower;
    uint16_t *shared = NEW_ZEROED(uint16_t, f->q); /* by each b, in any order */
    if (!shared)
        isd_job_stop(meter->job, INSDEL_NO_MEMORY);
    bool going = follower_init(&follower, ratios) && shared;
    for (size_t j = 0; going && j < n; j++) {
        uint64_t image = field_mul(f, a, points[j]);
        for (size_t i = 0; i < n; i++)
            shared[field_sub(f, points[i], image)]++;
        going = meter_spend(meter, (n + f->q / n) / 4 + 1);
    }
    for (uint64_t b = a == 1; going && b < f->q; b++)
        if (shared[b] >= overlap_needed(ratios->overlap))
            going = follow_map(ratios, &follower, (Symbol[]){{{b}}, {{a}}}, 0, 0, 0, a * f->q + b,
                               meter);
    follower_clear(&follower);
    free(shared);
}

/* ---- Collisions ---- */

static double triples_of(double n) { return n * (n - 1) * (n - 2) / 6; }

static uint64_t hash_symbol(Symbol a) {
    return mix64(a.c[0] + mix64(a.c[1] + a.c[2] * GOLDEN_STEP));
}

/* This pass's triples around a middle point. With no entries it only counts them. */
static size_t hash_triples(const Ratios *ratios, size_t middle, Entry *entries, Meter *meter) {
    const Alphabet *E = ratios->E;
    const Symbol *alpha = ratios->alpha;
    size_t count = 0;
    for (size_t last = middle + 1; last < ratios->prefix; last++) {
        Symbol over = isd_symbol_inverse(E, symbol_sub(E, alpha[middle], alpha[last]));
        for (size_t first = 0; first < middle; first++) {
            uint64_t hash =
                hash_symbol(isd_symbol_mul(E, over, symbol_sub(E, alpha[first], alpha[middle])));
            if (ratios->passes > 1 && mix64(hash) % ratios->passes != ratios->pass)
                continue;
            /* The bucket waits in `next`, so that the cache misses of linking can overlap. */
            if (entries)
                entries[count] = (Entry){(uint32_t)(hash >> 32),
                                         (uint32_t)(hash & (ratios->bucket_count - 1)),
                                         {(uint16_t)first, (uint16_t)middle, (uint16_t)last}};
            count++;
        }
        if (!meter_spend(meter, (middle + 16) * (steps_per_product(ratios) + 2)))
            break;
    }
    return count;
}

/* A structured code can send far more to one pass than chance would, so no estimate will do. */
static void count_triples(void *context, size_t middle, Meter *meter) {
    Ratios *ratios = context;
    ratios->first_entry[middle + 1] = ratios->passes > 1 ? hash_triples(ratios, middle, NULL, meter)
                                                         : middle * (ratios->prefix - 1 - middle);
}

static void link_triples(void *context, size_t middle, Meter *meter) {
    Ratios *ratios = context;
    size_t first = ratios->first_entry[middle];
    size_t end = first + hash_triples(ratios, middle, ratios->entries + first, meter);
    for (size_t i = first; i < end; i++) {
        Entry *entry = &ratios->entries[i];
        if (i + 16 < end)
            __builtin_prefetch(&ratios->buckets[entry[16].next], 1);
        entry->next = atomic_exchange_explicit(&ratios->buckets[entry->next], (uint32_t)i + 1,
                                               memory_order_relaxed);
    }
}

static uint64_t triple_number(const Entry *entry) {
    return (uint64_t)entry->at[0] << 32 | (uint64_t)entry->at[1] << 16 | entry->at[2];
}

static bool follow_collision(const Ratios *ratios, Follower *follower, const Entry *x,
                             const Entry *y, Meter *meter) {
    const Alphabet *E = ratios->E;
    const Symbol *alpha = ratios->alpha;
    const Entry *to = triple_number(x) < triple_number(y) ? x : y, *from = to == x ? y : x;
    Symbol map[2];
    symbol_line_through(map, E, (Symbol[]){alpha[from->at[0]], alpha[from->at[1]]},
                        (Symbol[]){alpha[to->at[0]], alpha[to->at[1]]});
    meter->unreported += 16 * steps_per_product(ratios);
    if (!symbol_equal(alpha[to->at[2]],
                      symbol_add(E, map[0], isd_symbol_mul(E, map[1], alpha[from->at[2]]))))
        return true; /* only the hashes were equal */
    return follow_map(ratios, follower, map, 3, to->at[2] + 1U, from->at[2] + 1U,
                      (uint128)triple_number(to) << 64 | triple_number(from), meter);
}

/* Only the first three matches of an overlap need be found, and they must leave room for the rest.
 */
static size_t useful_prefix(const Ratios *ratios) {
    return ratios->code->n + 3 - overlap_needed(ratios->overlap);
}

static void scan_buckets(void *context, size_t task, Meter *meter) {
    const Ratios *ratios = context;
    const Entry *entries = ratios->entries;
    Follower follower;
    bool going = follower_init(&follower, ratios);
    size_t end = min_u64((task + 1) * BUCKETS_A_TASK, ratios->bucket_count);
    for (size_t bucket = task * BUCKETS_A_TASK; going && bucket < end; bucket++) {
        if (bucket + 16 < end && ratios->buckets[bucket + 16])
            __builtin_prefetch(&entries[ratios->buckets[bucket + 16] - 1]);
        for (uint32_t x = ratios->buckets[bucket]; going && x; x = entries[x - 1].next) {
            const Entry *first = &entries[x - 1];
            for (uint32_t y = first->next; going && y && first->at[2] < useful_prefix(ratios);
                 y = entries[y - 1].next) {
                const Entry *second = &entries[y - 1];
                going = second->check == first->check && second->at[2] < useful_prefix(ratios)
                            ? follow_collision(ratios, &follower, first, second, meter)
                            : meter_spend(meter, 8);
            }
        }
    }
    follower_clear(&follower);
}

static void run_pass(Ratios *ratios) {
    Job *job = ratios->overlap->job;
    isd_job_run(job, ratios->prefix, count_triples, ratios);
    for (size_t middle = 0; middle < ratios->prefix; middle++)
        ratios->first_entry[middle + 1] += ratios->first_entry[middle];
    if (!job_running(job))
        return;
    size_t count = ratios->first_entry[ratios->prefix];
    ratios->bucket_count = power_of_two_from(count);
    ratios->buckets = isd_alloc_zeroed(ratios->bucket_count, sizeof *ratios->buckets);
    ratios->entries = NEW(Entry, count);
    if (!ratios->buckets || !ratios->entries)
        isd_job_stop(job, INSDEL_NO_MEMORY);
    isd_job_run(job, ratios->prefix, link_triples, ratios);
    isd_job_run(job, divide_up(ratios->bucket_count, BUCKETS_A_TASK), scan_buckets, ratios);
    free((void *)ratios->buckets);
    free(ratios->entries);
}

/* Longer and longer prefixes: a poor code shows itself early, and a long overlap found there spares
 * the rest. */
static void search_prefixes(Ratios *ratios) {
    Job *job = ratios->overlap->job;
    double n = (double)ratios->code->n, q = (double)ratios->E->field.q;
    while (job_running(job) && ratios->prefix < useful_prefix(ratios)) {
        ratios->prefix = min_u64(max_u64(2 * ratios->prefix, FIRST_PREFIX), useful_prefix(ratios));
        double triples = triples_of((double)ratios->prefix);
        double collision_steps =
            triples * triples / (2 * q) * (16 + 2 * (n - 0.8 * (double)ratios->prefix));
        if (ratios->E->degree == 1 && q < 0x1p24 && q * (n * n / 8 + q * n / 4) < collision_steps) {
            isd_job_run(job, ratios->E->field.q - 1, try_slope, ratios);
            return;
        }
        ratios->passes = divide_up((uint64_t)triples, PASS_TRIPLES);
        double sweeps = ratios->passes > 1 ? 2 * (double)ratios->passes : 1;
        for (ratios->pass = 0; ratios->pass < ratios->passes; ratios->pass++)
            if (ratios->pass
                    ? job_running(job)
                    : job_affords(job, sweeps * triples * (double)(steps_per_product(ratios) + 2)))
                run_pass(ratios);
    }
}

void isd_overlap_by_ratios(Overlap *overlap) {
    const Code *code = overlap->code;
    Ratios ratios = {.overlap = overlap,
                     .code = code,
                     .E = &code->alphabet,
                     .alpha = NEW(Symbol, code->n),
                     .first_entry = NEW_ZEROED(size_t, code->n + 1)};
    if (ratios.alpha && ratios.first_entry) {
        for (size_t i = 0; i < code->n; i++)
            ratios.alpha[i] = code_point(code, i + 1);
        search_prefixes(&ratios);
    } else {
        isd_job_stop(overlap->job, INSDEL_NO_MEMORY);
    }
    free(ratios.alpha);
    free(ratios.first_entry);
}
