/* A code's alphabet: a field F itself, or its cubic extension E = F[gamma]. */
#ifndef INSDEL_ALPHABET_H
#define INSDEL_ALPHABET_H

#include "base/random.h"
#include "field/field.h"

typedef insdel_symbol Symbol;

typedef struct {
    Field field;
    unsigned degree;   /* over the field: 1 or 3 */
    uint64_t cubic[3]; /* gamma^3 + cubic[2] gamma^2 + cubic[1] gamma + cubic[0] = 0 */
} Alphabet;

/* Turns the field into its cubic extension. `cubic` may be NULL, for the default. */
insdel_status isd_alphabet_extend(Alphabet *alphabet, const uint64_t *cubic, insdel_error *error);

Symbol isd_symbol_mul(const Alphabet *alphabet, Symbol a, Symbol b);
Symbol isd_symbol_inverse(const Alphabet *alphabet, Symbol a); /* of zero: zero */

static inline bool symbol_equal(Symbol a, Symbol b) {
    return a.c[0] == b.c[0] && a.c[1] == b.c[1] && a.c[2] == b.c[2];
}

static inline bool symbol_is_zero(Symbol a) { return (a.c[0] | a.c[1] | a.c[2]) == 0; }

static inline bool symbol_is_valid(const Alphabet *alphabet, Symbol a) {
    uint64_t q = alphabet->field.q, upper_limit = alphabet->degree == 3 ? q : 1;
    return a.c[0] < q && a.c[1] < upper_limit && a.c[2] < upper_limit;
}

static inline Symbol symbol_random(const Alphabet *alphabet, Random *random) {
    Symbol a = {{0}};
    for (unsigned i = 0; i < alphabet->degree; i++)
        a.c[i] = random_below(random, alphabet->field.q);
    return a;
}

ALWAYS_INLINE Symbol kind_symbol_add(FieldKind kind, const Field *f, Symbol a, Symbol b) {
    return (Symbol){{kind_add(kind, f, a.c[0], b.c[0]), kind_add(kind, f, a.c[1], b.c[1]),
                     kind_add(kind, f, a.c[2], b.c[2])}};
}

ALWAYS_INLINE Symbol kind_symbol_sub(FieldKind kind, const Field *f, Symbol a, Symbol b) {
    return (Symbol){{kind_sub(kind, f, a.c[0], b.c[0]), kind_sub(kind, f, a.c[1], b.c[1]),
                     kind_sub(kind, f, a.c[2], b.c[2])}};
}

/* s a + t b, for s and t in the field. */
ALWAYS_INLINE Symbol kind_symbol_combine(FieldKind kind, const Field *f, uint64_t s, Symbol a,
                                         uint64_t t, Symbol b) {
    uint64_t minus_t = kind_sub(kind, f, 0, t);
    return (Symbol){{kind_minor(kind, f, s, a.c[0], minus_t, b.c[0]),
                     kind_minor(kind, f, s, a.c[1], minus_t, b.c[1]),
                     kind_minor(kind, f, s, a.c[2], minus_t, b.c[2])}};
}

ALWAYS_INLINE Symbol kind_times_gamma(FieldKind kind, const Alphabet *alphabet, Symbol a) {
    const Field *f = &alphabet->field;
    const uint64_t *cubic = alphabet->cubic;
    return (Symbol){{kind_sub(kind, f, 0, kind_mul(kind, f, cubic[0], a.c[2])),
                     kind_sub(kind, f, a.c[0], kind_mul(kind, f, cubic[1], a.c[2])),
                     kind_sub(kind, f, a.c[1], kind_mul(kind, f, cubic[2], a.c[2]))}};
}

/* The cross product of two symbols as vectors in F^3. */
ALWAYS_INLINE Symbol kind_cross(FieldKind kind, const Field *f, Symbol a, Symbol b) {
    return (Symbol){{kind_minor(kind, f, a.c[1], b.c[2], a.c[2], b.c[1]),
                     kind_minor(kind, f, a.c[2], b.c[0], a.c[0], b.c[2]),
                     kind_minor(kind, f, a.c[0], b.c[1], a.c[1], b.c[0])}};
}

/* Multiplication by one fixed symbol, as a matrix over the field. */
typedef struct {
    uint64_t rows[3][3];
} Multiplier;

Multiplier isd_multiplier(const Alphabet *alphabet, Symbol a);

ALWAYS_INLINE Symbol kind_multiply(FieldKind kind, const Field *f, const Multiplier *by, Symbol a) {
    return (Symbol){{kind_dot3(kind, f, by->rows[0], a.c), kind_dot3(kind, f, by->rows[1], a.c),
                     kind_dot3(kind, f, by->rows[2], a.c)}};
}

static inline Symbol symbol_add(const Alphabet *alphabet, Symbol a, Symbol b) {
    return kind_symbol_add(alphabet->field.kind, &alphabet->field, a, b);
}
static inline Symbol symbol_sub(const Alphabet *alphabet, Symbol a, Symbol b) {
    return kind_symbol_sub(alphabet->field.kind, &alphabet->field, a, b);
}
static inline Symbol symbol_times_gamma(const Alphabet *alphabet, Symbol a) {
    return kind_times_gamma(alphabet->field.kind, alphabet, a);
}
static inline Symbol symbol_div(const Alphabet *alphabet, Symbol a, Symbol b) {
    return isd_symbol_mul(alphabet, a, isd_symbol_inverse(alphabet, b));
}

/* The line[0] + line[1] X that takes the values y at two distinct points x. */
static inline void symbol_line_through(Symbol line[2], const Alphabet *E, const Symbol x[2],
                                       const Symbol y[2]) {
    line[1] = symbol_div(E, symbol_sub(E, y[0], y[1]), symbol_sub(E, x[0], x[1]));
    line[0] = symbol_sub(E, y[0], isd_symbol_mul(E, line[1], x[0]));
}

#endif
