/* The header that opens a group's protected bytes, and binds them to their place in a stream. */
#ifndef INSDEL_HEADER_H
#define INSDEL_HEADER_H

#include "stream/frames/frame.h"

#define HEADER_BYTES ((size_t)48)

typedef struct {
    bool is_last;
    size_t frames, length; /* all frames sent; bytes of data */
    uint64_t offset;       /* of the data in its stream; 0 only in the first group */
    uint64_t stream;       /* the first group's name */
    uint64_t previous;     /* the name of the group before */
    uint64_t name;         /* half of the digest */
} Header;

/* Writes the header before the data that `rows` holds, and fills in its name and, for a first
 * group, its stream. */
void isd_seal_group(uint8_t *rows, Header *header);
/* False unless the `size` bytes hold a header and data that agree with their digest. */
bool isd_open_group(Header *header, const uint8_t *rows, size_t size);

#endif
