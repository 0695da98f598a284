/* One line of symbols. */
#ifndef INSDEL_WORD_PARSER_H
#define INSDEL_WORD_PARSER_H

#include "field/alphabet.h"
#include "text/text.h"

typedef struct {
    Symbol *symbols;
    size_t length, capacity;
} Word;

/* Reads the rest of the line. With no alphabet a symbol is any number below 2^192. Returns
 * INSDEL_END if the line holds no word, not even the empty one. */
insdel_status isd_parse_word(Word *word, Text *text, const Alphabet *alphabet, insdel_error *error);
/* The same, with each character as a symbol, but for blanks at the end of the line. */
insdel_status isd_parse_characters(Word *word, Text *text, insdel_error *error);

#endif
