/* The longest common subsequence of two distinct codewords, which fixes a code's radius. */
#ifndef INSDEL_OVERLAP_H
#define INSDEL_OVERLAP_H

#include "base/job.h"
#include "code/code.h"

#define MAX_TRIPLE_LENGTH 65535 /* n, for k = 2 */
#define MAX_PAIR_LENGTH 2048    /* n, for larger k */
#define MAX_PAIR_DIMENSION 64

/* The best pair that any thread has found. Equal lengths go by `order`, so that the winner does
 * not depend on timing. */
typedef struct {
    _Atomic size_t length; /* 0 for none */
    uint128 order;
    Symbol *messages;    /* two, of k symbols */
    uint64_t *positions; /* of a twin: two vectors of 2k - 1 */
} Record;

typedef struct {
    const Code *code;
    Job *job;
    size_t floor; /* shorter overlaps are of no interest; at least 2k - 1 */
    pthread_mutex_t lock;
    Record longest;
    /* One codeword that repeats 2k - 1 symbols at other positions. That fails the condition without
     * costing any radius. Looked for only if the floor is 2k - 1. */
    Record twin;
} Overlap;

/* Fills in the records; the job says whether they are final. Always call isd_overlap_clear. */
void isd_find_overlap(Overlap *overlap, const Code *code, size_t floor, Job *job);
void isd_overlap_clear(Overlap *overlap);
/* Refuses a shape past the limits above. */
insdel_status isd_check_overlap_size(uint64_t n, uint64_t k, insdel_error *error);

/* The least length that is still worth reporting. */
static inline size_t overlap_needed(Overlap *overlap) {
    return max_u64(overlap->floor, overlap->longest.length);
}

/* Keeps the pair if it beats the record. `positions` may be NULL. */
void isd_overlap_offer(Overlap *overlap, Record *record, size_t length, uint128 order,
                       const Symbol *messages, const uint64_t *positions);

void isd_overlap_by_ratios(Overlap *overlap); /* k = 2 */

#endif
