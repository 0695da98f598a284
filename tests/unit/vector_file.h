/* Fields of one line of data/words.jsonl, whose values are flat and unescaped. */
#ifndef INSDEL_TEST_VECTOR_FILE_H
#define INSDEL_TEST_VECTOR_FILE_H

#include <stdio.h>
#include <string.h>

#define VECTOR_COUNT 39

/* The value of `key`, without its quotes. */
static inline const char *vector_field(size_t *length, const char *line, const char *key) {
    char pattern[32];
    const char *value = strstr(line, (snprintf(pattern, sizeof pattern, "\"%s\": ", key), pattern));
    value += strlen(pattern);
    *length = strcspn(value + (*value == '"'), *value == '"' ? "\"" : ",");
    return value + (*value == '"');
}

#endif
