/* The rows of one group as they arrive, and the repair that turns them back into its bytes. */
#ifndef INSDEL_COLUMNS_GATHERING_H
#define INSDEL_COLUMNS_GATHERING_H

#include "erasure/errors.h"
#include "stream/columns/tracker.h"
#include "stream/format.h"

typedef enum {
    FOLLOWER_ENTERING, /* the beacon at the cursor began the visit, and is yet to be taken */
    FOLLOWER_IN_STEP,  /* the next marker is tested at its exact place */
    FOLLOWER_NEARBY,   /* it was not there: the next few are sought near their places */
    FOLLOWER_SWEEPING, /* nor were they: every byte is tested */
} FollowerState;

/* A marker is *sure* if it ends a beacon, or it and another follow each other. Any other may be
 * false: it is stored, but does not say where the group is. */
typedef struct {
    FollowerState state;
    uint32_t rows_ahead; /* of `last`, that are sought nearby */
    uint64_t cursor;     /* the next byte to sweep */
    uint64_t from;       /* the visit's first byte */
    Marker last, sure;
    bool sure_is_noted; /* its row is, in the visit */
    int64_t drift;      /* in bits, over the last single row */
} Follower;

#define MOST_CHECKPOINTS 7

typedef struct {
    Gathering base;
    Grid grid;
    MarkerKey key;
    Follower follower;
    Store store;
    size_t markers;     /* found, whether stored or not */
    bool has_slipped;   /* a sure marker was off a byte boundary */
    bool is_closed;     /* the closing marker has come */
    size_t shares_come; /* of the shares of parity that make checkpoints */
    Extent checkpoints[MOST_CHECKPOINTS];

    Tracker tracker;
    Corrector corrector;
    Room repaired, whole_rows;
} ColumnGathering;

/* arrivals.c */
typedef enum { MARKER_ALONE, MARKER_OF_BEACON } MarkerKind;
void isd_accept_marker(ColumnGathering *gathering, Window *window, Marker marker, MarkerKind kind);
void isd_note_last_row(ColumnGathering *gathering, Window *window);
/* Whether a marker of this row shows that the group is being sent again. */
bool isd_begins_new_pass(const ColumnGathering *gathering, size_t row);

/* follower.c */
void isd_enter_columns(Gathering *base, const Find *find, uint64_t from);
Gathered isd_follow_markers(Gathering *base, Window *window, uint64_t horizon, Gather how);
void isd_leave_columns(Gathering *base, Window *window, uint64_t horizon);

/* repair.c */
insdel_status isd_repair_columns(Gathering *base, size_t first, Try what);

#endif
