#include "support.h"

#include <math.h>
#include <stdio.h>

size_t rounds(size_t usual) {
    const char *factor = getenv("INSDEL_TEST_ROUNDS");
    return factor ? max_u64((size_t)ceil((double)usual * strtod(factor, NULL)), 1) : usual;
}

void *must_alloc(size_t count, size_t size) {
    void *memory = isd_alloc_zeroed(count, size);
    if (!memory)
        abort();
    return memory;
}

Code *make_code(insdel_code_spec spec) {
    Code *code;
    insdel_error error;
    if (insdel_code_new(&code, &spec, &error) != INSDEL_OK) {
        fail_msg("%s", error.message);
        abort();
    }
    return code;
}

void random_labels(uint64_t *labels, size_t n, uint64_t least, uint64_t q, Random *random) {
    for (size_t count = 0; count < n;) {
        labels[count] = least + random_below(random, q - least);
        size_t same = 0;
        while (labels[same] != labels[count])
            same++;
        count += same == count;
    }
}

void random_symbols(Symbol *symbols, size_t count, const Code *code, Random *random) {
    for (size_t i = 0; i < count; i++)
        symbols[i] = symbol_random(&code->alphabet, random);
}

void nth_message(Symbol *message, const Code *code, uint64_t index) {
    memset(message, 0, code->k * sizeof *message);
    for (size_t i = 0; i < code->k; i++)
        for (size_t c = 0; c < code->alphabet.degree; c++, index /= code->info.spec.q)
            message[i].c[c] = index % code->info.spec.q;
}

uint64_t message_count(const Code *code) {
    uint64_t count = 1;
    for (size_t i = 0; i < code->k * code->alphabet.degree; i++)
        count *= code->info.spec.q;
    return count;
}

size_t plain_lcs(const Symbol *a, size_t a_length, const Symbol *b, size_t b_length) {
    static size_t row[4096];
    if (b_length >= COUNT_OF(row))
        abort();
    memset(row, 0, (b_length + 1) * sizeof *row);
    for (size_t i = 0; i < a_length; i++)
        for (size_t j = 0, diagonal = 0; j < b_length; j++) {
            size_t above = row[j + 1];
            row[j + 1] = symbol_equal(a[i], b[j]) ? diagonal + 1 : max_u64(above, row[j]);
            diagonal = above;
        }
    return row[b_length];
}

void assert_alignment(const uint64_t *positions, uint64_t agreeing, const Symbol *sent, size_t n,
                      const Symbol *word, size_t length) {
    uint64_t previous = 0, count = 0;
    for (size_t i = 0; i < length; i++)
        if (positions[i]) {
            assert_in_range(positions[i], previous + 1, n);
            assert_true(symbol_equal(sent[positions[i] - 1], word[i]));
            previous = positions[i];
            count++;
        }
    assert_int_equal(count, agreeing);
}

bool next_kernel(size_t *cursor) {
    static const char *const names[] = {"portable", "avx2", "avx512-gfni", "neon"};
    while (*cursor < COUNT_OF(names)) {
        const char *name;
        setenv("INSDEL_KERNEL", names[(*cursor)++], 1);
        if (insdel_kernel(&name, NULL) == INSDEL_OK)
            return true;
    }
    unsetenv("INSDEL_KERNEL");
    return false;
}

int buffer_write(void *context, const void *bytes, size_t size) {
    Buffer *buffer = context;
    if (!RESERVE(buffer->bytes, buffer->capacity, buffer->size + size + 1))
        return 1;
    if (size)
        memcpy(buffer->bytes + buffer->size, bytes, size);
    buffer->size += size;
    buffer->bytes[buffer->size] = '\0';
    return 0;
}

ptrdiff_t buffer_read(void *context, void *bytes, size_t size) {
    Buffer *buffer = context;
    size = min_u64(min_u64(size, buffer->size - buffer->read), buffer->step ? buffer->step : size);
    memcpy(bytes, buffer->bytes + buffer->read, size);
    buffer->read += size;
    return (ptrdiff_t)size;
}

Buffer buffer_of(const void *bytes, size_t size) {
    Buffer buffer = {0};
    if (buffer_write(&buffer, bytes, size))
        abort();
    return buffer;
}

Buffer read_data_file(const char *name) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", DATA_DIR, name);
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    Buffer buffer = buffer_of("", 0);
    for (size_t count; (count = fread(path, 1, sizeof path, file));)
        assert_int_equal(buffer_write(&buffer, path, count), 0);
    fclose(file);
    return buffer;
}
