/* Algorithm 2 on FLINT's general fq_nmod: inputs already in its form, temporaries made once, and
 * the message alone as the result. Two calls of fq_nmod_inv take most of its time. */
#include "closed_form.h"

#include <flint/fq_nmod.h>
#include <flint/nmod_poly.h>

typedef struct {
    fq_nmod_ctx_t E;
    nmod_t F;
    uint64_t n;
    size_t count, failures;
    fq_nmod_t gamma, d, e, beta, alpha1, alpha2;
    fq_nmod_struct *triples, *messages;
} Baseline;

static void set_point(fq_nmod_t alpha, ulong delta, nmod_t F) {
    nmod_poly_zero(alpha);
    nmod_poly_set_coeff_ui(alpha, 1, nmod_mul(delta, delta, F));
    nmod_poly_set_coeff_ui(alpha, 0, delta);
}

static bool decode(Baseline *with, fq_nmod_struct *m, const fq_nmod_struct *y) {
    const nmod_t F = with->F;
    fq_nmod_sub(with->d, &y[0], &y[1], with->E);
    fq_nmod_sub(with->e, &y[1], &y[2], with->E);
    if (fq_nmod_is_zero(with->e, with->E))
        return false;
    fq_nmod_inv(with->beta, with->e, with->E);
    fq_nmod_mul(with->beta, with->beta, with->d, with->E);
    fq_nmod_mul(with->e, with->beta, with->gamma, with->E);
    uint64_t beta[3], beta_gamma[3];
    for (slong i = 0; i < 3; i++) {
        beta[i] = nmod_poly_get_coeff_ui(with->beta, i);
        beta_gamma[i] = nmod_poly_get_coeff_ui(with->e, i);
    }
    ulong deltas[3];
    if (!solve_for_deltas(deltas, F, beta, beta_gamma, with->n))
        return false;
    set_point(with->alpha1, deltas[0], F);
    set_point(with->alpha2, deltas[1], F);
    fq_nmod_sub(with->e, with->alpha1, with->alpha2, with->E);
    fq_nmod_inv(with->beta, with->e, with->E);
    fq_nmod_mul(&m[1], with->d, with->beta, with->E);
    fq_nmod_mul(with->e, &m[1], with->alpha1, with->E);
    fq_nmod_sub(&m[0], &y[0], with->e, with->E);
    return true;
}

static void decode_all(void *context) {
    Baseline *with = context;
    for (size_t i = 0; i < with->count; i++)
        with->failures += !decode(with, with->messages + 2 * i, with->triples + 3 * i);
}

double time_flint_fq(const insdel_code *code, const insdel_symbol *triples,
                     const insdel_symbol *messages, size_t count) {
    const insdel_code_spec *spec = &insdel_code_describe(code)->spec;
    Baseline with = {.n = spec->n, .count = count};
    nmod_poly_t cubic;
    nmod_poly_init(cubic, spec->q);
    for (slong i = 0; i < 4; i++)
        nmod_poly_set_coeff_ui(cubic, i, i < 3 ? spec->cubic[i] : 1);
    fq_nmod_ctx_init_modulus(with.E, cubic, "gamma");
    nmod_init(&with.F, spec->q);
    fq_nmod_struct *temporaries[] = {with.gamma, with.d,      with.e,
                                     with.beta,  with.alpha1, with.alpha2};
    for (size_t i = 0; i < COUNT_OF(temporaries); i++)
        fq_nmod_init(temporaries[i], with.E);
    fq_nmod_gen(with.gamma, with.E);
    with.triples = allocate(5 * count, sizeof *with.triples);
    with.messages = with.triples + 3 * count;
    for (size_t i = 0; i < 5 * count; i++) {
        fq_nmod_init(&with.triples[i], with.E);
        for (slong c = 0; i < 3 * count && c < 3; c++)
            nmod_poly_set_coeff_ui(&with.triples[i], c, triples[i].c[c]);
    }

    double nanoseconds = time_work(decode_all, &with) / (double)count;

    for (size_t i = 0; i < 2 * count; i++)
        for (slong c = 0; c < 3; c++)
            with.failures += nmod_poly_get_coeff_ui(&with.messages[i], c) != messages[i].c[c];
    require(with.failures == 0, "FLINT gives the sent messages");
    for (size_t i = 0; i < 5 * count; i++)
        fq_nmod_clear(&with.triples[i], with.E);
    for (size_t i = 0; i < COUNT_OF(temporaries); i++)
        fq_nmod_clear(temporaries[i], with.E);
    free(with.triples);
    fq_nmod_ctx_clear(with.E);
    nmod_poly_clear(cubic);
    return nanoseconds;
}
