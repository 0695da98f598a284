/* Algorithm 2 as a FLINT user would write it: inputs already in FLINT's form, temporaries made
 * once, word-sized arithmetic for the deltas, and the message alone as the result. */
#include "bench.h"

#include <flint/flint.h>
#include <flint/fq_nmod.h>
#include <flint/nmod_poly.h>
#include <flint/nmod_vec.h>
#if __FLINT_RELEASE >= 30000
#include <flint/nmod.h>
#endif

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
    ulong a = nmod_poly_get_coeff_ui(with->beta, 2), r = nmod_poly_get_coeff_ui(with->e, 2);
    ulong b = nmod_poly_get_coeff_ui(with->beta, 1), s = nmod_poly_get_coeff_ui(with->e, 1);
    ulong c = nmod_poly_get_coeff_ui(with->beta, 0), t = nmod_poly_get_coeff_ui(with->e, 0);
    if (r == 0)
        return false;
    ulong theta = nmod_div(a, r, F), w = nmod_sub(c, nmod_mul(t, theta, F), F);
    ulong twice_w = nmod_add(w, w, F), denominator = nmod_mul(twice_w, nmod_add(w, 1, F), F);
    if (denominator == 0)
        return false;
    ulong numerator = nmod_sub(b, nmod_mul(theta, nmod_add(s, nmod_mul(w, w, F), F), F), F);
    ulong delta2 = nmod_div(numerator, denominator, F);
    ulong delta3 = nmod_neg(nmod_add(delta2, theta, F), F);
    ulong delta1 = nmod_add(nmod_mul(delta2, nmod_add(twice_w, 1, F), F), nmod_mul(theta, w, F), F);
    if (delta1 == 0 || delta1 >= delta2 || delta2 >= delta3 || delta3 > with->n)
        return false;
    set_point(with->alpha1, delta1, F);
    set_point(with->alpha2, delta2, F);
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

double time_flint(const insdel_code *code, const insdel_symbol *triples,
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
