/* Words, numbers and code files as text. */
#include "support.h"

#include <stdio.h>

#define TEXT(literal) literal, sizeof(literal) - 1

/* Reads a byte at a time, and writes the words back in the plain form. */
static insdel_status normalise(Buffer *plain, const Code *code, uint32_t flags, const char *text,
                               size_t size, insdel_error *error) {
    Buffer input = buffer_of(text, size);
    input.step = 1;
    *plain = buffer_of("", 0);
    insdel_reader *reader;
    assert_ok(insdel_reader_new(&reader, code, flags, buffer_read, &input, NULL));
    const Symbol *word;
    size_t length;
    insdel_status status;
    while ((status = insdel_reader_next(&word, &length, reader, error)) == INSDEL_OK) {
        for (size_t i = 0; i < length; i++) {
            char digits[INSDEL_SYMBOL_TEXT_SIZE];
            buffer_write(plain, " ", i > 0);
            buffer_write(plain, digits, insdel_format_symbol(digits, code, &word[i]));
        }
        buffer_write(plain, "/", 1);
    }
    insdel_reader_free(reader);
    free(input.bytes);
    return status;
}

static void assert_reads_as(const Code *code, uint32_t flags, const char *text, size_t size,
                            const char *expected) {
    Buffer plain;
    assert_int_equal(normalise(&plain, code, flags, text, size, NULL), INSDEL_END);
    assert_string_equal((char *)plain.bytes, expected);
    free(plain.bytes);
}

TEST(words_read_as_people_save_them) {
    static const struct {
        const char *text;
        size_t size;
    } forms[] = {
        {TEXT("30 18\n0\n")},
        {TEXT("30 18\n0")},
        {TEXT("30,18\r\n0\r\n")},
        {TEXT("30;18\r0\r")},
        {TEXT("\t30\t18\t\n\n  \n00\n")},
        {TEXT("# title \xE9\n30 18 # note\n,,,\n0#\n")},
        {TEXT("[30, 18],\n(0,)\n")},
        {TEXT("{ 30 ,18 }\n[0]")},
        {TEXT("\"30\",\"18\",\"\",\n'0',,\n")},
        {TEXT("\"30 18\"\n\"0\"")},
        {TEXT("3.000000000000000000e+01 1.800000000000000000e+01\n0.000000000000000000e+00\n")},
        {TEXT("30.0,18.00\n0.0\n")},
        {TEXT("info,nano\n30,18\n0\n")},
        {TEXT("\"y1\",y2\n30,18\n0\n")},
        {TEXT("array([30, 18], dtype=uint8)\nnp.array([0],\n      dtype=np.int64)\n")},
        {TEXT("[[30, 18], [0]]")},
        {TEXT("array([[30,\n        18], # note\n       [0]])")},
        {TEXT("[array([30., 18.]), array([0.])]")},
        {TEXT("[\r\n  [\r\n    30,\r\n    18\r\n  ],\r\n  [\r\n    0\r\n  ]\r\n]\r\n")},
        {TEXT("[30\n 18]\n[0]")},
        {TEXT("[[np.int64(30), np.uint8(18)], [np.float64(0.0)]]")},
        {TEXT("np.int64(30) np.int64(18)\nnp.array([np.int32(0)], dtype=np.int32)")},
        {TEXT("[30, 18]~\n[[0]~]")},
        {TEXT("0x1e 0X12\n0x0")},
        {TEXT("3.0E+01 1.8E+01\n0E+00")},
        {TEXT("\xEF\xBB\xBF"
              "30\xC2\xA0"
              "18\n\xEF\xBB\xBF"
              "0")},
        {TEXT("\xFF\xFE"
              "3\0"
              "0\0 \0"
              "1\0"
              "8\0\r\0\n\0"
              "0\0")},
        {TEXT("\xFE\xFF\0"
              "3\0"
              "0\0 \0"
              "1\0"
              "8\0\n\0"
              "0")},
        {TEXT("3\0"
              "0\0 \0"
              "1\0"
              "8\0\n\0"
              "0\0")},
    };
    Code *code = CODE(.q = 7, .n = 6);
    EACH(form, forms) { assert_reads_as(code, 0, form->text, form->size, "30 18/0/"); }
    assert_reads_as(code, 0, TEXT("-\n[]\n342\n"), "//342/");
    assert_reads_as(code, 0, TEXT(""), "");
    assert_reads_as(code, 0, TEXT("n\0p\0.\0i\0n\0t\0(\0\x37\0)\0"), "7/");
    insdel_code_free(code);
    assert_reads_as(
        NULL, 0, TEXT("0xffffffffffffffffffffffffffffffffffffffffffffffff 18446744073709551616"),
        "6277101735386680763835789423207666416102355444464034512895 18446744073709551616/");
    assert_reads_as(NULL, INSDEL_READ_CHARACTERS,
                    TEXT("A \xC3\xA9 \r\n \n# note\n-\n\xF0\x9F\x98\x80"), "65 32 233//128512/");
    assert_reads_as(NULL, INSDEL_READ_CHARACTERS, TEXT("\xFF\xFE\x3D\xD8\x00\xDE"), "128512/");
}

/* Only whole reads reach the fast path, which takes digits eight at a time. */
TEST(plain_lines_read_at_every_count_of_digits) {
    const uint64_t q = 1000003;
    Code *code = CODE(.q = q, .n = 3);
    uint64_t values[2 * 18 + 1] = {0};
    for (uint64_t i = 1, power = 1; i < COUNT_OF(values); i += 2, power *= 10) {
        values[i] = power;
        values[i + 1] = 987654321987654321U % (10 * power);
    }
    const size_t count = COUNT_OF(values);
    Buffer input = {0};
    for (size_t i = 0; i < count * count; i++) {
        char line[48];
        buffer_write(&input, line,
                     (size_t)snprintf(line, sizeof line, "%" PRIu64 " %" PRIu64 "\n",
                                      values[i / count], values[i % count]));
    }
    insdel_reader *reader;
    assert_ok(insdel_reader_new(&reader, code, 0, buffer_read, &input, NULL));
    for (size_t i = 0, length; i < count * count; i++) {
        const Symbol *word;
        assert_ok(insdel_reader_next(&word, &length, reader, NULL));
        assert_int_equal(length, 2);
        for (size_t j = 0; j < 2; j++)
            assert_int_equal((word[j].c[2] * q + word[j].c[1]) * q + word[j].c[0],
                             values[j ? i % count : i / count]);
    }
    insdel_reader_free(reader);
    insdel_code_free(code);
    free(input.bytes);
}

TEST(bad_words_name_line_column_and_cause) {
    static const struct {
        const char *text;
        uint64_t line, column;
        const char *cause;
    } cases[] = {
        {"1 2\r\n\r\n1 343", 3, 3, "outside the field"},
        {"1 99999999999999999999999999999999999999999999999999999999999999999999", 1, 3, "outside"},
        {"1 x", 1, 3, "'x'"},
        {"12a", 1, 3, "'a'"},
        {"1.5", 1, 2, "'.'"},
        {"1 -2", 1, 3, "'-'"},
        {"-2", 1, 1, "negative"},
        {"0x", 1, 3, "end of the line"},
        {"1,#DIV/0!,2", 1, 3, "spreadsheet error"},
        {"1\n#N/A", 2, 1, "spreadsheet error"},
        {"1,,2", 1, 3, "empty cell"},
        {"[1 2", 1, 5, "closing bracket"},
        {"[1 2)", 1, 5, "')'"},
        {"[1] 2", 1, 5, "after the bracket"},
        {"\"1,234\"", 1, 3, "closing quote"},
        {"5,\"1 234\"", 1, 6, "closing quote"},
        {"1.2E+15", 1, 2, "lost digits"},
        {"3E+01", 1, 2, "lost digits"},
        {"9.007199254740993000e+15", 1, 2, "lost digits"},
        {"1.000", 1, 2, "thousands"},
        {",0,1\n0,30,18", 1, 1, "index column"},
        {",a,b\n0,30,18", 1, 1, "index column"},
        {"nan nan\n30 18", 1, 1, "missing value"},
        {"\"NA\",\"NA\"\n30,18", 1, 1, "missing value"},
        {"a,b", 1, 1, "row of names"},
        {"1 2\na,b\n3 4", 2, 1, "'a'"},
        {"x 1\n3 4", 1, 1, "'x'"},
        {"array([1, 2, ..., 9])", 1, 14, "left out"},
        {"[Z(7), Z(7)]", 1, 2, "a name"},
        {"[np.float32(8.0)]", 1, 2, "a name"},
        {"[np.int64(8, 9)]", 1, 12, "closing bracket"},
        {"[np.int64]", 1, 10, "'('"},
        {"\x93NUMPY\x01", 1, 1, "savetxt"},
        {"[[1], 2]", 1, 7, "a list"},
        {"[1,\n[2]]", 2, 1, "'['"},
        {"[[1, 2]", 1, 8, "closing bracket"},
        {"[1,2;3,4]", 1, 5, "matrix"},
        {"[1 2; 3 4]", 1, 5, "matrix"},
        {"1,000\t2,100", 1, 6, "one number"},
        {"1,000 2,100", 1, 6, "one number"},
        {"1 \xE9", 1, 3, "not UTF-8"},
    };
    Code *code = CODE(.q = 7, .n = 6);
    EACH(bad, cases) {
        Buffer plain;
        insdel_error error;
        assert_int_equal(normalise(&plain, code, 0, bad->text, strlen(bad->text), &error),
                         INSDEL_BAD_TEXT);
        assert_int_equal(error.line, bad->line);
        assert_int_equal(error.column, bad->column);
        assert_mentions(error, bad->cause);
        free(plain.bytes);
    }
    insdel_code_free(code);
}

TEST(numbers_take_powers) {
    static const struct {
        const char *text;
        uint64_t value;
    } good[] = {{"0", 0},
                {" 010 ", 10},
                {"0x1e", 30},
                {"2^8", 256},
                {"2^16+1", 65537},
                {"1e12", 1000000000000},
                {"2^61-1", 2305843009213693951},
                {"2^64-1", UINT64_MAX},
                {"1^999", 1}};
    static const char *const bad[] = {"",     "-1",  "2^",  "2^64",  "2^999-1",
                                      "1e30", "1.5", "7 7", "2^2-5", "18446744073709551616"};
    uint64_t value;
    EACH(number, good) {
        assert_ok(insdel_parse_number(&value, number->text, NULL));
        assert_int_equal(value, number->value);
    }
    EACH(text, bad) { assert_int_not_equal(insdel_parse_number(&value, *text, NULL), INSDEL_OK); }
}

static insdel_status rewrite(Buffer *written, const char *text, insdel_error *error) {
    Buffer input = buffer_of(text, strlen(text));
    Code *code;
    insdel_status status = insdel_code_read(&code, buffer_read, &input, error);
    *written = (Buffer){0};
    if (status == INSDEL_OK)
        assert_ok(insdel_code_write(buffer_write, written, code, NULL));
    insdel_code_free(code);
    free(input.bytes);
    return status;
}

TEST(code_files_round_trip) {
    static const char *const cases[][2] = {
        {"Q = 2^3\r\n deltas: [3, 1, 2] # mine\r\n",
         "# insdel code\nformat: 1\nq: 8\nmodulus: 1,1,0,1\ncubic: 2,1,0\nn: 3\nk: 2\nradius: "
         "0\ndeltas: 3,1,2\n"},
        {"points: 0 1 2 5\nfield: 7\nradius: 1",
         "# insdel code\nformat: 1\nfield: 7\nn: 4\nk: 2\nradius: 1\npoints: 0,1,2,5\n"},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        Buffer written;
        assert_ok(rewrite(&written, cases[i / 2][i % 2], NULL));
        assert_string_equal((char *)written.bytes, cases[i / 2][1]);
        free(written.bytes);
    }
}

TEST(bad_code_files_name_the_cause) {
    static const char *const cases[][2] = {
        {"", "needs 'n'"},
        {"format: 2\nnew: 1", "another version"},
        {"n: 5\nn: 5", "repeated"},
        {"n: 5\ncolour: 5", "unknown"},
        {"8 30 17", "key: value"},
        {"n: five", "not a whole number"},
        {"q: 0\nn: 5", "cannot be 0"},
        {"field: 7\nn: 4", "'field' with 'points'"},
        {"field: 7\nn: 4\npoints: 0,1,2", "3 items"},
        {"n: 4\ncubic: 1,1", "three coefficients"},
    };
    EACH(bad, cases) {
        Buffer written;
        insdel_error error;
        assert_int_not_equal(rewrite(&written, (*bad)[0], &error), INSDEL_OK);
        assert_mentions(error, (*bad)[1]);
    }
}

RUN_TESTS(CASE(words_read_as_people_save_them), CASE(plain_lines_read_at_every_count_of_digits),
          CASE(bad_words_name_line_column_and_cause), CASE(numbers_take_powers),
          CASE(code_files_round_trip), CASE(bad_code_files_name_the_cause))
