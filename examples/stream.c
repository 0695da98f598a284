/* Copies standard input to standard output over a link that swallows XON and XOFF bytes. Linked
 * statically, this needs no FLINT: cc stream.c libinsdel.a -lm -pthread */
#include <insdel.h>

#include <stdio.h>

static int write_file(void *file, const void *bytes, size_t size) {
    return fwrite(bytes, 1, size, file) != size;
}

static int lossy_link(void *receiver, const void *bytes, size_t size) {
    const unsigned char *byte = bytes;
    for (size_t i = 0; i < size; i++)
        if (byte[i] != 0x11 && byte[i] != 0x13 && insdel_stream_push(receiver, &byte[i], 1, NULL))
            return 1;
    return 0;
}

int main(void) {
    insdel_stream *sender = NULL, *receiver = NULL;
    insdel_error error;
    insdel_status status = insdel_recover_new(&receiver, NULL, write_file, stdout, &error);
    if (status == INSDEL_OK)
        status = insdel_protect_new(&sender, NULL, lossy_link, receiver, &error);
    char bytes[4096];
    for (size_t size; status == INSDEL_OK && (size = fread(bytes, 1, sizeof bytes, stdin));)
        status = insdel_stream_push(sender, bytes, size, &error);
    if (status == INSDEL_OK)
        status = insdel_stream_finish(sender, &error);
    if (status == INSDEL_OK)
        status = insdel_stream_finish(receiver, &error);
    if (status != INSDEL_OK)
        fprintf(stderr, "%s\n", error.message);
    insdel_stream_free(sender);
    insdel_stream_free(receiver);
    return status != INSDEL_OK || ferror(stdin);
}
