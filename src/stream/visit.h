/*
 * What recovery has seen of a group, in terms that hold for every format.
 *
 * A group is sent as numbered rows. A *pass* is one sending of it, as far as we can tell. A *visit*
 * is a stretch of input in which we followed one pass; input of another group ends the visit, and a
 * later visit may carry the same pass on.
 */
#ifndef INSDEL_VISIT_H
#define INSDEL_VISIT_H

#include "stream/header.h"

/* What a group's rows say about it: a guess, until the group's digest holds. 0 is no label. */
typedef uint64_t Label;

/* Counts are for the whole pass so far. */
typedef struct {
    Label label;
    Label family;  /* what stays of the label when a fault, such as inversion, makes a false one */
    uint64_t pass; /* a serial number, from 1 */
    bool doubtful; /* the rows are few, and more like such a false label's than a group's */

    size_t row_bytes;  /* of input that one row takes */
    size_t test_bytes; /* of a row, that must be undamaged for it to be received */
    size_t needed;     /* rows of data */
    size_t sent;       /* all rows; 0 if not known */

    size_t received;
    size_t covered;                /* rows received, and the damaged ones between them */
    size_t first, lowest, reached; /* the row that came first, the lowest, one past the highest */
    size_t longest_hole;           /* the most rows passed over in one jump */
    size_t reached_before, covered_before; /* of the pass before; SIZE_MAX if that is not known */

    /* Offsets in the input: */
    uint64_t begin, end; /* of the rows */
    uint64_t head;       /* where row 0 would have begun */
} Visit;

/* How a repaired group had fared. */
typedef struct {
    size_t rows, rows_lost;
    double damage; /* the share of bytes hit */
    double margin; /* the share of parity left unused */
} Health;

/* A group whose digest holds. */
typedef struct {
    Header header;
    const uint8_t *data;
    Health health;
} Group;

/* The size of the group in the input, or of its data rows if no more is known. */
static inline uint64_t visit_wire_bytes(const Visit *visit) {
    return max_u64(visit->sent, visit->needed) * visit->row_bytes;
}

/* More rows of an unfinished pass, or of the next group, are expected before this offset. */
static inline uint64_t visit_deadline(const Visit *visit) {
    return visit->end + 2 * visit_wire_bytes(visit);
}

#endif
