#include "code/any_k.h"

/*
 * The default deltas are the nonzero elements in order, leaving out each whose negative is smaller.
 * In an odd field those that stay have a leading digit below p / 2: from each power of p there is a
 * run of (p - 1) / 2 times that power, and (power - 1) / 2 come before it.
 */

uint64_t isd_any_k_delta(const Code *code, uint64_t position) {
    const Field *f = &code->alphabet.field;
    if (code->listed.count || f->p == 2)
        return code_label(code, position);
    uint64_t power = 1;
    while (position > power * f->p / 2)
        power *= f->p;
    return power + (position - 1 - power / 2);
}

uint64_t isd_any_k_position(const Code *code, uint64_t delta) {
    const Field *f = &code->alphabet.field;
    if (delta == 0)
        return 0;
    if (code->listed.count || f->p == 2)
        return code_position(code, delta);
    uint64_t power = 1;
    while (delta / f->p >= power)
        power *= f->p;
    uint64_t position = delta - power + 1 + power / 2;
    return position <= min_u64(code->n, power * f->p / 2) ? position : 0;
}

void isd_any_k_evaluate(uint64_t *symbol, const Code *code, const uint64_t *message,
                        uint64_t delta) {
    const Extension *E = &code->extension;
    const uint64_t over_delta = isd_field_inverse(E->field, delta);
    memcpy(symbol, message + (code->k - 1) * E->degree, E->degree * sizeof *symbol);
    for (size_t i = code->k - 1; i--;)
        isd_extension_step(E, symbol, delta, over_delta, message + i * E->degree);
}
