/* Where in the spooled input each label was seen, and a way to gather all of that again. */
#ifndef INSDEL_CATALOGUE_H
#define INSDEL_CATALOGUE_H

#include "base/key_set.h"
#include "stream/merge/spool.h"
#include "stream/scanner.h"

#define MOST_LABELS ((size_t)1 << 18)

typedef struct {
    uint64_t begin, end;
    uint64_t before; /* one past where the label's stretch before is in the spool; 0 if none */
} InputRange;

typedef struct {
    const Format *format;
    Label label;
    InputRange latest;
    uint64_t bytes;        /* in all its stretches */
    uint64_t rows, needed; /* seen, with repeats; and of data */
    uint64_t rows_tried;   /* UINT64_MAX once its group is verified */
} Entry;

/* A gathering that can be opened for a label of any format. Start from zeros. */
typedef struct {
    const Format *format;
    Gathering *gathering;
} Holder;

typedef struct {
    Spool input, stretches;
    KeySet labels;
    Entry *entries; /* by the label's number in that set */
    size_t capacity;

    Scanner scanner;
    Holder followed;      /* by that scanner, only to see how far each visit goes */
    uint64_t rows_noted;  /* of its visit */
    Holder wanted, other; /* while gathering again */
} Catalogue;

bool isd_catalogue_init(Catalogue *catalogue, insdel_stream *stream);
insdel_status isd_catalogue_take(Catalogue *catalogue, const uint8_t *bytes, size_t size);
/* Brings the entries up to date with all that was taken. */
insdel_status isd_catalogue_scan(Catalogue *catalogue, bool finishing);
/* Steps to the label's stretch before this one, which must have one. */
insdel_status isd_catalogue_step_back(InputRange *stretch, const Catalogue *catalogue);
/* Pools a stretch of a label and all before it, and repairs them. As a format's `repair`; the
 * gathering lasts until the next call. */
insdel_status isd_catalogue_repair(const Gathering **gathering, Catalogue *catalogue,
                                   const Entry *entry, InputRange stretch);
void isd_catalogue_clear(Catalogue *catalogue);

#endif
