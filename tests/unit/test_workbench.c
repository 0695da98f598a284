/* distance, search and simulate. */
#include "support.h"

#include <math.h>

TEST(lcs_matches_the_table) {
    static const uint64_t alphabets[] = {1, 2, 4, 50, 1000, 1000000};
    static Symbol a[1200], b[1200];
    static uint64_t positions[1200];
    Random random = {17};
    for (size_t round = 0; round < rounds(300); round++) {
        size_t most = round % 5 ? 70 : 1200, n = random_below(&random, most),
               m = random_below(&random, most);
        for (size_t i = 0; i < most; i++) {
            a[i].c[round % 3] = random_below(&random, alphabets[round % COUNT_OF(alphabets)]);
            b[i] = a[random_below(&random, 3) ? i : random_below(&random, most)];
        }
        size_t expected = plain_lcs(a, n, b, m), lcs;
        assert_ok(insdel_lcs(&lcs, NULL, a, n, b, m, NULL, NULL));
        assert_int_equal(lcs, expected);
        assert_ok(insdel_lcs(&lcs, positions, a, n, b, m, NULL, NULL));
        assert_int_equal(lcs, expected);
        assert_alignment(positions, expected, a, n, b, m);
        memset(a, 0, sizeof a);
    }
}

static uint64_t exact_radius(const Code *code) {
    insdel_verdict *verdict;
    assert_ok(insdel_verify(&verdict, code, NULL, NULL));
    uint64_t radius = verdict->radius;
    insdel_verdict_free(verdict);
    return radius;
}

/* The best radius of any vector that starts 0, 1, with no pruning. */
static uint64_t best_radius(uint64_t *points, size_t placed, insdel_code_spec spec) {
    uint64_t best = 0;
    if (placed == spec.n) {
        Code *code = make_code(spec);
        insdel_verdict *verdict;
        assert_ok(insdel_verify(&verdict, code, &(insdel_job){.threads = 1}, NULL));
        best = verdict->radius;
        insdel_verdict_free(verdict);
        insdel_code_free(code);
    }
    for (uint64_t x = 2; placed < spec.n && x < spec.q && best < half_singleton(spec.n, spec.k);
         x++) {
        size_t same = 0;
        for (points[placed] = x; points[same] != x;)
            same++;
        if (same == placed)
            best = max_u64(best, best_radius(points, placed + 1, spec));
    }
    return best;
}

TEST(none_exists_is_exact) {
    static const uint64_t shapes[][3] = {{3, 3, 2}, {4, 4, 2},  {5, 4, 2},  {7, 4, 2},  {7, 7, 2},
                                         {8, 6, 2}, {11, 5, 2}, {13, 5, 2}, {16, 5, 2}, {17, 5, 2},
                                         {7, 6, 3}, {7, 7, 3},  {8, 6, 3},  {8, 7, 3},  {5, 5, 1}};
    size_t none = 0;
    EACH(shape, shapes) {
        uint64_t q = (*shape)[0], n = (*shape)[1], k = (*shape)[2], points[8] = {0, 1};
        uint64_t best =
            best_radius(points, 2, (insdel_code_spec){.q = q, .n = n, .k = k, .points = points});
        for (uint64_t radius = 0; radius <= n; radius++) {
            insdel_search_options options = {
                .n = n, .k = k, .q = q, .has_radius = true, .radius = radius, .shard.count = 2};
            bool found = false;
            for (; options.shard.index < 2; options.shard.index++) {
                Code *code;
                insdel_status status = insdel_search(&code, NULL, &options, NULL);
                assert_int_equal(status, code ? INSDEL_OK : INSDEL_NONE_EXISTS);
                assert_true(!code || exact_radius(code) >= radius);
                found |= code != NULL;
                insdel_code_free(code);
            }
            assert_int_equal(found, radius <= best);
            none += !found && radius <= half_singleton(n, k);
        }
    }
    assert_true(none > 3);
}

/* A separate search over a prime field, straight from the definition of Gamma. */
static bool extends(uint64_t *x, size_t count, size_t n, uint64_t p, const uint64_t *inverse,
                    uint64_t used) {
    for (x[count] = 0; count < n && x[count] < p; x[count]++) {
        uint64_t taken = used;
        bool fits = true;
        for (size_t b = 0; fits && b < count; b++) {
            fits = x[b] != x[count];
            for (size_t a = 0; fits && a < b; a++) {
                uint64_t ratio = UINT64_C(1)
                                 << (x[a] + p - x[b]) * inverse[(x[b] + p - x[count]) % p] % p;
                fits = !(taken & ratio);
                taken |= ratio;
            }
        }
        if (fits && extends(x, count + 1, n, p, inverse, taken))
            return true;
    }
    return count == n;
}

TEST(exhaustion_agrees_with_a_plain_search) {
    static const uint64_t primes[] = {19, 23, 29, 31, 37, 41, 43, 47, 53};
    EACH(p, primes) {
        uint64_t inverse[64] = {0};
        for (uint64_t i = 0; i < *p * *p; i++)
            if (i / *p * (i % *p) % *p == 1)
                inverse[i / *p] = i % *p;
        for (uint64_t n = 6; n <= 7; n++) {
            Code *code;
            assert_int_equal(
                insdel_search(&code, NULL, &(insdel_search_options){.n = n, .q = *p}, NULL),
                extends((uint64_t[8]){0, 1}, 2, n, *p, inverse, 0) ? INSDEL_OK
                                                                   : INSDEL_NONE_EXISTS);
            insdel_code_free(code);
        }
    }
}

TEST(search_depends_on_the_seed_alone) {
    static const insdel_search_options cases[] = {
        {.n = 7},         {.n = 11}, {.n = 12, .q = 809},    {.n = 9, .q = 256},
        {.n = 8, .k = 3}, {.n = 30}, {.n = 20, .q = 1000003}};
    EACH(given, cases) {
        insdel_search_options options = *given;
        Code *codes[2];
        bool smallest;
        for (uint32_t i = 0; i < 2; i++) {
            options.job = (insdel_job){.work_limit = 30000000, .threads = 1 + 2 * i};
            assert_ok(insdel_search(&codes[i], &smallest, &options, NULL));
            assert_int_equal(smallest, options.n == 7);
        }
        assert_int_equal(codes[0]->info.spec.q, codes[1]->info.spec.q);
        assert_memory_equal(codes[0]->listed.keys, codes[1]->listed.keys,
                            options.n * sizeof(uint64_t));
        assert_int_equal(exact_radius(codes[0]), half_singleton(options.n, codes[0]->k));
        insdel_code_free(codes[0]);
        insdel_code_free(codes[1]);
    }
    Code *code;
    assert_int_equal(
        insdel_search(&code, NULL,
                      &(insdel_search_options){.n = 14, .q = 401, .job.work_limit = 100000}, NULL),
        INSDEL_GAVE_UP);
}

TEST(deletions_fail_as_a_binomial_tail) {
    Code *code = CODE(.n = 12);
    for (int tenths = 5; tenths < 10; tenths++) {
        double p = tenths / 10.0, s = 1 - p, low, high;
        double expected = pow(p, 12) + 12 * s * pow(p, 11) + 66 * s * s * pow(p, 10);
        insdel_tally tally;
        assert_ok(insdel_simulate(
            &tally, code, &(insdel_simulation){.trials = 20000, .channel.deletions.rate = p},
            NULL));
        assert_true(tally.trials == 20000 && tally.wrong == 0 && tally.gave_up == 0);
        insdel_confidence(&low, &high, tally.failed, tally.trials);
        assert_true(fabs((low + high) / 2 - expected) < high - low); /* four standard errors */
    }
    insdel_code_free(code);
}

TEST(wilson_s_interval) {
    double low, high;
    insdel_confidence(&low, &high, 1, 2);
    assert_true(fabs(low - 0.094531) < 1e-6 && fabs(high - 0.905469) < 1e-6);
    insdel_confidence(&low, &high, 0, 100);
    assert_true(low == 0 && fabs(high - 0.036993) < 1e-6);
}

TEST(shards_and_threads_change_nothing) {
    Code *code = CODE(.q = 13, .n = 12, .k = 3,
                      .points = (uint64_t[]){0, 1, 7, 6, 2, 11, 4, 9, 3, 12, 5, 8});
    insdel_simulation simulation = {
        .trials = 3001,
        .channel = {.deletions.rate = 0.3, .insertions.rate = 0.1, .seed = 5},
        .decoding.job.work_limit = 20000};
    insdel_tally whole, part, sum = {0};
    assert_ok(insdel_simulate(&whole, code, &simulation, NULL));
    assert_true(whole.failed && whole.wrong && whole.gave_up);
    for (uint32_t i = 0; i < 3; i++) {
        simulation.shard = (insdel_shard){i, 3};
        simulation.job.threads = i + 1;
        assert_ok(insdel_simulate(&part, code, &simulation, NULL));
        sum = (insdel_tally){sum.trials + part.trials, sum.failed + part.failed,
                             sum.wrong + part.wrong, .gave_up = sum.gave_up + part.gave_up};
    }
    assert_memory_equal(&sum, &whole, sizeof sum);
    insdel_code_free(code);
}

static int cancel_soon(void *calls, double share) {
    assert_true(share >= 0 && share <= 1);
    return ++*(int *)calls > 2;
}

TEST(long_jobs_can_be_cancelled) {
    Code *code = CODE(.n = 2000), *found;
    for (uint32_t threads = 1; threads <= 2; threads++) {
        int calls = 0;
        insdel_job job = {.work_limit = UINT64_MAX,
                          .threads = threads,
                          .progress = cancel_soon,
                          .context = &calls};
        insdel_verdict *verdict;
        assert_int_equal(insdel_verify(&verdict, code, &job, NULL), INSDEL_CANCELLED);
        calls = 0;
        assert_int_equal(insdel_simulate(&(insdel_tally){0}, code,
                                         &(insdel_simulation){.trials = UINT64_MAX, .job = job},
                                         NULL),
                         INSDEL_CANCELLED);
        calls = 0;
        assert_int_equal(insdel_search(&found, NULL,
                                       &(insdel_search_options){.n = 14, .q = 401, .job = job},
                                       NULL),
                         INSDEL_CANCELLED);
    }
    insdel_code_free(code);
}

RUN_TESTS(CASE(lcs_matches_the_table), CASE(none_exists_is_exact),
          CASE(exhaustion_agrees_with_a_plain_search), CASE(search_depends_on_the_seed_alone),
          CASE(deletions_fail_as_a_binomial_tail), CASE(wilson_s_interval),
          CASE(shards_and_threads_change_nothing), CASE(long_jobs_can_be_cancelled))
