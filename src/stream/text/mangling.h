/* Tells whether input looks like a binary stream that a link for text has mangled. */
#ifndef INSDEL_MANGLING_H
#define INSDEL_MANGLING_H

#include "base/base.h"

/* How often each byte came in the first part of the input. Start from zeros. */
typedef struct {
    uint32_t counts[256], total;
} Census;

void isd_census_add(Census *census, const uint8_t *bytes, size_t size);
/* What seems to have been done to it, or NULL. */
const char *isd_mangling(const Census *census);

#endif
