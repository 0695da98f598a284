/* Long words at the edge of the radius, where brute force cannot follow. */
#include "support.h"

/* The counting step of the proof, on every pattern of genuine and inserted symbols. */
TEST(every_pattern_of_junk_within_the_radius_decodes) {
    enum { LONGEST = 15 };
    Code *code = CODE(.q = 65537, .n = LONGEST);
    Symbol messages[2][2], codewords[2][LONGEST], word[LONGEST], decoded[2];
    random_symbols(messages[0], 4, code, &(Random){9});
    for (size_t i = 0; i < 2; i++)
        assert_ok(insdel_encode(codewords[i], code, messages[i], 1, LONGEST, NULL));
    for (unsigned m = 3; m <= LONGEST; m++)
        for (uint32_t junk = 0; junk < 1U << m; junk++) {
            if (2 * (unsigned)__builtin_popcount(junk) + 3 > m)
                continue;
            for (size_t i = 0; i < m; i++)
                word[i] = codewords[junk >> i & 1][i];
            assert_ok(insdel_decode(decoded, NULL, code, word, m, NULL, NULL));
            assert_symbols(decoded, messages[0], 2);
        }
    insdel_code_free(code);
}

/* Runs of a few rivals come first, use up the early tries and take seats with many votes each. */
TEST(rivals_cannot_unseat_the_sent_message) {
    enum { N = 2000 };
    Code *code = CODE(.q = 65537, .n = N);
    Random random = {13};
    Symbol message[2], rival[2], decoded[2], *word = must_alloc(2 * N, sizeof *word);
    for (size_t rivals = 4; rivals <= 48; rivals++)
        for (size_t run = 4; run <= 40; run *= 3) {
            size_t length = 0;
            for (size_t i = 0; i < rivals; i++, length += run) {
                random_symbols(rival, 2, code, &random);
                assert_ok(insdel_encode(word + length, code, rival, 1, run, NULL));
            }
            random_symbols(message, 2, code, &random);
            size_t genuine = length + 3;
            assert_ok(insdel_encode(word + length, code, message, 1, genuine, NULL));
            assert_ok(insdel_decode(decoded, NULL, code, word, length + genuine, NULL, NULL));
            assert_symbols(decoded, message, 2);
        }
    free(word);
    insdel_code_free(code);
}

/* The sent symbols come three in five, which earns them the fewest votes. With n near q, a sixth of
 * the triples with junk vote too, and runs of rivals spend the rest of the radius. */
TEST(the_sent_message_wins_with_a_quarter_of_the_votes) {
    enum { N = 4001, PERIODS = 1000, RUN = 40 };
    Code *code = CODE(.q = N, .n = N);
    Random random = {14};
    Symbol message[2], rival[2], decoded[2], *word = must_alloc(2 * N, sizeof *word);
    random_symbols(message, 2, code, &random);
    size_t length = 0;
    for (size_t run = 0; run < PERIODS / RUN - 1; run++, length += RUN) {
        for (size_t period = 0; run == 4 && period < PERIODS; period++, length += 5) {
            assert_ok(insdel_encode(word + length, code, message, 1 + 3 * period, 3, NULL));
            random_symbols(word + length + 3, 2, code, &random);
        }
        random_symbols(rival, 2, code, &random);
        assert_ok(insdel_encode(word + length, code, rival, 1, RUN, NULL));
    }
    assert_ok(insdel_decode(decoded, NULL, code, word, length, NULL, NULL));
    assert_symbols(decoded, message, 2);
    free(word);
    insdel_code_free(code);
}

TEST(the_cubic_algorithm_keeps_to_its_work_limit) {
    Code *code = CODE(.n = 600);
    Symbol message[2] = {{{1, 2, 3}}, {{4, 5, 6}}}, word[3];
    assert_ok(insdel_encode(word, code, message, 598, 3, NULL));
    insdel_decode_options options = {.algorithm = INSDEL_ALGORITHM_CUBIC,
                                     .job.work_limit = 2000000};
    assert_int_equal(insdel_decode(message, NULL, code, word, 3, &options, NULL), INSDEL_GAVE_UP);
    options.job.work_limit *= 4;
    assert_ok(insdel_decode(message, NULL, code, word, 3, &options, NULL));
    insdel_code_free(code);
}

typedef enum { FROM_RIVAL, FROM_SENT, FROM_CONSTANT, FROM_NOWHERE, SOURCES } Source;
typedef enum { ALTERNATING, JUNK_FIRST, JUNK_LAST, IN_THREES, SCATTERED, LAYOUTS } Layout;

static bool inserts_next(Layout layout, size_t at, size_t junk_left, size_t left, Random *random) {
    if (junk_left == 0 || junk_left == left)
        return junk_left;
    return layout == ALTERNATING ? at % 2
           : layout == IN_THREES ? at % 6 < 3
           : layout == SCATTERED ? random_below(random, left) < junk_left
                                 : layout == JUNK_FIRST;
}

static void check_edge(const Code *code, Source source, Layout layout, Random *random) {
    size_t n = code->n, genuine = 3 + random_below(random, n - 3);
    Symbol message[2], other[2], decoded[2], sent[255], rival[255], kept[255], word[512];
    random_symbols(message, 2, code, random);
    random_symbols(other, 2, code, random);
    if (random_below(random, 4) == 0)
        message[1] = (Symbol){{0}};
    assert_ok(insdel_encode(sent, code, message, 1, n, NULL));
    assert_ok(insdel_encode(rival, code, other, 1, n, NULL));
    insdel_channel channel = {.deletions.count = n - genuine, .seed = random_next(random)};
    assert_ok(insdel_damage(kept, &genuine, code, &channel, 0, sent, n, NULL));

    for (size_t junk = genuine - 3; junk <= genuine - 2; junk++) { /* at the radius, then past it */
        size_t length = genuine + junk;
        for (size_t at = 0, added = 0; at < length; at++) {
            if (!inserts_next(layout, at, junk - added, length - at, random)) {
                word[at] = kept[at - added];
                continue;
            }
            const Symbol choices[SOURCES] = {rival[added], sent[random_below(random, n)], other[0],
                                             symbol_random(&code->alphabet, random)};
            word[at] = choices[source];
            added++;
        }
        uint64_t positions[512], lcs = plain_lcs(sent, n, word, length);
        insdel_match match = {.positions = positions};
        insdel_status status = insdel_decode(decoded, &match, code, word, length, NULL, NULL);
        if (2 * lcs >= length + 3) {
            assert_ok(status);
            assert_symbols(decoded, message, 2);
            assert_alignment(positions, lcs, sent, n, word, length);
        } else if (status == INSDEL_OK) { /* only if another codeword is within the radius */
            assert_ok(insdel_encode(rival, code, decoded, 1, n, NULL));
            assert_true(2 * plain_lcs(rival, n, word, length) >= length + 3);
        }
    }
}

TEST(constructions_decode_at_the_radius_and_not_past_it) {
    static const uint64_t fields[][2] = {
        {256, 255}, {257, 255}, {16, 15}, {25, 25}, {2305843009213693951, 60}};
    Random random = {10};
    EACH(field, fields) {
        Code *code = CODE(.q = (*field)[0], .n = (*field)[1]);
        for (size_t round = 0; round < rounds(20) * SOURCES * LAYOUTS; round++)
            check_edge(code, round % SOURCES, round / SOURCES % LAYOUTS, &random);
        insdel_code_free(code);
    }
}

static int note_message(void *context, const Symbol *message, const insdel_match *match) {
    (void)match;
    return buffer_write(context, message, 2 * sizeof *message);
}

TEST(a_long_word_of_three_codewords_lists_them_all) {
    enum { SHARE = 5000 };
    Code *code = CODE(.n = 65535);
    Symbol messages[3][2], decoded[2], *word = must_alloc(3 * SHARE + 3, sizeof *word);
    random_symbols(messages[0], 6, code, &(Random){11});
    size_t length = 0;
    for (size_t i = 1; i <= SHARE + 2; i++)
        for (size_t which = 0; which < 3 && i + which <= SHARE + 2; which++)
            assert_ok(insdel_encode(&word[length++], code, messages[which], i, 1, NULL));
    assert_int_equal(insdel_decode(decoded, NULL, code, word, length, NULL, NULL),
                     INSDEL_UNDECODABLE);

    Buffer listed = {0};
    insdel_decode_options options = {.has_radius = true,
                                     .radius = code->n + length - 2 * (size_t)SHARE};
    assert_ok(insdel_decode_list(note_message, &listed, code, word, length, &options, NULL));
    assert_int_equal(listed.size, sizeof messages);
    assert_memory_equal(listed.bytes, messages, sizeof messages);
    assert_ok(insdel_decode(decoded, NULL, code, word, length,
                            &(insdel_decode_options){.unordered = true}, NULL));
    assert_symbols(decoded, messages[0], 2);

    options =
        (insdel_decode_options){.has_radius = true, .radius = UINT64_MAX, .job.work_limit = 100000};
    assert_int_equal(insdel_decode_list(note_message, &listed, code, word, length, &options, NULL),
                     INSDEL_GAVE_UP);
    assert_int_equal(listed.size, sizeof messages);
    free(listed.bytes);
    free(word);
    insdel_code_free(code);
}

TEST(higher_dimensions_decode_or_give_up) {
    static const uint64_t shapes[][3] = {{32, 4, 25}, {100, 33, 4}, {255, 16, 40}, {20, 5, 11}};
    const uint64_t q = 2305843009213693951;
    Random random = {12};
    EACH(shape, shapes) {
        uint64_t n = (*shape)[0], k = (*shape)[1], errors = (*shape)[2], points[255];
        random_labels(points, n, 0, q, &random);
        Code *code = CODE(.q = q, .n = n, .k = k, .points = points);
        for (size_t round = 0; round < rounds(8); round++) {
            Symbol message[33], decoded[33], sent[255], word[300];
            random_symbols(message, k, code, &random);
            assert_ok(insdel_encode(sent, code, message, 1, n, NULL));
            insdel_channel channel = {.deletions.count = random_below(&random, errors + 1)};
            channel.insertions.count = errors - channel.deletions.count;
            size_t length;
            assert_ok(insdel_damage(word, &length, code, &channel, round, sent, n, NULL));
            insdel_decode_options options = {.has_radius = true, .radius = errors};
            assert_ok(insdel_decode(decoded, NULL, code, word, length, &options, NULL));
            assert_symbols(decoded, message, k);
            /* At any limit the answer is right or absent, never "no codeword". */
            for (options.job.work_limit = 1; options.job.work_limit < 100000;
                 options.job.work_limit *= 7) {
                insdel_status status =
                    insdel_decode(decoded, NULL, code, word, length, &options, NULL);
                assert_true(status == INSDEL_GAVE_UP ||
                            (status == INSDEL_OK && options.job.work_limit > 1));
                assert_symbols(decoded, message, k);
            }
        }
        insdel_code_free(code);
    }
}

RUN_TESTS(CASE(every_pattern_of_junk_within_the_radius_decodes),
          CASE(rivals_cannot_unseat_the_sent_message),
          CASE(the_sent_message_wins_with_a_quarter_of_the_votes),
          CASE(the_cubic_algorithm_keeps_to_its_work_limit),
          CASE(constructions_decode_at_the_radius_and_not_past_it),
          CASE(a_long_word_of_three_codewords_lists_them_all),
          CASE(higher_dimensions_decode_or_give_up))
