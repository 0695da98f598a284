/* Known answers from a separate model of the code. */
#include "support.h"
#include "vector_file.h"

#define LONGEST 64

static size_t read_field(Symbol *symbols, const Code *code, const char *line, const char *key) {
    size_t length;
    const char *value = vector_field(&length, line, key);
    if (strncmp(value, "null", 4) == 0)
        return 0;
    Buffer text = buffer_of(value, length);
    insdel_reader *reader;
    const Symbol *word;
    assert_ok(insdel_reader_new(&reader, code, 0, buffer_read, &text, NULL));
    assert_ok(insdel_reader_next(&word, &length, reader, NULL));
    memcpy(symbols, word, length * sizeof *word);
    char first[INSDEL_SYMBOL_TEXT_SIZE];
    assert_memory_equal(first, value, insdel_format_symbol(first, code, word));
    insdel_reader_free(reader);
    free(text.bytes);
    return length;
}

static void check_vector(const char *line) {
    Symbol q = {{0}}, n = {{0}}, cubic[3], message[2], decoded[2], places[3] = {0};
    Symbol expected[LONGEST], word[LONGEST];
    read_field(&q, NULL, line, "q");
    read_field(&n, NULL, line, "n");
    Code *code = CODE(.q = q.c[0], .n = n.c[0]);
    for (size_t i = read_field(cubic, NULL, line, "cubic"); i--;)
        assert_int_equal(code->alphabet.cubic[i], cubic[i].c[0]);
    read_field(message, code, line, "message");
    assert_int_equal(read_field(expected, code, line, "codeword"), code->n);
    assert_ok(insdel_encode(word, code, message, 1, code->n, NULL));
    assert_symbols(word, expected, code->n);

    uint64_t positions[LONGEST];
    insdel_match match = {.positions = positions};
    bool constant = !read_field(places, NULL, line, "positions");
    read_field(word, code, line, "three");
    for (int algorithm = 0; algorithm < 3; algorithm++) {
        insdel_decode_options options = {.algorithm = (insdel_algorithm)algorithm};
        assert_ok(insdel_decode(decoded, &match, code, word, 3, &options, NULL));
        assert_symbols(decoded, message, 2);
        assert_int_equal(match.constant, constant);
        for (size_t i = 0; !constant && i < 3; i++)
            assert_int_equal(positions[i], places[i].c[0]);
    }
    size_t length = read_field(word, code, line, "mixed");
    assert_ok(insdel_decode(decoded, &match, code, word, length, NULL, NULL));
    assert_symbols(decoded, message, 2);
    assert_alignment(positions, plain_lcs(expected, code->n, word, length), expected, code->n, word,
                     length);
    insdel_code_free(code);
}

TEST(every_vector_holds) {
    Buffer file = read_data_file("words.jsonl");
    size_t count = 0;
    for (char *line = strtok((char *)file.bytes, "\n"); line; line = strtok(NULL, "\n"), count++)
        check_vector(line);
    assert_int_equal(count, VECTOR_COUNT);
    free(file.bytes);
}

RUN_TESTS(CASE(every_vector_holds))
