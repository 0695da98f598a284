/* The layout of a header in format 2. */
#ifndef INSDEL_COLUMNS_GROUP_HEADER_H
#define INSDEL_COLUMNS_GROUP_HEADER_H

#include "stream/header.h"

/* A first group has no need of the last three fields. */
static inline size_t columns_header_bytes(const Header *header) { return header->offset ? 44 : 20; }

void isd_seal_columns_group(uint8_t *rows, Header *header);
/* OK; DATA_LOST if the digest fails; or UNSUPPORTED if it holds and the version is another. */
insdel_status isd_open_columns_group(Header *header, const uint8_t *rows, size_t size);

#endif
