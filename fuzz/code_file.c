/* The code-file reader: a code that it accepts works, and its own file reads back the same. */
#include "fuzz.h"

static bool rewrite(Sink *written, Source text) {
    insdel_code *code;
    insdel_error error;
    if (insdel_code_read(&code, source_read, &text, &error) != INSDEL_OK) {
        REQUIRE(!code && *error.message);
        return false;
    }
    REQUIRE(!insdel_code_write(sink_write, written, code, NULL));
    const insdel_code_spec *spec = &insdel_code_describe(code)->spec;
    insdel_symbol message[2] = {{{1, 2, 0}}, {{2, 0, 1}}}, decoded[2], last[3];
    if (!spec->points && spec->radius == spec->n - 3) {
        REQUIRE(!insdel_encode(last, code, message, spec->n - 2, 3, NULL));
        REQUIRE(!insdel_decode(decoded, NULL, code, last, 3, NULL, NULL));
        REQUIRE(memcmp(decoded, message, sizeof message) == 0);
    }
    insdel_code_free(code);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Sink first = {0}, second = {0};
    if (rewrite(&first, (Source){data, size, SIZE_MAX}))
        REQUIRE(rewrite(&second, source_of(first)) && sinks_equal(first, second));
    free(first.bytes);
    free(second.bytes);
    return 0;
}
