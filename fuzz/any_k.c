/* The decoder of the constructions with k > 2, on mixtures of two codewords and junk: every answer
 * checks out, and no codeword within the radius is nearer. */
#include "fuzz.h"

#define MAX_N 12
#define MAX_WIDTH 16
#define MAX_LENGTH 16

typedef struct {
    uint64_t c[MAX_LENGTH * MAX_WIDTH];
} Symbols;

static const insdel_code *pick_code(size_t choice) {
    static const insdel_code_spec specs[] = {{.n = 7, .k = 3, .q = 8},
                                             {.n = 6, .k = 3, .q = 13},
                                             {.n = 12, .k = 3, .q = 25},
                                             {.n = 12, .k = 3, .q = 2305843009213693951},
                                             {.n = 9, .k = 4, .q = 16}};
    static insdel_code *codes[COUNT_OF(specs)];
    choice %= COUNT_OF(specs);
    if (!codes[choice])
        REQUIRE(!insdel_code_new(&codes[choice], &specs[choice], NULL));
    return codes[choice];
}

/* Few coordinates are set, which makes the degenerate messages common. */
static void take_symbol(uint64_t *symbol, Source *source, const insdel_code_info *info) {
    for (size_t count = take(source, 1) % 4; count--;)
        symbol[take(source, 1) % info->coordinates] = take(source, 1) % info->spec.q;
}

static size_t in_common(const insdel_code_info *info, const Symbols *codeword, const Symbols *word,
                        size_t length) {
    size_t table[MAX_N + 1][MAX_LENGTH + 1] = {{0}};
    const size_t width = info->width;
    for (size_t i = 0; i < info->spec.n; i++)
        for (size_t j = 0; j < length; j++)
            table[i + 1][j + 1] =
                memcmp(codeword->c + i * width, word->c + j * width, width * sizeof *word->c) == 0
                    ? table[i][j] + 1
                    : max_u64(table[i][j + 1], table[i + 1][j]);
    return table[info->spec.n][length];
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Source source = {data, size, SIZE_MAX};
    const insdel_code *code = pick_code(take(&source, 1));
    const insdel_code_info *info = insdel_code_describe(code);
    const size_t n = info->spec.n, k = info->spec.k, width = info->width;
    Symbols codewords[2], word = {{0}}, decoded, answer;
    for (size_t w = 0; w < 2; w++) {
        Symbols message = {{0}};
        for (size_t i = 0; i < k; i++)
            take_symbol(message.c + i * width, &source, info);
        REQUIRE(!insdel_encode_wide(codewords[w].c, code, message.c, 1, n, NULL));
    }
    size_t length = 0;
    for (; source.size && length < MAX_LENGTH; length++) {
        const size_t pick = take(&source, 1) % (2 * n + 2);
        if (pick < 2 * n)
            memcpy(word.c + length * width, codewords[pick / n].c + pick % n * width,
                   width * sizeof *word.c);
        else
            take_symbol(word.c + length * width, &source, info);
    }
    insdel_match match = {0};
    const insdel_status status =
        insdel_decode_wide(decoded.c, &match, code, word.c, length,
                           &(insdel_decode_options){.job.work_limit = 2000000}, NULL);
    REQUIRE(status <= INSDEL_GAVE_UP);
    if (status == INSDEL_OK)
        REQUIRE(!insdel_encode_wide(answer.c, code, decoded.c, 1, n, NULL) &&
                match.agreeing == in_common(info, &answer, &word, length));
    for (size_t w = 0; w < 2 && status != INSDEL_GAVE_UP; w++) {
        const size_t distance = n + length - 2 * in_common(info, &codewords[w], &word, length);
        if (distance + 2 * k <= n + 1)
            REQUIRE(status == INSDEL_AMBIGUOUS ||
                    (status == INSDEL_OK && match.distance <= distance));
    }
    return 0;
}
