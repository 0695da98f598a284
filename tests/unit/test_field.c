/* Our arithmetic against FLINT's. */
#include "support.h"

#include "field/flint_bridge.h"

#include <flint/fq_nmod.h>
#include <flint/fq_nmod_poly.h>
#include <flint/nmod_poly.h>

static const uint64_t sizes[] = {
    2,
    3,
    4,
    7,
    8,
    9,
    25,
    27,
    243,
    256,
    257,
    512,
    59049,
    65536,
    65537,
    131072,
    177147,
    2147483647,
    2147483659,
    4294967296,
    4294967311,
    4295098369 /* 65537^2 */,
    2305843009213693951,
    4052555153018976267 /* 3^39 */,
    4611686018427387904,
    9223372036854775783,
};

static void to_flint(fq_nmod_t out, const Field *f, uint64_t a) {
    nmod_poly_zero(out);
    for (slong i = 0; a; i++, a /= f->p)
        nmod_poly_set_coeff_ui(out, i, a % f->p);
}

static uint64_t from_flint(const Field *f, const fq_nmod_t a) {
    uint64_t value = 0;
    for (slong i = f->degree; i--;)
        value = value * f->p + nmod_poly_get_coeff_ui(a, i);
    return value;
}

static void check_field(const Field *f, const fq_nmod_ctx_t context, uint64_t a, uint64_t b) {
    fq_nmod_t x, y, z;
    fq_nmod_init(x, context);
    fq_nmod_init(y, context);
    fq_nmod_init(z, context);
    to_flint(x, f, a);
    to_flint(y, f, b);
    fq_nmod_add(z, x, y, context);
    assert_int_equal(field_add(f, a, b), from_flint(f, z));
    fq_nmod_sub(z, x, y, context);
    assert_int_equal(field_sub(f, a, b), from_flint(f, z));
    fq_nmod_mul(z, x, y, context);
    assert_int_equal(field_mul(f, a, b), from_flint(f, z));
    assert_int_equal(field_mul(f, a, isd_field_inverse(f, a)), a != 0);
    if (f->p == 2)
        assert_int_equal(isd_field_sqrt(f, field_mul(f, a, a)), a);
    fq_nmod_clear(x, context);
    fq_nmod_clear(y, context);
    fq_nmod_clear(z, context);
}

static void check_extension(const Alphabet *E, const fq_nmod_ctx_t context, Symbol a, Symbol b) {
    const uint64_t *factors[3] = {a.c, b.c, E->cubic};
    fq_nmod_poly_t polynomials[3];
    fq_nmod_t coefficient;
    fq_nmod_init(coefficient, context);
    for (int which = 0; which < 3; which++) {
        fq_nmod_poly_init(polynomials[which], context);
        for (slong i = 0; i < 4; i++) {
            to_flint(coefficient, &E->field, i < 3 ? factors[which][i] : which == 2);
            fq_nmod_poly_set_coeff(polynomials[which], i, coefficient, context);
        }
    }
    fq_nmod_poly_mulmod(polynomials[0], polynomials[0], polynomials[1], polynomials[2], context);
    Symbol product = isd_symbol_mul(E, a, b);
    for (slong i = 0; i < 3; i++) {
        fq_nmod_poly_get_coeff(coefficient, polynomials[0], i, context);
        assert_int_equal(product.c[i], from_flint(&E->field, coefficient));
    }
    assert_true(symbol_is_zero(b) || symbol_equal(symbol_div(E, product, b), a));
    for (int which = 0; which < 3; which++)
        fq_nmod_poly_clear(polynomials[which], context);
    fq_nmod_clear(coefficient, context);
}

TEST(arithmetic_matches_flint) {
    Random random = {1};
    EACH(q, sizes) {
        Alphabet E;
        const Field *f = &E.field;
        assert_ok(isd_field_init(&E.field, *q, NULL, 0, NULL));
        assert_ok(isd_alphabet_extend(&E, NULL, NULL));
        nmod_poly_t modulus;
        nmod_poly_init(modulus, f->p);
        for (unsigned i = 0; i <= f->degree; i++)
            nmod_poly_set_coeff_ui(modulus, i, f->modulus[i]);
        fq_nmod_ctx_t context;
        fq_nmod_ctx_init_modulus(context, modulus, "x");
        const uint64_t edges[] = {0, 1, f->p - 1, *q / 2, *q - 1};
        EACH(a, edges) {
            EACH(b, edges) {
                check_field(f, context, *a, *b);
                check_extension(&E, context, (Symbol){{*a, *a, *b}}, (Symbol){{*b, *a, *b}});
            }
        }
        for (size_t i = 0; i < rounds(1000); i++)
            check_field(f, context, random_below(&random, *q), random_below(&random, *q));
        for (size_t i = 0; i < rounds(20); i++)
            check_extension(&E, context, symbol_random(&E, &random), symbol_random(&E, &random));
        fq_nmod_ctx_clear(context);
        nmod_poly_clear(modulus);
        isd_field_clear(&E.field);
    }
}

TEST(defaults_are_as_documented) {
    static const struct {
        uint64_t n, q, modulus_bits;
    } cases[] = {{255, 256, 0x11D},
                 {256, 65536, 0x1002D},
                 {65535, 65536, 0x1002D},
                 {65536, 65537, 0},
                 {1000000000000, 1000000000039, 0}};
    EACH(expected, cases) {
        Code *code = CODE(.n = expected->n);
        const insdel_code_spec *spec = &insdel_code_describe(code)->spec;
        assert_int_equal(spec->q, expected->q);
        uint64_t bits = 0;
        for (size_t i = 0; i < spec->modulus_length; i++)
            bits |= spec->modulus[i] << i;
        assert_int_equal(bits, expected->modulus_bits);
        if (bits)
            assert_memory_equal(spec->cubic, ((uint64_t[]){1, 1, 0}), 3 * sizeof(uint64_t));
        insdel_code_free(code);
    }
}

TEST(the_default_cubic_is_the_first_that_flint_calls_irreducible) {
    static const uint64_t odd_powers[] = {9, 25, 27, 49, 243, 2187, 6561, 15625, 63001};
    EACH(q, odd_powers) {
        Code *code = CODE(.n = 3, .q = *q);
        uint64_t cubic[3] = {1, 1, 0};
        while (!isd_is_irreducible(&code->alphabet.field, cubic, 3)) {
            cubic[1] += cubic[0] == *q - 1;
            cubic[0] = cubic[0] % (*q - 1) + 1;
        }
        assert_memory_equal(code->alphabet.cubic, cubic, sizeof cubic);
        insdel_code_free(code);
    }
}

TEST(bad_codes_are_refused_with_the_cause) {
    static const uint64_t negatives[] = {1, 2, 3, 4, 12, 9, 0, 0};
    static const uint64_t repeated[] = {1, 2, 1}, with_zero[] = {0, 1, 2}, square[] = {1, 0, 1};
    static const struct {
        insdel_code_spec spec;
        const char *cause;
    } cases[] = {
        {{.n = 3, .q = 1}, "not a prime power"},
        {{.n = 3, .q = 36}, "not a prime power"},
        {{.n = 3, .q = 3215031751}, "not a prime power"}, /* a strong pseudoprime */
        {{.n = 3, .q = UINT64_C(1) << 63}, "below 2^63"},
        {{.n = UINT64_MAX}, "below 2^63"},
        {{.n = 2}, "at least 3"},
        {{.n = 8, .q = 8}, "allows 7"},
        {{.n = 8, .q = 7}, "allows 7"},
        {{.n = 99, .k = 17}, "from 2 to 16"},
        {{.n = 4, .k = 3}, "at least 5"},
        {{.n = 7, .k = 3, .q = 13}, "allows 6"},
        {{.n = 5, .k = 3, .q = 13, .deltas = negatives}, "negatives"},
        {{.n = 5, .k = 3, .extension = negatives, .extension_length = 5}, "8 coefficients"},
        {{.n = 5, .k = 3, .extension = negatives, .extension_length = 8, .q = 16}, "reducible"},
        {{.n = 3, .q = 7, .deltas = repeated}, "repeated"},
        {{.n = 3, .q = 8, .deltas = with_zero}, "delta 0"},
        {{.n = 3, .q = 7, .cubic = with_zero}, "reducible"},
        {{.n = 3, .q = 4, .modulus = square, .modulus_length = 3}, "reducible"},
        {{.n = 3, .q = 8, .modulus = square, .modulus_length = 3}, "4 coefficients"},
        {{.n = 3, .q = 2, .points = with_zero}, "outside"},
        {{.n = 3, .q = 7, .k = 4, .points = with_zero}, "exceeds"},
        {{.n = 6, .has_radius = true, .radius = 4}, "half-Singleton"},
    };
    EACH(bad, cases) {
        Code *code;
        insdel_error error;
        assert_int_not_equal(insdel_code_new(&code, &bad->spec, &error), INSDEL_OK);
        assert_null(code);
        assert_mentions(error, bad->cause);
    }
}

RUN_TESTS(CASE(arithmetic_matches_flint), CASE(defaults_are_as_documented),
          CASE(the_default_cubic_is_the_first_that_flint_calls_irreducible),
          CASE(bad_codes_are_refused_with_the_cause))
