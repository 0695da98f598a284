/* Algorithms 1 and 2, and the three-symbol path of the default decoder. */
#include "support.h"

static const insdel_decode_options algorithms[] = {{.algorithm = INSDEL_ALGORITHM_CUBIC},
                                                   {.algorithm = INSDEL_ALGORITHM_LINEAR},
                                                   {.algorithm = INSDEL_ALGORITHM_AUTO}};

static const uint64_t small_fields[] = {3,  4,  5,  7,  8,  9,  11, 13, 16,
                                        17, 19, 23, 25, 27, 29, 31, 32};

static void check_every_triple(const Code *code, Random *random) {
    uint64_t n = code->n;
    Symbol message[2], decoded[2], c[32];
    do
        random_symbols(message, 2, code, random);
    while (symbol_is_zero(message[1]));
    assert_ok(insdel_encode(c, code, message, 1, n, NULL));
    for (uint64_t index = 0; index < n * n * n; index++) {
        const uint64_t kappa[3] = {index % n + 1, index / n % n + 1, index / n / n + 1};
        const Symbol y[3] = {c[kappa[0] - 1], c[kappa[1] - 1], c[kappa[2] - 1]};
        bool ordered = kappa[0] < kappa[1] && kappa[1] < kappa[2];
        bool distinct = kappa[0] != kappa[1] && kappa[1] != kappa[2] && kappa[0] != kappa[2];
        uint64_t positions[3];
        insdel_match match = {.positions = positions};
        /* Algorithm 1 is slow to say no. */
        for (size_t i = !ordered && n > 16; i < 3 && (kappa[0] != kappa[1] || kappa[1] != kappa[2]);
             i++) {
            assert_int_equal(insdel_decode(decoded, &match, code, y, 3, &algorithms[i], NULL),
                             ordered ? INSDEL_OK : INSDEL_UNDECODABLE);
            if (ordered) {
                assert_symbols(decoded, message, 2);
                assert_memory_equal(positions, kappa, sizeof kappa);
            }
        }
        insdel_decode_options any_order = {.unordered = true};
        assert_int_equal(insdel_decode(decoded, &match, code, y, 3, &any_order, NULL),
                         distinct ? INSDEL_OK : INSDEL_AMBIGUOUS);
        if (distinct) {
            assert_symbols(decoded, message, 2);
            assert_memory_equal(positions, kappa, sizeof kappa);
        }
    }
}

TEST(every_triple_of_every_small_field) {
    Random random = {2};
    EACH(q, small_fields) {
        uint64_t n = *q - (*q % 2 == 0), deltas[32], cubic[3];
        Code *code = CODE(.q = *q, .n = n);
        check_every_triple(code, &random);
        insdel_code_free(code);

        random_labels(deltas, n, *q - n, *q, &random);
        do
            random_labels(cubic, 3, 0, *q, &random);
        while (insdel_code_new(
            &code, &(insdel_code_spec){.q = *q, .n = n, .deltas = deltas, .cubic = cubic}, NULL));
        check_every_triple(code, &random);
        insdel_code_free(code);
    }
}

/* Up to an affine map every triple with y2 != y3 is (beta + 1, 1, 0). Exactly C(n,3) values of
 * beta must decode, which is Lemma 2, and the rest must fail. */
TEST(every_ratio_decodes_or_fails) {
    for (const uint64_t *q = small_fields + 1; *q <= 16; q++) {
        uint64_t n = *q - 1;
        Code *code = CODE(.q = *q, .n = n);
        EACH(options, algorithms) {
            uint64_t decodable = 0, positions[3];
            for (uint64_t index = 0; index < *q * *q * *q; index++) {
                Symbol y[3] = {{{index % *q, index / *q % *q, index / *q / *q}}, {{1}}, {{0}}};
                Symbol message[2], c[16];
                insdel_match match = {.positions = positions};
                if (insdel_decode(message, &match, code, y, 3, options, NULL) != INSDEL_OK)
                    continue;
                assert_ok(insdel_encode(c, code, message, 1, n, NULL));
                assert_alignment(positions, 3, c, n, y, 3);
                decodable++;
            }
            assert_int_equal(decodable, n * (n - 1) * (n - 2) / 6);
        }
        insdel_code_free(code);
    }
}

TEST(words_of_any_length_are_checked_whole) {
    static const uint64_t fields[] = {101, 256, 343, 4294967296, 2305843009213693951};
    Random random = {3};
    EACH(q, fields) {
        Code *code = CODE(.q = *q, .n = 12);
        for (size_t length = 3; length <= 12; length++) {
            Symbol message[2], decoded[2], c[12], y[12];
            random_symbols(message, 2, code, &random);
            if (length % 4 == 0)
                message[1] = (Symbol){{0}};
            assert_ok(insdel_encode(c, code, message, 1, 12, NULL));
            insdel_channel channel = {.deletions.count = 12 - length};
            assert_ok(insdel_damage(y, &length, code, &channel, *q, c, 12, NULL));
            EACH(options, algorithms) {
                assert_ok(insdel_decode(decoded, NULL, code, y, length, options, NULL));
                assert_symbols(decoded, message, 2);
            }
            random_symbols(&y[length - 1], 1, code, &random);
            for (size_t i = 0; length > 3 && i < 2; i++)
                assert_int_equal(
                    insdel_decode(decoded, NULL, code, y, length, &algorithms[i], NULL),
                    INSDEL_UNDECODABLE);
        }
        insdel_code_free(code);
    }
}

TEST(algorithm_1_says_when_two_triples_fit) {
    Code *code = CODE(.q = 13, .n = 5, .points = (uint64_t[]){0, 1, 2, 3, 7});
    Symbol message[2];
    const Symbol y[4] = {{{5}}, {{6}}, {{7}}, {{8}}};
    assert_int_equal(insdel_decode(message, NULL, code, y, 3, algorithms, NULL), INSDEL_AMBIGUOUS);
    assert_ok(insdel_decode(message, NULL, code, y, 4, algorithms, NULL));
    assert_symbols(message, ((Symbol[]){{{5}}, {{1}}}), 2);
    assert_int_equal(insdel_decode(message, NULL, code, y, 4, algorithms + 1, NULL),
                     INSDEL_BAD_ARGUMENT);
    insdel_code_free(code);
}

TEST(a_trillion_positions_need_no_table) {
    const uint64_t kappa[3] = {5, 123456789012, 1000000000000};
    Code *code = CODE(.n = kappa[2]);
    Symbol message[2], decoded[2], y[3];
    random_symbols(message, 2, code, &(Random){4});
    for (size_t i = 0; i < 3; i++)
        assert_ok(insdel_encode(&y[i], code, message, kappa[i], 1, NULL));
    assert_int_equal(insdel_encode(y, code, message, kappa[2], 2, NULL), INSDEL_BAD_ARGUMENT);
    assert_int_equal(insdel_decode(decoded, NULL, code, y, 3, algorithms, NULL), INSDEL_TOO_LARGE);
    for (size_t i = 1; i < 3; i++) {
        uint64_t positions[3];
        insdel_match match = {.positions = positions};
        assert_ok(insdel_decode(decoded, &match, code, y, 3, &algorithms[i], NULL));
        assert_symbols(decoded, message, 2);
        assert_memory_equal(positions, kappa, sizeof kappa);
    }
    insdel_code_free(code);
}

RUN_TESTS(CASE(every_triple_of_every_small_field), CASE(every_ratio_decodes_or_fails),
          CASE(words_of_any_length_are_checked_whole), CASE(algorithm_1_says_when_two_triples_fit),
          CASE(a_trillion_positions_need_no_table))
