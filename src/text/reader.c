#include "code/code.h"
#include "text/word_parser.h"

struct insdel_reader {
    const Alphabet *alphabet;
    bool characters;
    Word word;
    Text text;
};

insdel_status insdel_reader_new(insdel_reader **reader, const insdel_code *code, uint32_t flags,
                                insdel_read_fn read, void *context, insdel_error *error) {
    if (!reader || !read || flags & ~INSDEL_READ_CHARACTERS)
        return FAIL(error, INSDEL_BAD_ARGUMENT, "a null pointer or an unknown flag for a reader");
    *reader = NEW_ZEROED(insdel_reader, 1);
    if (!*reader)
        return FAIL_MEMORY(error);
    (*reader)->alphabet = code ? &code->alphabet : NULL;
    (*reader)->characters = flags & INSDEL_READ_CHARACTERS;
    (*reader)->text.read = read;
    (*reader)->text.context = context;
    return INSDEL_OK;
}

insdel_status insdel_reader_next(const insdel_symbol **word, size_t *length, insdel_reader *reader,
                                 insdel_error *error) {
    if (!word || !length || !reader)
        return FAIL(error, INSDEL_BAD_ARGUMENT, "insdel_reader_next was given a null pointer");
    insdel_status status = INSDEL_END;
    while (status == INSDEL_END && isd_text_next_line(&reader->text))
        status = reader->characters
                     ? isd_parse_characters(&reader->word, &reader->text, error)
                     : isd_parse_word(&reader->word, &reader->text, reader->alphabet, error);
    *word = reader->word.symbols;
    *length = reader->word.length;
    if (status == INSDEL_END && !reader->text.failed)
        return FAIL(error, status, "there are no more words");
    return text_result(&reader->text, status, error);
}

uint64_t insdel_reader_line(const insdel_reader *reader) { return reader ? reader->text.line : 0; }

void insdel_reader_free(insdel_reader *reader) {
    if (reader)
        free(reader->word.symbols);
    free(reader);
}
