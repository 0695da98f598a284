/* The paper's Algorithm 2: a closed form for the three deltas. Deletions only. */
#include "decode/decoder.h"

#define add(a, b) field_add(F, a, b)
#define sub(a, b) field_sub(F, a, b)
#define mul(a, b) field_mul(F, a, b)

/* The printed formulas, with w = c - t theta, which recurs in all of them. */
static bool locate(uint64_t kappa[3], const Code *code, Symbol beta) {
    const Field *F = &code->alphabet.field;
    Symbol beta_gamma = symbol_times_gamma(&code->alphabet, beta);
    uint64_t a = beta.c[2], b = beta.c[1], c = beta.c[0];
    uint64_t r = beta_gamma.c[2], s = beta_gamma.c[1], t = beta_gamma.c[0];
    if (r == 0)
        return false;
    uint64_t theta = field_div(F, a, r), w = sub(c, mul(t, theta));
    uint64_t numerator = sub(b, mul(theta, add(s, mul(w, w))));
    uint64_t denominator = mul(add(w, w), add(1, w));
    if (denominator == 0)
        return false;
    uint64_t delta2 = field_div(F, numerator, denominator);
    uint64_t delta3 = sub(sub(0, delta2), theta);
    uint64_t delta1 = add(mul(delta2, add(1, add(w, w))), mul(theta, w));
    return find_positions(kappa, code, delta1, delta2, delta3, true);
}

insdel_status isd_algorithm2(Answer *answer, Decoding *decoding) {
    const Code *code = decoding->code;
    const Symbol *c = decoding->word;
    Symbol beta = ratio_beta(&code->alphabet, c);
    Triple triple;
    if (code->alphabet.field.p == 2 || symbol_is_zero(beta)) {
        /* The two cases that the paper leaves out. */
        if (!isd_solve_triple(&triple, code, &c[0], &c[1], &c[2], true))
            return INSDEL_UNDECODABLE;
    } else {
        if (!locate(triple.positions, code, beta))
            return INSDEL_UNDECODABLE;
        interpolate_line(triple.message, code, triple.positions, c);
    }
    return explains_all(answer, decoding, triple.message) ? INSDEL_OK : INSDEL_UNDECODABLE;
}
