/*
 * Grows the vector at its right end and, if mirrored, at its left end too. A point that does not
 * fit there now never will, so each level hands the next only the points that still fit.
 *
 * In a mirrored vector every ratio comes with its inverse. That halves the choices and the
 * constraints alike, and the search takes about the square root of the time.
 */
#include "search/attempt.h"

typedef struct {
    Attempt *attempt;
    const Field *f;
    bool mirrored, by_ratios;
    uint64_t *slots; /* the vector is slots[left .. right) */
    size_t left, right, slot_count;
    uint16_t *candidates; /* a stack of lists */
    size_t candidate_capacity;
    PairSearch test;
    /* For ratios, as logarithms: */
    uint32_t order;
    uint16_t *differences; /* [b][a] is that of slots[a] - slots[b], for a < b */
    uint8_t *used;         /* twice over, so that a lookup needs no reduction */
    uint16_t *marks;       /* a stack of what is used */
    size_t mark_count;
} Walk;

static inline uint32_t log_difference(const Walk *walk, uint64_t a, uint64_t b) {
    return walk->attempt->log[field_sub(walk->f, a, b)];
}

static inline uint64_t mirror(const Walk *walk, uint64_t x) { return field_sub(walk->f, 1, x); }

/* ---- Ratios ---- */

static bool mark(Walk *walk, uint32_t ratio) {
    if (walk->used[ratio])
        return false;
    walk->used[ratio] = walk->used[ratio + walk->order] = 1;
    walk->marks[walk->mark_count++] = (uint16_t)ratio;
    return true;
}

static void unmark_to(Walk *walk, size_t count) {
    while (walk->mark_count > count) {
        uint32_t ratio = walk->marks[--walk->mark_count];
        walk->used[ratio] = walk->used[ratio + walk->order] = 0;
    }
}

static bool mark_ratio(Walk *walk, uint32_t numerator, uint32_t denominator, bool with_inverse) {
    uint32_t ratio = numerator - denominator + (numerator < denominator ? walk->order : 0);
    return mark(walk, ratio) && (!with_inverse || mark(walk, ratio ? walk->order - ratio : 0));
}

/* Whether the ratios that end in x avoid those in use. They may still meet each other. */
static inline bool ratios_look_free(const Walk *walk, uint64_t x, uint64_t *steps) {
    for (size_t b = walk->right - 1; b > walk->left; b--) {
        const uint8_t *used = walk->used + walk->order - log_difference(walk, walk->slots[b], x);
        const uint16_t *differences = walk->differences + b * walk->slot_count;
        uint8_t taken = 0;
        for (size_t a = walk->left; a < b; a++)
            taken |= used[differences[a]];
        *steps += 1;
        if (taken)
            return false;
    }
    return true;
}

/* Marks the ratios that end in the last slot, and by symmetry those that start in the first. */
static bool mark_ends(Walk *walk) {
    const size_t left = walk->left, last = walk->right - 1, width = walk->slot_count;
    const uint64_t *slots = walk->slots;
    for (size_t b = left; b < last; b++) {
        walk->differences[last * width + b] = (uint16_t)log_difference(walk, slots[b], slots[last]);
        if (walk->mirrored && b > left)
            walk->differences[b * width + left] =
                (uint16_t)log_difference(walk, slots[left], slots[b]);
    }
    walk->attempt->meter->unreported += (last - left) * (last - left) / 4;
    for (size_t b = left + 1; b < last; b++) {
        /* With both ends in it, a triple's mirror image is in this loop too. */
        size_t first = left + (walk->mirrored && b - left > last - b);
        for (size_t a = first; a < b; a++)
            if (!mark_ratio(walk, walk->differences[b * width + a],
                            walk->differences[last * width + b], walk->mirrored))
                return false;
    }
    return true;
}

/* The same for a point that would stand before slot `gap`; the marks are left for the caller. */
static bool mark_inserted(Walk *walk, uint64_t x, size_t gap) {
    const uint64_t *slots = walk->slots;
    for (size_t b = walk->left + 1; b < walk->right; b++)
        for (size_t a = walk->left; a < b; a++) {
            uint64_t first = gap <= a ? x : slots[a], last = gap > b ? x : slots[b];
            uint64_t middle = gap <= a ? slots[a] : gap > b ? slots[b] : x;
            if (!mark_ratio(walk, log_difference(walk, first, middle),
                            log_difference(walk, middle, last), false))
                return false;
        }
    return true;
}

/* ---- Any goal ---- */

static void push(Walk *walk, uint64_t x) {
    walk->slots[walk->right++] = x;
    if (walk->mirrored)
        walk->slots[--walk->left] = mirror(walk, x);
}

static void pop(Walk *walk) {
    walk->right--;
    walk->left += walk->mirrored;
}

static bool last_fits(Walk *walk) {
    return isd_last_point_fits(&walk->test, walk->slots + walk->left, walk->right - walk->left);
}

static bool fits_beside(Walk *walk, uint64_t x, uint64_t *steps) {
    if (walk->by_ratios)
        return ratios_look_free(walk, x, steps);
    push(walk, x);
    bool fits = last_fits(walk);
    pop(walk);
    return fits;
}

static bool is_placed(const Walk *walk, uint64_t x) {
    for (size_t i = walk->left; i < walk->right; i++)
        if (walk->slots[i] == x)
            return true;
    return false;
}

static void write_points(const Walk *walk, size_t gap, uint64_t x) {
    for (size_t i = 0, slot = walk->left; i < walk->attempt->goal.n; i++)
        walk->attempt->points[i] = walk->left + i == gap ? x : walk->slots[slot++];
}

/* A mirrored vector has even length, so an odd one takes one more point, free of the symmetry. By
 * that symmetry the right half of the gaps is enough. */
static bool add_odd_point(Walk *walk) {
    size_t marks = walk->mark_count,
           first_gap = walk->by_ratios ? (walk->left + walk->right) / 2 : walk->right;
    walk->mirrored = false;
    bool fits = false;
    for (uint64_t x = 0; !fits && x < walk->f->q &&
                         meter_spend(walk->attempt->meter, 5 * (walk->right - first_gap));
         x++)
        for (size_t gap = is_placed(walk, x) ? SIZE_MAX : first_gap; !fits && gap <= walk->right;
             gap++) {
            fits = walk->by_ratios ? mark_inserted(walk, x, gap) : fits_beside(walk, x, NULL);
            unmark_to(walk, marks);
            if (fits)
                write_points(walk, gap, x);
        }
    walk->mirrored = true;
    return fits;
}

static bool extend(Walk *walk, size_t list, size_t count);

/* Places x, which fits_beside has passed, and goes on with the other candidates of its list. */
static bool place(Walk *walk, uint64_t x, size_t list, size_t count) {
    size_t marks = walk->mark_count;
    push(walk, x);
    bool found = (!walk->by_ratios || mark_ends(walk)) && extend(walk, list, count);
    unmark_to(walk, marks);
    pop(walk);
    return found;
}

static bool extend(Walk *walk, size_t list, size_t count) {
    Attempt *attempt = walk->attempt;
    size_t missing = attempt->goal.n - (walk->right - walk->left);
    if (missing == 0)
        write_points(walk, SIZE_MAX, 0);
    if (missing <= walk->mirrored)
        return missing == 0 || add_odd_point(walk);
    size_t next = list + count, kept = 0;
    if (!RESERVE(walk->candidates, walk->candidate_capacity, next + count)) {
        isd_job_stop(attempt->meter->job, INSDEL_NO_MEMORY);
        return false;
    }
    uint64_t newest = walk->slots[walk->right - 1], oldest = walk->slots[walk->left], steps = count;
    for (size_t i = 0; i < count; i++) {
        uint16_t x = walk->candidates[list + i];
        if (x != newest && x != oldest && fits_beside(walk, x, &steps))
            walk->candidates[next + kept++] = x;
    }
    if (!meter_spend(attempt->meter, steps) || kept < missing >> walk->mirrored)
        return false;
    for (size_t i = 0, first = random_below(&attempt->random, kept);
         i < kept && job_running(attempt->meter->job); i++)
        if (place(walk, walk->candidates[next + (first + i) % kept], next, kept))
            return true;
    return false;
}

static bool start(Walk *walk) {
    Attempt *attempt = walk->attempt;
    size_t count = 0;
    for (uint64_t x = 2; x < walk->f->q; x++)
        if (!walk->mirrored || x != mirror(walk, x)) {
            size_t other = random_below(&attempt->random, count + 1);
            walk->candidates[count++] = walk->candidates[other];
            walk->candidates[other] = (uint16_t)x;
        }
    attempt->meter->unreported += count;
    walk->left = walk->mirrored ? attempt->goal.n / 2 : 0;
    walk->right = walk->left + 2;
    walk->slots[walk->left + 1] = 1;
    walk->differences[(walk->left + 1) * walk->slot_count + walk->left] =
        (uint16_t)log_difference(walk, 0, 1);
    uint64_t third = attempt->third, steps = 0;
    return (!walk->mirrored || third != mirror(walk, third)) && fits_beside(walk, third, &steps) &&
           place(walk, third, 0, count);
}

Outcome isd_backtrack(Attempt *attempt) {
    const size_t q = attempt->field->q, slot_count = attempt->goal.n + 2;
    Walk walk = {.attempt = attempt,
                 .f = attempt->field,
                 .mirrored = attempt->strategy == STRATEGY_MIRRORED,
                 .by_ratios = goal_is_ratios(attempt->goal),
                 .slots = NEW_ZEROED(uint64_t, slot_count),
                 .slot_count = slot_count,
                 .candidates = NEW_ZEROED(uint16_t, q),
                 .candidate_capacity = q,
                 .order = (uint32_t)q - 1,
                 .differences = NEW(uint16_t, slot_count * slot_count),
                 .used = NEW_ZEROED(uint8_t, 2 * q),
                 .marks = NEW(uint16_t, q)};
    bool ready = isd_last_point_init(&walk.test, attempt) && walk.slots && walk.candidates &&
                 walk.differences && walk.used && walk.marks;
    if (!ready)
        isd_job_stop(attempt->meter->job, INSDEL_NO_MEMORY);
    bool found = ready && start(&walk);
    isd_pair_search_clear(&walk.test);
    free(walk.slots);
    free(walk.candidates);
    free(walk.differences);
    free(walk.used);
    free(walk.marks);
    return found                              ? OUTCOME_FOUND
           : job_running(attempt->meter->job) ? OUTCOME_EXHAUSTED
                                              : OUTCOME_UNFINISHED;
}
