/* Words as people save them: a row each, or the innermost lists of a nest of brackets. */
#ifndef INSDEL_WORD_PARSER_H
#define INSDEL_WORD_PARSER_H

#include "text/word.h"

#define DEEPEST_NEST 8

/* The brackets that are open between two words. Start from zeros. */
typedef struct {
    int32_t closers[DEEPEST_NEST];
    size_t depth;
    bool has_header; /* the text began with a row of names */
} Nest;

/* Reads the next word. Returns INSDEL_END after the last. */
insdel_status isd_parse_word(Word *word, Nest *nest, Text *text, insdel_error *error);
/* Reads one word from the rest of the line, or INSDEL_END if that holds none. */
insdel_status isd_parse_list(Word *word, Text *text, insdel_error *error);
/* The rest of the line with each character as a symbol, but for blanks at its end. */
insdel_status isd_parse_characters(Word *word, Text *text, insdel_error *error);

#endif
