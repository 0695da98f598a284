#include "text/cells.h"

int32_t isd_take_name(Text *text) {
    while (is_letter(text->current) || digit_value(text->current) < 10 || text->current == '.' ||
           text->current == '_')
        text_advance(text);
    return text->current;
}

/* No other name around a number is taken for that number: GAP's Z(7) is not 7. */
bool isd_at_numpy_scalar(Text *text) {
    return text->current == 'n' &&
           (isd_text_goes_on_with(text, "p.int") || isd_text_goes_on_with(text, "p.uint") ||
            isd_text_goes_on_with(text, "p.float64"));
}

bool isd_skip_empty_cells(Text *text) {
    while (is_blank(text->current) || is_separator(text->current) || is_quote(text->current))
        text_advance(text);
    return at_end(text);
}

insdel_status isd_skip_to_content(Text *text, insdel_error *error) {
    const uint64_t line = text->line, column = text->column;
    for (text_skip_blanks(text); at_end(text); text_skip_blanks(text)) {
        TRY(isd_text_check_comment(text, error));
        if (!isd_text_next_line(text))
            return text_result(text,
                               FAIL_AT(error, INSDEL_BAD_TEXT, line, column,
                                       "expected a closing bracket, found the end of the text"),
                               error);
    }
    return INSDEL_OK;
}

/* A quoted cell holds one symbol, or none. Only a lone cell may hold a whole word, with blanks
 * between: "1,234" may well be one number. */
static insdel_status parse_quoted(Word *word, Text *text, insdel_error *error) {
    size_t before = word->length;
    text_advance(text);
    for (text_skip_blanks(text); !is_quote(text->current); text_skip_blanks(text)) {
        if (word->length > before && (before || digit_value(text->current) >= 10))
            return isd_text_unexpected(text, "a closing quote", error);
        TRY(isd_parse_symbol(word, text, error));
    }
    text_advance(text);
    if (word->length - before > 1 && !isd_skip_empty_cells(text))
        return isd_text_unexpected(text, "nothing after a quoted word", error);
    return INSDEL_OK;
}

static insdel_status parse_numpy_scalar(Word *word, Text *text, insdel_error *error) {
    if (isd_take_name(text) != '(')
        return isd_text_unexpected(text, "'(' after NumPy's name of a type", error);
    text_advance(text);
    TRY(isd_parse_symbol(word, text, error));
    if (text->current != ')')
        return isd_text_unexpected(text, "a closing bracket", error);
    text_advance(text);
    return INSDEL_OK;
}

static insdel_status parse_cell(Word *word, Text *text, insdel_error *error) {
    if (is_quote(text->current))
        return parse_quoted(word, text, error);
    if (isd_at_numpy_scalar(text))
        return parse_numpy_scalar(word, text, error);
    return isd_parse_symbol(word, text, error);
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
static insdel_status check_separators(const Text *text, unsigned used, uint64_t column,
                                      insdel_error *error) {
    if (used & BY_SEMICOLON && used != BY_SEMICOLON)
        return FAIL_AT(
            error, INSDEL_BAD_TEXT, text->line, column,
            "semicolons mixed with other separators, as in PARI's matrix [1,2;3,4] or with "
            "commas inside numbers: write one word a line, in plain digits");
    if ((used & BY_COMMA && used & BY_TAB) || (used & BY_THOUSANDS_COMMA && used & BY_SPACE))
        return FAIL_AT(error, INSDEL_BAD_TEXT, text->line, column,
                       "commas mixed with other separators, as if 1,000 were one number: write "
                       "plain digits, with one kind of separator");
    return INSDEL_OK;
}

/* Takes blanks and at most one comma or semicolon, and says which kind of separator that was. */
static insdel_status take_separator(unsigned *kind, Text *text, int32_t closer,
                                    insdel_error *error) {
    for (*kind = BY_SPACE; is_blank(text->current); text_advance(text))
        *kind = text->current == '\t' ? BY_TAB : *kind;
    if (closer)
        TRY(isd_skip_to_content(text, error));
    if (is_separator(text->current)) {
        *kind = text->current == ',' ? BY_COMMA : BY_SEMICOLON;
        text_advance(text);
    }
    text_skip_blanks(text);
    return closer ? isd_skip_to_content(text, error) : INSDEL_OK;
}

static insdel_status refuse_empty_cell(const Word *word, uint64_t line, uint64_t column,
                                       insdel_error *error) {
    if (word->length > 1)
        return FAIL_AT(error, INSDEL_BAD_TEXT, line, column,
                       "an empty cell before the end of the word");
    return FAIL_AT(
        error, INSDEL_BAD_TEXT, line, column,
        "an empty cell starts the row, as in the header above pandas' index column: save "
        "with index=False and header=False");
}

insdel_status isd_parse_cells(Word *word, Text *text, int32_t closer, insdel_error *error) {
    uint64_t empty_line = 0, empty_column = 0, separator_column = 0;
    unsigned used = 0, separator = 0;
    for (text_skip_blanks(text); closer ? text->current != closer : !at_end(text);) {
        const uint64_t column = text->column, before = word->length;
        if (text->current == '.')
            return FAIL_AT(error, INSDEL_BAD_TEXT, text->line, column,
                           "found '.', as where NumPy prints ... for symbols left out: save the "
                           "array, or print its tolist()");
        if (!is_separator(text->current))
            TRY(parse_cell(word, text, error));
        if (word->length > before && empty_line)
            return refuse_empty_cell(word, empty_line, empty_column, error);
        if (word->length == before && !empty_line) {
            empty_line = text->line;
            empty_column = column;
        }
        if (!is_blank(text->current) && !is_separator(text->current) && !at_end(text) &&
            !(closer && text->current == closer))
            return isd_text_unexpected(text, "a digit or a separator", error);
        if (separator == BY_COMMA && column == separator_column + 1 && text->column == column + 3)
            separator |= BY_THOUSANDS_COMMA;
        if (word->length > before)
            TRY(check_separators(text, used |= separator, separator_column, error));
        separator_column = text->column;
        TRY(take_separator(&separator, text, closer, error));
    }
    return INSDEL_OK;
}
