/* The paper's Algorithm 1: try every triple of positions. Any code with k = 2, deletions only. */
#include "decode/decoder.h"

/* The work of all triples with one J1, which has `later` positions after it. */
static uint64_t steps_from(uint64_t later) {
    enum { COMPARISONS_A_STEP = 8 };
    return 2 * later + later * later / 2 / COMPARISONS_A_STEP;
}

/* eta = beta says alpha[J1] - alpha[J2] - beta alpha[J2] = -beta alpha[J3]. With each beta alpha
 * at hand, a triple costs one comparison and no division. */
static insdel_status search_triples(Answer *answer, Decoding *decoding, Symbol beta, Symbol *alpha,
                                    Symbol *beta_alpha) {
    const Code *code = decoding->code;
    const Alphabet *E = &code->alphabet;
    const uint64_t n = code->n;
    for (uint64_t i = 1; i <= n; i++) {
        alpha[i] = code_point(code, i);
        beta_alpha[i] = isd_symbol_mul(E, beta, alpha[i]);
    }
    bool found = false;
    for (uint64_t J1 = 1; J1 <= n && meter_spend(&decoding->meter, steps_from(n - J1)); J1++)
        for (uint64_t J2 = J1 + 1; J2 <= n; J2++) {
            Symbol wanted = symbol_sub(E, beta_alpha[J2], symbol_sub(E, alpha[J1], alpha[J2]));
            for (uint64_t J3 = J2 + 1; J3 <= n; J3++) {
                if (!symbol_equal(beta_alpha[J3], wanted))
                    continue;
                Symbol message[2];
                interpolate_line(message, code, (uint64_t[]){J1, J2}, decoding->word);
                if (!explains_all(answer, decoding, message))
                    continue;
                if (found)
                    return INSDEL_AMBIGUOUS;
                if (code_is_construction(code))
                    return INSDEL_OK; /* Gamma is injective, so the paper's break is safe */
                found = true;
            }
        }
    /* Later triples have used the aligner. */
    return found && isd_align(decoding, answer->message, 0) ? INSDEL_OK : INSDEL_UNDECODABLE;
}

insdel_status isd_algorithm1(Answer *answer, Decoding *decoding) {
    Symbol beta = ratio_beta(&decoding->code->alphabet, decoding->word);
    if (symbol_is_zero(beta)) {
        const Symbol constant[2] = {decoding->word[0]};
        return explains_all(answer, decoding, constant) ? INSDEL_OK : INSDEL_UNDECODABLE;
    }
    size_t room = decoding->code->n + 1;
    Symbol *tables = NEW(Symbol, 2 * room);
    insdel_status status = INSDEL_UNDECODABLE;
    if (tables || decoding_out_of_memory(decoding))
        status = search_triples(answer, decoding, beta, tables, tables + room);
    free(tables);
    return status;
}
