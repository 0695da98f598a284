#include "stream/columns/group_header.h"

enum {
    AT_FLAGS = DIGEST_BYTES,
    AT_LENGTH = 17,
    AT_OFFSET = 20,
    AT_STREAM = 28,
    AT_PREVIOUS = 36,
    END = 44
};
enum { IS_LAST = 1, IS_LATER = 2, VERSION_SHIFT = 2, VERSION = 2 };

_Static_assert(END <= MAX_HEADER_BYTES, "the header fits before the data");

void isd_seal_columns_group(uint8_t *rows, Header *header) {
    rows[AT_FLAGS] = VERSION << VERSION_SHIFT | (header->offset ? IS_LATER : 0) | header->is_last;
    store_le(rows + AT_LENGTH, header->length, AT_OFFSET - AT_LENGTH);
    if (header->offset) {
        store_le(rows + AT_OFFSET, header->offset, 8);
        store_le(rows + AT_STREAM, header->stream, 8);
        store_le(rows + AT_PREVIOUS, header->previous, 8);
    }
    isd_write_digest(rows, columns_header_bytes(header), header);
}

insdel_status isd_open_columns_group(Header *header, const uint8_t *rows, size_t size) {
    const uint8_t flags = rows[AT_FLAGS];
    *header = (Header){.is_last = flags & IS_LAST,
                       .length = load_le(rows + AT_LENGTH, AT_OFFSET - AT_LENGTH)};
    if (flags & IS_LATER) {
        if (size < END || !(header->offset = load_le(rows + AT_OFFSET, 8)))
            return INSDEL_DATA_LOST;
        header->stream = load_le(rows + AT_STREAM, 8);
        header->previous = load_le(rows + AT_PREVIOUS, 8);
    }
    if (!isd_check_digest(rows, size, columns_header_bytes(header), header))
        return INSDEL_DATA_LOST;
    return flags >> VERSION_SHIFT == VERSION ? INSDEL_OK : INSDEL_UNSUPPORTED;
}
