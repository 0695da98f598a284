/* Tables for the tower's GF(2^16). */
#ifndef INSDEL_ERASURE_TABLES_H
#define INSDEL_ERASURE_TABLES_H

#include "kernel/kernel.h"

#define FIELD_POINTS ((size_t)65536)
#define FIELD_ORDER 65535U

typedef struct {
    FftTables fft;
    uint16_t log[FIELD_POINTS], exp[FIELD_POINTS]; /* log[0] is 0, and exp[FIELD_ORDER] is 1 */
} ErasureField;

/* Built on first use. */
const ErasureField *isd_erasure_field(void);

/* A number from 0 to FIELD_ORDER that is congruent to x. */
static inline uint32_t fold(uint32_t x) {
    x = (x & 0xFFFF) + (x >> 16);
    return (x & 0xFFFF) + (x >> 16);
}

#endif
