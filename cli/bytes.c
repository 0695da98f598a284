/* encode --bytes and decode --bytes: between a file's bit stream and words, in batches. */
#include "blocks.h"

#define BATCH_WORDS ((size_t)4032) /* not a power of two, which would crowd one cache set */
#define BATCH_BYTES ((size_t)1 << 22)

typedef struct {
    const insdel_code_info *info;
    size_t stride;
    uint8_t *bytes;
} Planes;

static Planes new_planes(const insdel_code_info *info, size_t symbols, size_t stride) {
    return (Planes){info, stride,
                    allocate(symbols * info->coordinates * stride, info->coordinate_bytes)};
}

static uint8_t *cell(const Planes *planes, size_t word, size_t plane) {
    return planes->bytes + (plane * planes->stride + word) * planes->info->coordinate_bytes;
}

static void get_word(insdel_symbol *symbols, size_t length, const Planes *planes, size_t word) {
    memset(symbols, 0, length * sizeof *symbols);
    for (size_t i = 0, plane = 0; i < length; i++)
        for (size_t c = 0; c < planes->info->coordinates; c++)
            memcpy(&symbols[i].c[c], cell(planes, word, plane++), planes->info->coordinate_bytes);
}

static void set_word(Planes *planes, size_t word, const insdel_symbol *symbols, size_t length) {
    for (size_t i = 0, plane = 0; i < length; i++)
        for (size_t c = 0; c < planes->info->coordinates; c++)
            memcpy(cell(planes, word, plane++), &symbols[i].c[c], planes->info->coordinate_bytes);
}

static unsigned bits_per_coordinate(const insdel_code_info *info) {
    return 63 - (unsigned)__builtin_clzll(info->spec.q);
}

void encode_bytes(const insdel_code *code, Input *input) {
    const insdel_code_info *info = insdel_code_describe(code);
    size_t n = info->spec.n, k = info->spec.k;
    size_t stride = BATCH_BYTES / (n * info->coordinates * info->coordinate_bytes) + 1;
    stride = stride < BATCH_WORDS ? stride : BATCH_WORDS;
    Planes messages = new_planes(info, k, stride), codewords = new_planes(info, n, stride);
    insdel_symbol *symbols = allocate(n, sizeof *symbols);
    Blocks *blocks = allocate(1, sizeof *blocks);
    while (!blocks_ended(blocks)) {
        size_t count = 0;
        for (; count < stride && !blocks_ended(blocks); count++) {
            for (size_t i = 0; i < k; i++)
                for (size_t c = 0; c < info->coordinates; c++)
                    symbols[i].c[c] = take_bits(blocks, input, bits_per_coordinate(info));
            set_word(&messages, count, symbols, k);
        }
        uint8_t statuses[BATCH_WORDS];
        insdel_error error;
        check(insdel_encode_batch(codewords.bytes, statuses, code, messages.bytes, count, stride,
                                  &error),
              &error, NULL);
        for (size_t word = 0; word < count; word++) {
            get_word(symbols, n, &codewords, word);
            print_symbols(code, symbols, n);
            write_output(NULL, "\n", 1);
        }
    }
    free(messages.bytes);
    free(codewords.bytes);
    free(symbols);
    free(blocks);
}

typedef struct {
    const insdel_code *code;
    const insdel_code_info *info;
    Blocks blocks;
    insdel_symbol *message;
    /* Words of three symbols that wait for the next batch: */
    Planes triples, messages;
    uint64_t lines[BATCH_WORDS];
    size_t waiting;
} Restorer;

static _Noreturn void give_up(uint64_t line, insdel_status status, const char *reason) {
    say("line %" PRIu64 ": %s; the file cannot be restored", line, reason);
    quit(exit_for(status));
}

static void put_message(Restorer *restorer, uint64_t line) {
    const insdel_code_info *info = restorer->info;
    if (blocks_ended(&restorer->blocks))
        give_up(line, INSDEL_UNDECODABLE, "a word follows the end of the file");
    for (size_t i = 0; i < info->spec.k; i++)
        for (size_t c = 0; c < info->coordinates; c++)
            if (!put_bits(&restorer->blocks, restorer->message[i].c[c], bits_per_coordinate(info)))
                give_up(line, INSDEL_UNDECODABLE,
                        "the check fails: a word up to here is wrong, missing or out of place, or "
                        "'encode --bytes' did not write them with this code");
}

static void decode_waiting(Restorer *restorer) {
    if (!restorer->waiting)
        return;
    uint8_t statuses[BATCH_WORDS];
    insdel_error error;
    check(insdel_decode_batch(restorer->messages.bytes, NULL, statuses, restorer->code,
                              restorer->triples.bytes, restorer->waiting, BATCH_WORDS, &error),
          &error, NULL);
    for (size_t word = 0; word < restorer->waiting; word++) {
        insdel_status status = (insdel_status)statuses[word];
        if (status != INSDEL_OK)
            give_up(restorer->lines[word], status, insdel_status_string(status));
        get_word(restorer->message, 2, &restorer->messages, word);
        put_message(restorer, restorer->lines[word]);
    }
    restorer->waiting = 0;
}

static bool is_constant(const insdel_symbol *word, size_t length) {
    return length && memcmp(word, word + 1, (length - 1) * sizeof *word) == 0;
}

static void decode_one(Restorer *restorer, const insdel_symbol *word, size_t length,
                       const insdel_decode_options *options, uint64_t line) {
    insdel_error error;
    insdel_status status = INSDEL_OK;
    if (options->unordered && is_constant(word, length)) {
        /* On its own this is ambiguous, but here a digest checks the choice. */
        restorer->message[0] = word[0];
        restorer->message[1] = (insdel_symbol){{0}};
    } else {
        status =
            insdel_decode(restorer->message, NULL, restorer->code, word, length, options, &error);
    }
    if (status != INSDEL_OK)
        give_up(line, status, error.message);
    put_message(restorer, line);
}

void decode_bytes(const insdel_code *code, Input *input, const insdel_decode_options *options) {
    const insdel_code_info *info = insdel_code_describe(code);
    Restorer *restorer = allocate(1, sizeof *restorer);
    restorer->code = code;
    restorer->info = info;
    restorer->message = allocate(info->spec.k, sizeof *restorer->message);
    restorer->triples = new_planes(info, 3, BATCH_WORDS);
    restorer->messages = new_planes(info, 2, BATCH_WORDS);
    bool batches = !info->spec.points && options->algorithm == INSDEL_ALGORITHM_AUTO &&
                   !options->unordered && !options->has_radius &&
                   info->spec.radius + 3 == info->spec.n;
    const insdel_symbol *word;
    size_t length;
    while (next_word(input, &word, &length)) {
        bool batched = batches && length == 3;
        if (!batched || restorer->waiting == BATCH_WORDS)
            decode_waiting(restorer);
        if (batched) {
            set_word(&restorer->triples, restorer->waiting, word, 3);
            restorer->lines[restorer->waiting++] = current_line(input);
        } else {
            decode_one(restorer, word, length, options, current_line(input));
        }
    }
    decode_waiting(restorer);
    if (!blocks_ended(&restorer->blocks))
        give_up(current_line(input), INSDEL_UNDECODABLE, "the words end before the file does");
    free(restorer->message);
    free(restorer->triples.bytes);
    free(restorer->messages.bytes);
    free(restorer);
}
