#include "stream/header.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

enum {
    AT_DIGEST = 0,
    AT_VERSION = 16,
    AT_FLAGS = 17,
    AT_FRAMES = 18,
    AT_LENGTH = 20,
    AT_OFFSET = 24,
    AT_STREAM = 32,
    AT_PREVIOUS = 40
};

/* Keeps sums of offsets and lengths far from overflow. */
#define OFFSET_LIMIT (UINT64_C(1) << 62)

static XXH128_canonical_t name_group(Header *header, const uint8_t *rows) {
    XXH128_hash_t hash =
        XXH3_128bits(rows + AT_VERSION, HEADER_BYTES - AT_VERSION + header->length);
    header->name = hash.low64;
    if (header->offset == 0)
        header->stream = header->name;
    XXH128_canonical_t digest;
    XXH128_canonicalFromHash(&digest, hash);
    return digest;
}

void isd_seal_group(uint8_t *rows, Header *header) {
    rows[AT_VERSION] = STREAM_VERSION;
    rows[AT_FLAGS] = header->is_last;
    store_le(rows + AT_FRAMES, header->frames, 2);
    store_le(rows + AT_LENGTH, header->length, 4);
    store_le(rows + AT_OFFSET, header->offset, 8);
    store_le(rows + AT_STREAM, header->stream, 8);
    store_le(rows + AT_PREVIOUS, header->previous, 8);
    memcpy(rows + AT_DIGEST, name_group(header, rows).digest, AT_VERSION);
}

bool isd_open_group(Header *header, const uint8_t *rows, size_t size) {
    if (size < HEADER_BYTES || rows[AT_VERSION] != STREAM_VERSION || rows[AT_FLAGS] > 1)
        return false;
    *header = (Header){
        .is_last = rows[AT_FLAGS],
        .frames = load_le(rows + AT_FRAMES, 2),
        .length = load_le(rows + AT_LENGTH, 4),
        .offset = load_le(rows + AT_OFFSET, 8),
        .stream = load_le(rows + AT_STREAM, 8),
        .previous = load_le(rows + AT_PREVIOUS, 8),
    };
    return header->length <= size - HEADER_BYTES && header->offset < OFFSET_LIMIT &&
           (header->length || header->is_last) &&
           memcmp(rows + AT_DIGEST, name_group(header, rows).digest, AT_VERSION) == 0;
}
