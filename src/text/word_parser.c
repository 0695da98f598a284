#include "text/word_parser.h"

#include "field/flint_bridge.h"

typedef struct {
    Word *word;
    Text *text;
    const Alphabet *alphabet;
    insdel_error *error;
} Parser;

static insdel_status append(Word *word, const Text *text, Symbol symbol, insdel_error *error) {
    if (word->length == INSDEL_MAX_WORD_LENGTH)
        return FAIL_AT(error, INSDEL_TOO_LARGE, text->line, text->column,
                       "a word holds at most %u symbols", INSDEL_MAX_WORD_LENGTH);
    if (!RESERVE(word->symbols, word->capacity, word->length + 1))
        return FAIL_MEMORY(error);
    word->symbols[word->length++] = symbol;
    return INSDEL_OK;
}

/* 16 for what is no digit. */
static int digit_value(int32_t c) {
    if (c >= '0' && c <= '9')
        return c - '0';
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : 16;
}

static bool is_separator(int32_t c) { return c == ',' || c == ';'; }
static bool is_quote(int32_t c) { return c == '"' || c == '\'' || (c >= 0x2018 && c <= 0x201D); }
static int32_t closer_of(int32_t c) { return c == '[' ? ']' : c == '(' ? ')' : c == '{' ? '}' : 0; }
static bool at_end(const Text *text) { return text_at_line_end(text) || text->current == '#'; }

static bool symbol_from_digits(Symbol *symbol, const uint8_t *digits, size_t count, int base,
                               const Alphabet *alphabet) {
    uint64_t q = alphabet ? alphabet->field.q : 0;
    if (count > (base == 10 ? 19 : 16))
        return count <= MAX_SYMBOL_DIGITS && isd_symbol_from_digits(symbol, digits, count, base, q);
    uint64_t value = 0;
    for (size_t i = 0; i < count; i++)
        value = value * (uint64_t)base + digits[i];
    *symbol = value < q || !q ? (Symbol){{value, 0, 0}}
                              : (Symbol){{value % q, value / q % q, value / q / q}};
    return true;
}

static insdel_status outside_field(const Parser *parser, uint64_t column) {
    if (!parser->alphabet)
        return FAIL_AT(parser->error, INSDEL_BAD_TEXT, parser->text->line, column,
                       "the symbol is too large: the limit is 2^192");
    return FAIL_AT(parser->error, INSDEL_BAD_TEXT, parser->text->line, column,
                   "the symbol is outside the field GF(%" PRIu64 "%s)", parser->alphabet->field.q,
                   parser->alphabet->degree == 3 ? "^3" : "");
}

static insdel_status parse_symbol(Parser *parser) {
    Text *text = parser->text;
    uint64_t column = text->column;
    int base = 10;
    bool seen_digit = text->current == '0';
    if (seen_digit) {
        text_advance(text);
        if ((text->current | 0x20) == 'x') {
            base = 16;
            seen_digit = false;
            text_advance(text);
        }
    }
    uint8_t digits[MAX_SYMBOL_DIGITS + 1];
    size_t count = 0;
    for (int digit; count < sizeof digits && (digit = digit_value(text->current)) < base;
         text_advance(text)) {
        if (count || digit)
            digits[count++] = (uint8_t)digit;
        seen_digit = true;
    }
    if (!seen_digit)
        return isd_text_unexpected(text, "a symbol (a whole number)", parser->error);
    Symbol symbol;
    if (!symbol_from_digits(&symbol, digits, count, base, parser->alphabet) ||
        (parser->alphabet && !symbol_is_valid(parser->alphabet, symbol)))
        return outside_field(parser, column);
    return append(parser->word, text, symbol, parser->error);
}

/* Skips separators, blanks and pairs of quotes. False if anything else follows on the line. */
static bool skip_empty_cells(Text *text) {
    while (is_blank(text->current) || is_separator(text->current) || is_quote(text->current))
        text_advance(text);
    return at_end(text);
}

/* A quoted cell holds one symbol, or none. Only a lone cell may hold a whole word, with blanks
 * between: "1,234" may well be one number. */
static insdel_status parse_quoted(Parser *parser, bool *empty) {
    Text *text = parser->text;
    size_t before = parser->word->length;
    text_advance(text);
    for (text_skip_blanks(text); !is_quote(text->current); text_skip_blanks(text)) {
        size_t held = parser->word->length - before;
        if (held && (before || digit_value(text->current) >= 10))
            return isd_text_unexpected(text, "a closing quote", parser->error);
        TRY(parse_symbol(parser));
    }
    text_advance(text);
    *empty = parser->word->length == before;
    if (parser->word->length - before > 1 && !skip_empty_cells(text))
        return isd_text_unexpected(text, "nothing after a quoted word", parser->error);
    return INSDEL_OK;
}

/* What has stood between the symbols of a word. */
typedef enum {
    BY_SPACE = 1,
    BY_TAB = 2,
    BY_COMMA = 4,
    BY_SEMICOLON = 8,
    BY_THOUSANDS_COMMA = 16, /* a comma with no blank beside it and three digits after it */
} Separators;

/* Two kinds of separator mean two levels, rows or digit groups, which one word does not have. */
static insdel_status check_separators(const Parser *parser, unsigned used, uint64_t column) {
    if (used & BY_SEMICOLON && used != BY_SEMICOLON)
        return FAIL_AT(parser->error, INSDEL_BAD_TEXT, parser->text->line, column,
                       "semicolons mixed with other separators, as in a matrix [1,2;3,4] or with "
                       "commas inside numbers: write one word a line, in plain digits");
    if ((used & BY_COMMA && used & BY_TAB) || (used & BY_THOUSANDS_COMMA && used & BY_SPACE))
        return FAIL_AT(parser->error, INSDEL_BAD_TEXT, parser->text->line, column,
                       "commas mixed with other separators, as if 1,000 were one number: write "
                       "plain digits, with one kind of separator");
    return INSDEL_OK;
}

static unsigned take_separator(Text *text) {
    unsigned kind = BY_SPACE;
    for (; is_blank(text->current); text_advance(text))
        kind = text->current == '\t' ? BY_TAB : kind;
    if (is_separator(text->current)) {
        kind = text->current == ',' ? BY_COMMA : BY_SEMICOLON;
        text_advance(text);
    }
    text_skip_blanks(text);
    return kind;
}

/* Up to the end of the line or `closer`. */
static insdel_status parse_cells(Parser *parser, int32_t closer) {
    Text *text = parser->text;
    uint64_t empty_cell_column = 0, separator_column = 0;
    unsigned used = 0, separator = 0;
    for (text_skip_blanks(text); !at_end(text) && !(closer && text->current == closer);) {
        uint64_t column = text->column;
        bool empty = is_separator(text->current);
        if (!empty)
            TRY(is_quote(text->current) ? parse_quoted(parser, &empty) : parse_symbol(parser));
        if (!empty && empty_cell_column)
            return FAIL_AT(parser->error, INSDEL_BAD_TEXT, text->line, empty_cell_column,
                           "an empty cell before the end of the word");
        if (empty && !empty_cell_column)
            empty_cell_column = column;
        if (!is_blank(text->current) && !is_separator(text->current) && !at_end(text) &&
            !(closer && text->current == closer))
            return isd_text_unexpected(text, "a digit or a separator", parser->error);
        if (separator == BY_COMMA && column == separator_column + 1 && text->column == column + 3)
            separator |= BY_THOUSANDS_COMMA;
        if (!empty)
            TRY(check_separators(parser, used |= separator, separator_column));
        separator_column = text->column;
        separator = take_separator(text);
    }
    return INSDEL_OK;
}

static insdel_status parse_line(Word *word, Text *text, const Alphabet *alphabet,
                                insdel_error *error) {
    Parser parser = {word, text, alphabet, error};
    word->length = 0;
    text_skip_blanks(text);
    int32_t closer = closer_of(text->current);
    if (text->current == '-') {
        uint64_t column = text->column;
        text_advance(text);
        if (!skip_empty_cells(text))
            return FAIL_AT(error, INSDEL_BAD_TEXT, text->line, column,
                           "symbols are never negative, and '-', the empty word, stands alone");
        return INSDEL_OK;
    }
    if (!closer) {
        TRY(parse_cells(&parser, 0));
        return word->length ? INSDEL_OK : INSDEL_END;
    }
    text_advance(text);
    TRY(parse_cells(&parser, closer));
    if (text->current != closer)
        return isd_text_unexpected(text, "a closing bracket", error);
    text_advance(text);
    return skip_empty_cells(text) ? INSDEL_OK
                                  : isd_text_unexpected(text, "nothing after the bracket", error);
}

insdel_status isd_parse_word(Word *word, Text *text, const Alphabet *alphabet,
                             insdel_error *error) {
    insdel_status status = parse_line(word, text, alphabet, error);
    if (status == INSDEL_OK || status == INSDEL_END)
        TRY(isd_text_check_comment(text, error));
    return status;
}

insdel_status isd_parse_characters(Word *word, Text *text, insdel_error *error) {
    word->length = 0;
    if (text->current == '#') {
        TRY(isd_text_check_comment(text, error));
        return INSDEL_END;
    }
    for (; !text_at_line_end(text); text_advance(text)) {
        if (text->current >= TEXT_BAD_BYTE)
            return isd_text_unexpected(text, "a character", error);
        TRY(append(word, text, (Symbol){{(uint64_t)text->current, 0, 0}}, error));
    }
    while (word->length && is_blank((int32_t)word->symbols[word->length - 1].c[0]))
        word->length--;
    if (word->length == 0)
        return INSDEL_END;
    if (word->length == 1 && word->symbols[0].c[0] == '-')
        word->length = 0;
    return INSDEL_OK;
}
