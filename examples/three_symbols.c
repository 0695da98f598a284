/* Encodes a message, keeps three symbols and decodes them. */
#include <insdel.h>

#include <inttypes.h>
#include <stdio.h>

int main(void) {
    insdel_code *code;
    insdel_error error;
    insdel_symbol message[2] = {{{1, 2, 3}}, {{4, 5, 6}}}, codeword[16], decoded[2];
    uint64_t positions[3];
    insdel_match match = {.positions = positions};

    insdel_status status = insdel_code_new(&code, &(insdel_code_spec){.n = 16}, &error);
    if (status == INSDEL_OK)
        status = insdel_encode(codeword, code, message, 1, 16, &error);
    if (status == INSDEL_OK) {
        insdel_symbol received[3] = {codeword[2], codeword[7], codeword[12]};
        status = insdel_decode(decoded, &match, code, received, 3, NULL, &error);
    }
    insdel_code_free(code);
    if (status != INSDEL_OK) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    printf("m2 starts with %" PRIu64 "; positions %" PRIu64 " %" PRIu64 " %" PRIu64 "\n",
           decoded[1].c[0], positions[0], positions[1], positions[2]);
    return 0;
}
