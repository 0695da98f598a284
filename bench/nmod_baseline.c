/* Algorithm 2 as an expert would write it on FLINT: a symbol is three words of nmod arithmetic, it
 * is inverted by cofactors with one inversion in the prime field, and only the message is made. */
#include "closed_form.h"

typedef insdel_symbol Symbol;

typedef struct {
    nmod_t F;
    const uint64_t *cubic;
    uint64_t n;
    size_t count, failures;
    const Symbol *triples;
    Symbol *messages;
} Baseline;

#define add(a, b) nmod_add(a, b, with->F)
#define sub(a, b) nmod_sub(a, b, with->F)
#define mul(a, b) nmod_mul(a, b, with->F)

static inline Symbol difference(const Baseline *with, Symbol a, Symbol b) {
    return (Symbol){{sub(a.c[0], b.c[0]), sub(a.c[1], b.c[1]), sub(a.c[2], b.c[2])}};
}

static inline Symbol times_gamma(const Baseline *with, Symbol a) {
    return (Symbol){{sub(0, mul(with->cubic[0], a.c[2])), sub(a.c[0], mul(with->cubic[1], a.c[2])),
                     sub(a.c[1], mul(with->cubic[2], a.c[2]))}};
}

static inline Symbol product(const Baseline *with, Symbol a, Symbol by) {
    Symbol b = times_gamma(with, a), c = times_gamma(with, b), result;
    for (int i = 0; i < 3; i++)
        result.c[i] = add(add(mul(a.c[i], by.c[0]), mul(b.c[i], by.c[1])), mul(c.c[i], by.c[2]));
    return result;
}

/* Of a symbol that is not zero. */
static inline Symbol inverse(const Baseline *with, Symbol a) {
    Symbol b = times_gamma(with, a), c = times_gamma(with, b);
    ulong x = sub(mul(b.c[1], c.c[2]), mul(c.c[1], b.c[2]));
    ulong y = sub(mul(c.c[1], a.c[2]), mul(a.c[1], c.c[2]));
    ulong z = sub(mul(a.c[1], b.c[2]), mul(b.c[1], a.c[2]));
    ulong over = nmod_inv(add(add(mul(a.c[0], x), mul(b.c[0], y)), mul(c.c[0], z)), with->F);
    return (Symbol){{mul(x, over), mul(y, over), mul(z, over)}};
}

static bool decode(const Baseline *with, Symbol m[2], const Symbol y[3]) {
    Symbol d = difference(with, y[0], y[1]), e = difference(with, y[1], y[2]);
    if (!(e.c[0] | e.c[1] | e.c[2]))
        return false;
    Symbol beta = product(with, d, inverse(with, e)), beta_gamma = times_gamma(with, beta);
    ulong deltas[3];
    if (!solve_for_deltas(deltas, with->F, beta.c, beta_gamma.c, with->n))
        return false;
    Symbol alpha1 = {{deltas[0], mul(deltas[0], deltas[0]), 0}};
    Symbol alpha2 = {{deltas[1], mul(deltas[1], deltas[1]), 0}};
    m[1] = product(with, d, inverse(with, difference(with, alpha1, alpha2)));
    m[0] = difference(with, y[0], product(with, m[1], alpha1));
    return true;
}

static void decode_all(void *context) {
    Baseline *with = context;
    for (size_t i = 0; i < with->count; i++)
        with->failures += !decode(with, with->messages + 2 * i, with->triples + 3 * i);
}

double time_flint_nmod(const insdel_code *code, const insdel_symbol *triples,
                       const insdel_symbol *messages, size_t count) {
    const insdel_code_spec *spec = &insdel_code_describe(code)->spec;
    Baseline with = {.cubic = spec->cubic, .n = spec->n, .count = count, .triples = triples};
    with.messages = allocate(2 * count, sizeof *with.messages);
    nmod_init(&with.F, spec->q);
    double nanoseconds = time_work(decode_all, &with) / (double)count;
    require(!with.failures && !memcmp(with.messages, messages, 2 * count * sizeof *messages),
            "FLINT gives the sent messages");
    free(with.messages);
    return nanoseconds;
}
