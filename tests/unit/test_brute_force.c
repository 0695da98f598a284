/* The decoders that go past the paper, against a look at every codeword. */
#include "support.h"

#define MAX_N 13
#define MAX_K 4
#define MAX_LENGTH 32

typedef struct {
    Code *code;
    size_t count;
    Symbol *codewords;
    /* For the word in hand: */
    Symbol word[MAX_LENGTH];
    size_t length, *lcs;
    size_t listed, last_lcs;
} Book;

static Book open_book(Code *code) {
    Book book = {.code = code, .count = message_count(code)};
    book.codewords = must_alloc(book.count * code->n, sizeof(Symbol));
    book.lcs = must_alloc(book.count, sizeof(size_t));
    for (size_t i = 0; i < book.count; i++) {
        Symbol message[MAX_K];
        nth_message(message, code, i);
        assert_ok(insdel_encode(book.codewords + i * code->n, code, message, 1, code->n, NULL));
    }
    return book;
}

static void close_book(Book *book) {
    insdel_code_free(book->code);
    free(book->codewords);
    free(book->lcs);
}

static const Symbol *codeword(const Book *book, size_t index) {
    return book->codewords + index * book->code->n;
}

static size_t index_of(const Book *book, const Symbol *message) {
    size_t index = 0;
    for (size_t i = book->code->k; i--;)
        for (size_t c = book->code->alphabet.degree; c--;)
            index = index * book->code->info.spec.q + message[i].c[c];
    return index;
}

/* Part of one codeword, mixed with part of a rival, its own symbols again, or junk. */
static void make_word(Book *book, Random *random) {
    size_t n = book->code->n, constants = book->code->info.spec.q;
    const Symbol *sent =
        codeword(book, random_below(random, random_below(random, 8) ? book->count : constants));
    const Symbol *rival =
        codeword(book, random_below(random, random_below(random, 8) ? book->count : constants));
    uint64_t kind = random_below(random, 4), keep = 3 + random_below(random, 6),
             add = random_below(random, 6);
    book->length = 0;
    for (size_t i = 0; i < n; i++) {
        if (random_below(random, 8) < add)
            book->word[book->length++] = kind < 2    ? rival[i]
                                         : kind == 2 ? sent[random_below(random, n)]
                                                     : symbol_random(&book->code->alphabet, random);
        if (random_below(random, 8) < keep)
            book->word[book->length++] = sent[i];
    }
}

/* The highest score, how many have it, and one that does. */
typedef struct {
    size_t score, ties, index;
} Best;

static Best best_of(const Book *book) {
    Best best = {0};
    for (size_t i = 0; i < book->count; i++) {
        if (book->lcs[i] > best.score)
            best = (Best){book->lcs[i], 0, i};
        best.ties += book->lcs[i] == best.score;
    }
    return best;
}

static void check_nearest(const Book *book, const insdel_decode_options *options, size_t radius) {
    const Code *code = book->code;
    Best best = best_of(book);
    size_t distance = code->n + book->length - 2 * best.score;
    Symbol message[MAX_K];
    uint64_t positions[MAX_LENGTH];
    insdel_match match = {.positions = positions};
    insdel_status status =
        insdel_decode(message, &match, code, book->word, book->length, options, NULL);
    assert_int_equal(status, distance > radius ? INSDEL_UNDECODABLE
                             : best.ties > 1   ? INSDEL_AMBIGUOUS
                                               : INSDEL_OK);
    if (status != INSDEL_OK)
        return;
    assert_int_equal(index_of(book, message), best.index);
    assert_int_equal(match.distance, distance);
    assert_alignment(positions, best.score, codeword(book, best.index), code->n, book->word,
                     book->length);
}

static int check_entry(void *context, const Symbol *message, const insdel_match *match) {
    Book *book = context;
    size_t index = index_of(book, message);
    assert_int_equal(match->agreeing, book->lcs[index]);
    assert_in_range(match->agreeing, book->code->k + 1, book->last_lcs);
    assert_alignment(match->positions, match->agreeing, codeword(book, index), book->code->n,
                     book->word, book->length);
    book->last_lcs = match->agreeing;
    book->lcs[index] = 0; /* so that a repeat fails */
    book->listed++;
    return 0;
}

static void check_list(Book *book, size_t radius) {
    const Code *code = book->code;
    size_t expected = 0, least = code->k + 1;
    while (code->n + book->length > radius + 2 * least)
        least++;
    for (size_t i = 0; i < book->count; i++)
        expected += book->lcs[i] >= least;
    book->listed = 0;
    book->last_lcs = SIZE_MAX;
    insdel_decode_options options = {.has_radius = true, .radius = radius};
    assert_int_equal(
        insdel_decode_list(check_entry, book, code, book->word, book->length, &options, NULL),
        expected ? INSDEL_OK : INSDEL_UNDECODABLE);
    assert_int_equal(book->listed, expected);
    assert_true(book->last_lcs >= least);
}

static void check_ordered(Code *code, size_t words, Random *random) {
    Book book = open_book(code);
    size_t bound = half_singleton(code->n, code->k);
    for (size_t round = 0; round < rounds(words); round++) {
        make_word(&book, random);
        for (size_t i = 0; i < book.count; i++)
            book.lcs[i] = plain_lcs(codeword(&book, i), code->n, book.word, book.length);
        check_nearest(&book, NULL, bound);
        insdel_decode_options smaller = {.has_radius = true,
                                         .radius = random_below(random, bound + 1)};
        if (code_is_construction(code))
            check_nearest(&book, &smaller, smaller.radius);
        check_list(&book, random_below(random, 2 * code->n));
    }
    close_book(&book);
}

TEST(constructions_match) {
    Random random = {7};
    check_ordered(CODE(.q = 4, .n = 3), 100, &random);
    check_ordered(CODE(.q = 5, .n = 5), 400, &random);
    check_ordered(CODE(.q = 7, .n = 7, .deltas = (uint64_t[]){3, 0, 6, 1, 5, 2, 4}), 50, &random);
    check_ordered(CODE(.q = 8, .n = 7), 25, &random);
}

TEST(codes_on_points_match) {
    static const struct {
        uint64_t q, n, k;
    } shapes[] = {{7, 6, 1}, {5, 3, 3}, {7, 4, 2},   {7, 7, 2},   {13, 13, 2}, {31, 10, 2},
                  {8, 8, 3}, {9, 9, 3}, {13, 12, 3}, {16, 11, 3}, {7, 6, 4},   {11, 11, 4}};
    Random random = {8};
    EACH(shape, shapes) {
        uint64_t points[MAX_N];
        random_labels(points, shape->n, 0, shape->q, &random);
        check_ordered(CODE(.q = shape->q, .n = shape->n, .k = shape->k, .points = points),
                      shape->k == 4 ? 60 : 150, &random);
    }
}

static bool holds(const Symbol *symbols, size_t count, Symbol wanted) {
    return plain_lcs(symbols, count, &wanted, 1);
}

static void check_unordered(Code *code, size_t words, Random *random) {
    Book book = open_book(code);
    for (size_t round = 0; round < rounds(words); round++) {
        make_word(&book, random);
        Symbol shuffled[MAX_LENGTH], message[2];
        insdel_channel channel = {.shuffle = true};
        assert_ok(insdel_damage(shuffled, &book.length, code, &channel, round, book.word,
                                book.length, NULL));
        size_t distinct = 0;
        memset(book.lcs, 0, book.count * sizeof *book.lcs);
        for (size_t j = 0; j < book.length; j++) {
            bool fresh = !holds(shuffled, j, shuffled[j]);
            distinct += fresh;
            for (size_t i = 0; fresh && i < book.count; i++)
                book.lcs[i] += holds(codeword(&book, i), code->n, shuffled[j]);
        }
        Best best = best_of(&book);
        insdel_match match = {0};
        insdel_status status = insdel_decode(message, &match, code, shuffled, book.length,
                                             &(insdel_decode_options){.unordered = true}, NULL);
        assert_int_equal(status, distinct >= 3 && best.score < 3 ? INSDEL_UNDECODABLE
                                 : distinct < 3 || best.ties > 1 ? INSDEL_AMBIGUOUS
                                                                 : INSDEL_OK);
        if (status == INSDEL_OK) {
            assert_int_equal(index_of(&book, message), best.index);
            assert_int_equal(match.agreeing, best.score);
        }
    }
    close_book(&book);
}

TEST(unordered_matches) {
    Random random = {9};
    check_unordered(CODE(.q = 4, .n = 3), 200, &random);
    check_unordered(CODE(.q = 5, .n = 5), 200, &random);
    check_unordered(CODE(.q = 7, .n = 7), 30, &random);
}

RUN_TESTS(CASE(constructions_match), CASE(codes_on_points_match), CASE(unordered_matches))
