#include "stream/header.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

_Static_assert(XXH_VERSION_NUMBER >= 800, "XXH3 gave other digests before xxHash 0.8");
_Static_assert(sizeof(XXH128_canonical_t) == DIGEST_BYTES, "a digest is stored whole");

/* Keeps sums of offsets and lengths far from overflow. */
#define OFFSET_LIMIT (UINT64_C(1) << 62)

static XXH128_canonical_t name_group(const uint8_t *group, size_t header_bytes, Header *header) {
    XXH128_hash_t hash =
        XXH3_128bits(group + DIGEST_BYTES, header_bytes - DIGEST_BYTES + header->length);
    header->name = hash.low64;
    if (header->offset == 0)
        header->stream = header->name;
    XXH128_canonical_t digest;
    XXH128_canonicalFromHash(&digest, hash);
    return digest;
}

void isd_write_digest(uint8_t *group, size_t header_bytes, Header *header) {
    memcpy(group, name_group(group, header_bytes, header).digest, DIGEST_BYTES);
}

bool isd_check_digest(const uint8_t *group, size_t size, size_t header_bytes, Header *header) {
    return header_bytes <= size && header->length <= size - header_bytes &&
           header->offset < OFFSET_LIMIT && (header->length || header->is_last) &&
           memcmp(group, name_group(group, header_bytes, header).digest, DIGEST_BYTES) == 0;
}
