#include "cli.h"

void print_symbols(const insdel_code *code, const insdel_symbol *symbols, size_t count) {
    char text[4096];
    size_t filled = 0;
    for (size_t i = 0; i < count; i++) {
        if (filled + 1 + INSDEL_SYMBOL_TEXT_SIZE > sizeof text) {
            write_output(NULL, text, filled);
            filled = 0;
        }
        if (i)
            text[filled++] = ' ';
        filled += insdel_format_symbol(text + filled, code, &symbols[i]);
    }
    if (count == 0)
        text[filled++] = '-';
    write_output(NULL, text, filled);
}

void print_numbers(const uint64_t *numbers, size_t count) {
    for (size_t i = 0; i < count; i++)
        print("%s%" PRIu64, i ? " " : "", numbers[i]);
    if (count == 0)
        print("-");
}

void print_codeword(const insdel_code *code, const insdel_symbol *message) {
    enum { PIECE = 1024 };
    uint64_t n = insdel_code_describe(code)->spec.n;
    for (uint64_t done = 0; done < n; done += PIECE) {
        insdel_symbol symbols[PIECE];
        insdel_error error;
        size_t count = n - done < PIECE ? n - done : PIECE;
        check(insdel_encode(symbols, code, message, done + 1, count, &error), &error, NULL);
        write_output(NULL, " ", done > 0);
        print_symbols(code, symbols, count);
    }
}

void require_printable(const insdel_code *code) {
    uint64_t n = insdel_code_describe(code)->spec.n;
    if (n > INSDEL_MAX_WORD_LENGTH)
        die("a codeword of %" PRIu64 " symbols is too long to print: the limit is %u", n,
            INSDEL_MAX_WORD_LENGTH);
}
