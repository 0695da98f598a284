/* The closed form of the paper's Algorithm 2 on FLINT's nmod, for both baselines. */
#ifndef INSDEL_BENCH_CLOSED_FORM_H
#define INSDEL_BENCH_CLOSED_FORM_H

#include "bench.h"

#include <flint/flint.h>
#include <flint/nmod_vec.h>
#if __FLINT_RELEASE >= 30000
#include <flint/nmod.h>
#endif

/* False unless the three deltas rise within 1 to n. */
static inline bool solve_for_deltas(ulong deltas[3], nmod_t F, const uint64_t beta[3],
                                    const uint64_t beta_gamma[3], uint64_t n) {
    ulong a = beta[2], b = beta[1], c = beta[0];
    ulong r = beta_gamma[2], s = beta_gamma[1], t = beta_gamma[0];
    if (r == 0)
        return false;
    ulong theta = nmod_div(a, r, F), w = nmod_sub(c, nmod_mul(t, theta, F), F);
    ulong twice_w = nmod_add(w, w, F), denominator = nmod_mul(twice_w, nmod_add(w, 1, F), F);
    if (denominator == 0)
        return false;
    ulong numerator = nmod_sub(b, nmod_mul(theta, nmod_add(s, nmod_mul(w, w, F), F), F), F);
    deltas[1] = nmod_div(numerator, denominator, F);
    deltas[2] = nmod_neg(nmod_add(deltas[1], theta, F), F);
    deltas[0] = nmod_add(nmod_mul(deltas[1], nmod_add(twice_w, 1, F), F), nmod_mul(theta, w, F), F);
    return deltas[0] && deltas[0] < deltas[1] && deltas[1] < deltas[2] && deltas[2] <= n;
}

#endif
