#include "support.h"

TEST(counts_are_exact_and_places_uniform) {
    enum { N = 10, TRIALS = 20000 };
    Code *code = CODE(.q = 2305843009213693951, .n = N);
    Symbol word[N], damaged[N + 3];
    random_symbols(word, N, code, &(Random){13});
    insdel_channel channel = {
        .deletions.count = 4, .substitutions.count = 1, .insertions.count = 3};
    size_t survived[N] = {0}, length;
    for (uint64_t index = 0; index < TRIALS; index++) {
        assert_ok(insdel_damage(damaged, &length, code, &channel, index, word, N, NULL));
        assert_int_equal(length, 9);
        assert_int_equal(plain_lcs(word, N, damaged, length), 5);
        for (size_t i = 0; i < N; i++)
            survived[i] += plain_lcs(&word[i], 1, damaged, length);
    }
    EACH(count, survived) { assert_in_range(*count, TRIALS / 2 - 300, TRIALS / 2 + 300); }
    channel.deletions.count = 10;
    assert_int_equal(insdel_damage(damaged, &length, code, &channel, 0, word, N, NULL),
                     INSDEL_BAD_ARGUMENT);
    insdel_code_free(code);
}

TEST(rates_are_as_asked) {
    enum { N = 200000 };
    uint8_t *zeros = must_alloc(N, 1), *damaged = must_alloc(2 * N + 1, 1);
    size_t length, changed = 0;
    insdel_channel channel = {.deletions.rate = 0.25, .substitutions.rate = 0.1};
    assert_ok(insdel_damage_bytes(damaged, &length, &channel, 0, zeros, N, NULL));
    assert_in_range(length, 149000, 151000);
    for (size_t i = 0; i < length; i++)
        changed += damaged[i] != 0;
    assert_in_range(changed, 14500, 15500);
    assert_ok(insdel_damage_bytes(damaged, &length, &(insdel_channel){.insertions.rate = 1}, 0,
                                  zeros, N, NULL));
    assert_int_equal(length, 2 * N + 1);
    assert_ok(insdel_damage_bytes(damaged, &length, &(insdel_channel){.deletions.rate = 1}, 0,
                                  zeros, N, NULL));
    assert_int_equal(length, 0);
    free(zeros);
    free(damaged);
}

RUN_TESTS(CASE(counts_are_exact_and_places_uniform), CASE(rates_are_as_asked))
