/* The condition against FLINT's determinants, and the radius against all pairs of codewords. */
#include "support.h"

#include <flint/nmod_mat.h>

#define MAX_N 12
#define MAX_K 4

static void assert_witness(const Code *code, const insdel_verdict *verdict) {
    size_t k = code->k, length = verdict->witness_length, on_diagonal = 0;
    bool falls_short = verdict->radius < verdict->bound;
    assert_int_equal(length, falls_short ? code->n - 1 - verdict->radius : 2 * k - 1);
    assert_int_equal(memcmp(verdict->messages[0], verdict->messages[1], k * sizeof(Symbol)) != 0,
                     falls_short);
    for (size_t i = 0; i < length; i++) {
        on_diagonal += verdict->positions[0][i] == verdict->positions[1][i];
        for (size_t w = 0; w < 2; w++) {
            Symbol symbol;
            assert_ok(insdel_encode(&symbol, code, verdict->messages[w], verdict->positions[w][i],
                                    1, NULL));
            assert_true(symbol_equal(symbol, verdict->common[i]));
            assert_true(i == 0 || verdict->positions[w][i - 1] < verdict->positions[w][i]);
        }
    }
    assert_true(on_diagonal < k);
}

/* Frees the code. */
static insdel_verdict judge(Code *code) {
    insdel_verdict *verdict, *threaded;
    assert_ok(insdel_verify(&verdict, code, &(insdel_job){.threads = 1}, NULL));
    assert_ok(insdel_verify(&threaded, code, &(insdel_job){.threads = 3}, NULL));
    assert_true(verdict->radius_is_exact);
    assert_int_equal(verdict->radius, threaded->radius);
    if (verdict->condition == INSDEL_CONDITION_FAILS) {
        assert_witness(code, verdict);
        assert_symbols(verdict->messages[1], threaded->messages[1], code->k);
    }
    insdel_verdict copy = *verdict;
    insdel_verdict_free(verdict);
    insdel_verdict_free(threaded);
    insdel_code_free(code);
    return copy;
}

/* Scaling and shifting both codewords alike changes nothing, so the first is monic or zero, with no
 * constant term. */
static size_t radius_by_brute_force(const Code *code) {
    size_t count = message_count(code), n = code->n, longest = 0;
    Symbol *codewords = must_alloc(count * n, sizeof *codewords), message[MAX_K];
    for (size_t i = 0; i < count; i++) {
        nth_message(message, code, i);
        assert_ok(insdel_encode(codewords + i * n, code, message, 1, n, NULL));
    }
    for (size_t i = 0; i < count; i += code->info.spec.q) {
        uint64_t leading = 0;
        nth_message(message, code, i);
        for (size_t degree = 0; degree < code->k; degree++)
            leading = message[degree].c[0] ? message[degree].c[0] : leading;
        for (size_t j = 0; leading <= 1 && j < count; j++)
            if (i != j)
                longest = max_u64(longest, plain_lcs(codewords + i * n, n, codewords + j * n, n));
    }
    free(codewords);
    return n - 1 - longest;
}

static bool is_singular(const Code *code, uint32_t first, uint32_t second) {
    const Field *f = &code->alphabet.field;
    slong k = (slong)code->k, on_diagonal = 0;
    nmod_mat_t V;
    nmod_mat_init(V, 2 * k - 1, 2 * k - 1, f->q);
    for (slong row = 0; first; row++, first &= first - 1, second &= second - 1) {
        int i = __builtin_ctz(first), j = __builtin_ctz(second);
        on_diagonal += i == j;
        for (slong column = 0; column < 2 * k - 1; column++)
            nmod_mat_entry(V, row, column) =
                isd_field_power(f, code->listed.keys[column < k ? i : j],
                                (uint64_t)(column < k ? column : column - k + 1));
    }
    bool singular = on_diagonal < k && nmod_mat_det(V) == 0;
    nmod_mat_clear(V);
    return singular;
}

static bool condition_by_determinants(const Code *code) {
    for (uint32_t first = 0; first < 1U << code->n; first++)
        for (uint32_t second = 0;
             __builtin_popcount(first) == 2 * (int)code->k - 1 && second < first; second++)
            if (__builtin_popcount(second) == __builtin_popcount(first) &&
                is_singular(code, first, second))
                return false;
    return true;
}

TEST(small_codes_match_brute_force) {
    static const uint64_t shapes[][3] = {
        {5, 4, 1},  {2, 2, 2},  {5, 3, 2},   {7, 4, 2},  {8, 7, 2},  {13, 12, 2},
        {25, 9, 2}, {31, 5, 2}, {101, 8, 2}, {5, 4, 3},  {5, 5, 3},  {7, 7, 3},
        {8, 8, 3},  {9, 8, 3},  {13, 9, 3},  {17, 6, 3}, {19, 6, 3}, {8, 8, 4}};
    Random random = {14};
    EACH(shape, shapes) {
        for (size_t round = 0; round < rounds((*shape)[2] == 4 ? 3 : 16); round++) {
            uint64_t points[MAX_N];
            random_labels(points, (*shape)[1], 0, (*shape)[0], &random);
            Code *code =
                CODE(.q = (*shape)[0], .n = (*shape)[1], .k = (*shape)[2], .points = points);
            size_t radius = radius_by_brute_force(code);
            bool is_prime = code->alphabet.field.degree == 1,
                 holds = is_prime && condition_by_determinants(code);
            insdel_verdict verdict = judge(code);
            assert_int_equal(verdict.radius, radius);
            if (is_prime)
                assert_int_equal(verdict.condition,
                                 holds ? INSDEL_CONDITION_HOLDS : INSDEL_CONDITION_FAILS);
        }
    }
}

/* Long enough to pass through several prefixes, and both methods for k = 2. */
TEST(longer_codes_match_brute_force) {
    static const uint64_t shapes[][2] = {{41, 40}, {64, 50}, {127, 36}, {307, 20}};
    Random random = {15};
    EACH(shape, shapes) {
        uint64_t points[50];
        random_labels(points, (*shape)[1], 0, (*shape)[0], &random);
        Code *code = CODE(.q = (*shape)[0], .n = (*shape)[1], .points = points);
        size_t radius = radius_by_brute_force(code);
        assert_int_equal(judge(code).radius, radius);
    }
}

/* x^2 repeats itself on three pairs of opposite points, which makes V singular with f = g. */
TEST(the_condition_can_fail_at_full_radius) {
    const uint64_t p = 1000003;
    Code *code =
        CODE(.q = p, .n = 8, .k = 3,
             .points = (uint64_t[]){17, p - 17, 4242, p - 4242, 90210, p - 90210, 555, 31337});
    assert_false(condition_by_determinants(code));
    insdel_verdict verdict = judge(code);
    assert_int_equal(verdict.condition, INSDEL_CONDITION_FAILS);
    assert_int_equal(verdict.radius, 3);
}

TEST(known_answers) {
    assert_int_equal(judge(CODE(.q = 7, .n = 4, .points = (uint64_t[]){0, 1, 2, 5})).radius, 1);
    assert_int_equal(judge(CODE(.q = 13, .n = 5, .points = (uint64_t[]){0, 1, 7, 6, 2})).radius, 2);
    size_t with_radius[5] = {0};
    for (uint64_t order = 0; order < 120; order++) {
        uint64_t points[7] = {0, 1, 2, 3, 4, 5, 6};
        for (uint64_t i = 2, rest = order; i < 7; rest /= 7 - i, i++) {
            uint64_t other = i + rest % (7 - i), held = points[other];
            points[other] = points[i];
            points[i] = held;
        }
        with_radius[judge(CODE(.q = 7, .n = 7, .points = points)).radius]++;
    }
    assert_memory_equal(with_radius, ((size_t[]){5, 92, 23, 0, 0}), sizeof with_radius);
}

TEST(constructions_hold) {
    static const uint64_t shapes[][2] = {{3, 3},   {7, 7},    {16, 15},
                                         {27, 27}, {256, 90}, {2305843009213693951, 40}};
    EACH(shape, shapes) {
        insdel_verdict verdict = judge(CODE(.q = (*shape)[0], .n = (*shape)[1]));
        assert_int_equal(verdict.condition, INSDEL_CONDITION_HOLDS);
        assert_int_equal(verdict.radius, (*shape)[1] - 3);
    }
}

/* One collision, at the very end, among more triples than one pass holds. */
TEST(a_late_collision_is_found) {
    enum { N = 470 };
    static uint64_t points[N];
    random_labels(points, N, 0, UINT64_C(1) << 59, &(Random){16});
    for (size_t i = 0; i < 3; i++)
        points[N - 3 + i] = 2 * points[100 * i] + 1;
    Code *code = CODE(.q = 2305843009213693951, .n = N, .points = points);
    insdel_verdict *verdict;
    assert_int_equal(insdel_verify(&verdict, code, &(insdel_job){.work_limit = 1000000}, NULL),
                     INSDEL_GAVE_UP);
    assert_true(verdict->condition == INSDEL_CONDITION_UNKNOWN && !verdict->radius_is_exact);
    insdel_verdict_free(verdict);
    assert_ok(insdel_verify(&verdict, code, NULL, NULL));
    assert_int_equal(verdict->radius, N - 4);
    assert_witness(code, verdict);
    insdel_verdict_free(verdict);
    insdel_code_free(code);
}

RUN_TESTS(CASE(small_codes_match_brute_force), CASE(longer_codes_match_brute_force),
          CASE(the_condition_can_fail_at_full_radius), CASE(known_answers),
          CASE(constructions_hold), CASE(a_late_collision_is_found))
