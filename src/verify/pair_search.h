/*
 * Overlaps for any k >= 2. A match f(alpha_i) = g(alpha_j) is one linear equation in the 2k - 1
 * unknowns (f_0 - g_0, f_1 .. f_(k-1), g_1 .. g_(k-1)): a row of the paper's matrix V_IJ. The
 * search adds matches in order and keeps the kernel. Once that is one pair, the rest is a plain
 * LCS.
 */
#ifndef INSDEL_PAIR_SEARCH_H
#define INSDEL_PAIR_SEARCH_H

#include "base/job.h"
#include "field/field.h"

typedef struct PairSearch PairSearch;

struct PairSearch {
    /* Set by the caller: */
    size_t needed;   /* the least length to report; at least 2k - 1 */
    bool wants_twin; /* also report f = g, matched off the diagonal in k or more of 2k - 1 places */
    /* May change the two above. Returns false to stop. */
    bool (*found)(void *context, PairSearch *search, const uint64_t *kernel, size_t length,
                  bool distinct);
    void *context;

    uint64_t *path; /* the positions, from 1, of the first 2k - 1 matches: all of f's, then g's */

    const Field *field;
    Meter *meter;
    size_t n, k, stride;
    /* A basis for each dimension. A vector is the unknowns, then f's values, then g's. */
    uint64_t *bases;
    uint16_t *lcs_row;
};

/* For up to n points. On failure the job is stopped; clear the search either way. */
bool isd_pair_search_init(PairSearch *search, const Field *field, size_t n, size_t k, Meter *meter);
void isd_pair_search_set_points(PairSearch *search, const uint64_t *points, size_t count);
/* All alignments whose first match is (i, j), from 0, with i <= j. False if it was stopped. */
bool isd_pair_search_from(PairSearch *search, size_t i, size_t j);
void isd_pair_search_clear(PairSearch *search);

#endif
