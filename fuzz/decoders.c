/* The word decoders, on mixtures of two codewords and junk: every answer checks out, and a
 * codeword within the radius is never missed. */
#include "fuzz.h"

#define MAX_N 12
#define MAX_K 4
#define MAX_LENGTH 28

typedef struct {
    const insdel_code *code;
    size_t n, k, length;
    insdel_symbol messages[2][MAX_K], codewords[2][MAX_N], word[MAX_LENGTH];
    bool listed[2];
} Case;

static const insdel_code *pick_code(size_t choice) {
    static const uint64_t points[] = {3, 0, 1, 7, 6, 2, 11, 4, 9, 12, 5, 8};
    static const insdel_code_spec specs[] = {{.n = 7, .q = 7},
                                             {.n = 7, .q = 8},
                                             {.n = 9, .q = 9},
                                             {.n = 12, .q = 256},
                                             {.n = 12, .q = 13, .deltas = points},
                                             {.n = 6, .q = 2305843009213693951},
                                             {.n = 5, .q = 13, .k = 1, .points = points},
                                             {.n = 12, .q = 13, .k = 2, .points = points},
                                             {.n = 10, .q = 16, .k = 3, .points = points},
                                             {.n = 12, .q = 65537, .k = 4, .points = points}};
    static insdel_code *codes[COUNT_OF(specs)];
    choice %= COUNT_OF(specs);
    if (!codes[choice])
        REQUIRE(!insdel_code_new(&codes[choice], &specs[choice], NULL));
    return codes[choice];
}

static insdel_symbol take_symbol(Source *source, const insdel_code_info *info) {
    insdel_symbol symbol = {{0}};
    for (size_t c = 0; c < info->coordinates; c++)
        symbol.c[c] = take(source, 1) % info->spec.q;
    return symbol;
}

static void make_case(Case *c, Source *source) {
    const insdel_code_info *info = insdel_code_describe(c->code);
    c->n = info->spec.n;
    c->k = info->spec.k;
    for (size_t w = 0; w < 2; w++) {
        for (size_t i = 0; i < c->k; i++)
            c->messages[w][i] = take_symbol(source, info);
        REQUIRE(!insdel_encode(c->codewords[w], c->code, c->messages[w], 1, c->n, NULL));
    }
    while (source->size && c->length < MAX_LENGTH) {
        size_t pick = take(source, 1) % (2 * c->n + 4);
        c->word[c->length++] =
            pick < 2 * c->n ? c->codewords[pick / c->n][pick % c->n] : take_symbol(source, info);
    }
}

static size_t lcs_with(const Case *c, const insdel_symbol *codeword) {
    size_t lcs;
    REQUIRE(!insdel_lcs(&lcs, NULL, codeword, c->n, c->word, c->length, NULL, NULL));
    return lcs;
}

static void check_answer(const Case *c, const insdel_symbol *message, const insdel_match *match,
                         bool ordered) {
    insdel_symbol codeword[MAX_N];
    REQUIRE(!insdel_encode(codeword, c->code, message, 1, c->n, NULL));
    for (size_t i = 0; i < c->length; i++)
        REQUIRE(!match->positions[i] ||
                memcmp(&codeword[match->positions[i] - 1], &c->word[i], sizeof *codeword) == 0);
    REQUIRE(!ordered || match->agreeing == lcs_with(c, codeword));
}

static int check_entry(void *context, const insdel_symbol *message, const insdel_match *match) {
    Case *c = context;
    check_answer(c, message, match, true);
    for (size_t w = 0; w < 2; w++)
        c->listed[w] |= memcmp(message, c->messages[w], c->k * sizeof *message) == 0;
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Source source = {data, size, SIZE_MAX};
    Case c = {.code = pick_code(take(&source, 1))};
    size_t way = take(&source, 1) % 5, radius = take(&source, 1) % 32;
    make_case(&c, &source);
    insdel_decode_options options = {.algorithm =
                                         way < 3 ? (insdel_algorithm)way : INSDEL_ALGORITHM_AUTO,
                                     .unordered = way == 3,
                                     .has_radius = way == 4,
                                     .radius = radius,
                                     .job.work_limit = 40000};
    insdel_symbol message[MAX_K];
    insdel_match match = {.positions = (uint64_t[MAX_LENGTH]){0}};
    insdel_status status =
        way == 4 ? insdel_decode_list(check_entry, &c, c.code, c.word, c.length, &options, NULL)
                 : insdel_decode(message, &match, c.code, c.word, c.length, &options, NULL);
    if (way < 4 && status == INSDEL_OK)
        check_answer(&c, message, &match, way != 3);
    for (size_t w = 0; w < 2 && status != INSDEL_GAVE_UP && status != INSDEL_BAD_ARGUMENT; w++) {
        size_t lcs = lcs_with(&c, c.codewords[w]), distance = c.n + c.length - 2 * lcs;
        if (way == 4)
            REQUIRE(c.listed[w] == (lcs > c.k && distance <= radius));
        else if (distance + 2 * c.k <= c.n + 1 && (way == 0 || (way < 3 && lcs == c.length)))
            REQUIRE(status == INSDEL_AMBIGUOUS ||
                    (status == INSDEL_OK && match.distance <= distance));
    }
    return 0;
}
