#include "field/flint_bridge.h"

/* FLINT 3 declares its GMP interface only if GMP comes first. */
#include <gmp.h>

#include <flint/flint.h>
#include <flint/fmpz.h>
#include <flint/fq_nmod.h>
#include <flint/fq_nmod_poly.h>
#include <flint/fq_nmod_poly_factor.h>
#include <flint/nmod_poly.h>
#include <flint/nmod_poly_factor.h>
#include <flint/nmod_vec.h>
#include <flint/ulong_extras.h>
#if __FLINT_RELEASE >= 30000
#include <flint/nmod.h>
#endif

#include <pthread.h>

static pthread_key_t cleanup_key;
static bool has_cleanup_key;

static void clean_up_thread(void *unused) {
    (void)unused;
    flint_cleanup();
}

static void make_cleanup_key(void) {
    has_cleanup_key = pthread_key_create(&cleanup_key, clean_up_thread) == 0;
}

/* FLINT keeps caches in each thread. Freeing them sooner could pull them from under a program that
 * uses FLINT itself. */
static void free_caches_when_thread_ends(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_cleanup_key);
    if (has_cleanup_key)
        pthread_setspecific(cleanup_key, &cleanup_key);
}

/* Trial by roots: FLINT's factoring would leave a table of primes behind in each thread. */
bool isd_split_prime_power(uint64_t *p, unsigned *degree, uint64_t q) {
    for (*degree = 1; q >> *degree; ++*degree) {
        ulong remainder = 0;
        *p = *degree == 1 ? q : n_rootrem(&remainder, q, *degree);
        if (remainder == 0 && n_is_probabprime_BPSW(*p)) /* proven for all 64-bit numbers */
            return true;
    }
    return false;
}

uint64_t isd_least_prime_from(uint64_t least) {
    while (!n_is_probabprime_BPSW(least))
        least++;
    return least;
}

bool isd_conway_polynomial(uint64_t *coefficients, uint64_t p, unsigned degree) {
    free_caches_when_thread_ends();
    fq_nmod_ctx_t context;
#if __FLINT_RELEASE >= 30100
    int known = _fq_nmod_ctx_init_conway_ui(context, p, degree, "x");
#else
    fmpz_t prime;
    fmpz_init_set_ui(prime, p);
    int known = _fq_nmod_ctx_init_conway(context, prime, degree, "x");
    fmpz_clear(prime);
#endif
    if (!known)
        return false;
    for (unsigned i = 0; i <= degree; i++)
        coefficients[i] = nmod_poly_get_coeff_ui(context->modulus, i);
    fq_nmod_ctx_clear(context);
    return true;
}

static void init_polynomial(nmod_poly_t polynomial, uint64_t p, const uint64_t *coefficients,
                            unsigned count) {
    free_caches_when_thread_ends();
    nmod_poly_init(polynomial, p);
    for (unsigned i = 0; i < count; i++)
        nmod_poly_set_coeff_ui(polynomial, i, coefficients[i]);
}

static bool is_irreducible(uint64_t p, const uint64_t *coefficients, unsigned degree) {
    nmod_poly_t polynomial;
    init_polynomial(polynomial, p, coefficients, degree + 1);
    bool irreducible = nmod_poly_is_irreducible(polynomial);
    nmod_poly_clear(polynomial);
    return irreducible;
}

bool isd_modulus_is_irreducible(const Field *f) {
    return is_irreducible(f->p, f->modulus, f->degree);
}

/* Returns the number of digits up to the highest that is not zero. */
static slong to_digits(ulong *digits, const Field *f, uint64_t a) {
    slong count = 0;
    for (; a; a = f->p == 2 ? a >> 1 : a / f->p)
        digits[count++] = f->p == 2 ? a & 1 : a % f->p;
    return count;
}

static uint64_t from_digits(const Field *f, const ulong *digits, slong count) {
    uint64_t a = 0;
    while (count--)
        a = a * f->p + digits[count];
    return a;
}

bool isd_cubic_is_irreducible(const Field *f, const uint64_t cubic[3]) {
    const uint64_t coefficients[4] = {cubic[0], cubic[1], cubic[2], 1};
    if (f->degree == 1)
        return is_irreducible(f->p, coefficients, 3);
    nmod_poly_t modulus;
    fq_nmod_ctx_t context;
    fq_nmod_poly_t polynomial;
    init_polynomial(modulus, f->p, f->modulus, f->degree + 1);
    fq_nmod_ctx_init_modulus(context, modulus, "x");
    fq_nmod_poly_init(polynomial, context);
    for (slong i = 0; i < 4; i++) {
        ulong digits[MAX_FIELD_DEGREE];
        fq_nmod_t coefficient;
        init_polynomial(coefficient, f->p, digits, (unsigned)to_digits(digits, f, coefficients[i]));
        fq_nmod_poly_set_coeff(polynomial, i, coefficient, context);
        nmod_poly_clear(coefficient);
    }
    bool irreducible = fq_nmod_poly_is_irreducible(polynomial, context);
    fq_nmod_poly_clear(polynomial, context);
    fq_nmod_ctx_clear(context);
    nmod_poly_clear(modulus);
    return irreducible;
}

uint64_t isd_polynomial_mul(const Field *f, uint64_t a, uint64_t b) {
    if (a == 0 || b == 0)
        return 0;
    ulong larger[MAX_FIELD_DEGREE], smaller[MAX_FIELD_DEGREE], product[2 * MAX_FIELD_DEGREE];
    slong larger_length = to_digits(larger, f, max_u64(a, b));
    slong smaller_length = to_digits(smaller, f, min_u64(a, b));
    slong length = larger_length + smaller_length - 1, degree = f->degree;
    nmod_t mod;
    nmod_init(&mod, f->p);
    _nmod_poly_mul(product, larger, larger_length, smaller, smaller_length, mod);
    if (length <= degree)
        return from_digits(f, product, length);
    ulong remainder[MAX_FIELD_DEGREE];
    _nmod_poly_rem(remainder, product, length, f->modulus, degree + 1, mod);
    return from_digits(f, remainder, degree);
}

uint64_t isd_polynomial_inverse(const Field *f, uint64_t a) {
    if (a < f->p)
        return n_invmod(a, f->p);
    ulong digits[MAX_FIELD_DEGREE], inverse[MAX_FIELD_DEGREE] = {0};
    nmod_t mod;
    nmod_init(&mod, f->p);
    _nmod_poly_invmod(inverse, digits, to_digits(digits, f, a), f->modulus, f->degree + 1, mod);
    return from_digits(f, inverse, f->degree);
}

/* The limb functions below work in the caller's memory, so they cannot fail. */

size_t isd_symbol_to_decimal(char *text, const insdel_symbol *symbol, uint64_t q) {
    mp_limb_t limbs[4] = {symbol->c[0], symbol->c[1], symbol->c[2], 0};
    if (q) {
        limbs[0] = limbs[1] = limbs[2] = 0;
        for (int i = 2; i >= 0; i--) {
            mpn_mul_1(limbs, limbs, 3, q);
            mpn_add_1(limbs, limbs, 3, symbol->c[i]);
        }
    }
    mp_size_t size = 3;
    while (size > 1 && limbs[size - 1] == 0)
        size--;
    unsigned char digits[MAX_SYMBOL_DIGITS + 2] = {0};
    size_t count = limbs[size - 1] ? mpn_get_str(digits, 10, limbs, size) : 1, length = 0;
    for (size_t i = 0; i < count; i++)
        if (length || digits[i] || i + 1 == count)
            text[length++] = (char)('0' + digits[i]);
    text[length] = '\0';
    return length;
}

bool isd_symbol_from_digits(insdel_symbol *symbol, const uint8_t *digits, size_t count, int base,
                            uint64_t q) {
    mp_limb_t limbs[5] = {0};
    mpn_set_str(limbs, digits, count, base);
    for (int i = 0; i < 3; i++)
        symbol->c[i] = q ? mpn_divrem_1(limbs, 0, limbs, 4, q) : limbs[i];
    return q ? mpn_zero_p(limbs, 4) : limbs[3] == 0;
}
