/*
 * A stream format, as five steps: plan and write to protect; find, gather and repair to recover.
 *
 * Finding and gathering are *causal*: what they decide about the input up to an offset depends on
 * no later byte. That is why the result does not depend on how reads split the input.
 */
#ifndef INSDEL_FORMAT_H
#define INSDEL_FORMAT_H

#include "erasure/erasure.h"
#include "stream/visit.h"
#include "stream/window.h"

/* ---- Protecting ---- */

/* What a stream must survive. */
typedef struct {
    double loss;
    size_t burst; /* bytes missing in one stretch of each group, on top of the loss */
} Protection;

/* A terminal line with flow control and newline translation hits three byte values. That is so near
 * 1% that the rates between are planned for it. */
#define TERMINAL_LOSS (3.0 / 256)

static inline double planned_loss(Protection protection) {
    const double loss = protection.loss;
    return loss >= 0.01 * (1 - 1e-9) && loss < TERMINAL_LOSS ? TERMINAL_LOSS : loss;
}

/* Every format survives one stretch this long in a long stream, even with no `burst`. */
#define LONG_STREAM ((size_t)4 << 20)
#define USUAL_BURST ((size_t)64 << 10)

typedef struct {
    size_t capacity;   /* bytes of data in a full group; 0 if the protection cannot be had */
    size_t room_bytes; /* that any group's rows fit in, from its header on */
    size_t footprint;  /* about the memory that writing a full group takes */
} Limits;

/* One group on its way out. Its data is MAX_HEADER_BYTES into `room`, with the header before it. */
typedef struct {
    Room room, wire;
    uint8_t *rows;
    Label label;
    size_t row_count, wire_bytes;
    Erasure erasure;
} Encoding;

/* ---- Recovering ---- */

typedef struct Format Format;

/* A label that the input has confirmed well enough to follow. */
typedef struct {
    const Format *format;
    Label label;
    uint64_t offset;    /* where it was seen */
    uint64_t confirmed; /* the input up to here confirms it */
} Find;

/* Of two finds, the one confirmed sooner wins. Returns whether that is the new one. */
static inline bool offer_find(Find *best, Find find) {
    bool wins = find.confirmed < best->confirmed ||
                (find.confirmed == best->confirmed && find.label > best->label);
    if (wins)
        *best = find;
    return wins;
}

typedef enum {
    PASSES_APART,  /* a group that is sent again is a new pass */
    PASSES_POOLED, /* all that comes of a label is one pass */
} Passes;

/* The rows gathered under one label. Each format extends it. */
typedef struct {
    Visit seen;
    Passes passes;     /* set before `open` */
    size_t visit_rows; /* taken in this visit */
    uint64_t trusted;  /* the input before this is surely this group's: no other is sought there */
    uint64_t quiet_at; /* with no new row by this offset, another group may have begun */
    uint64_t restart_at; /* after GATHER_RESTARTED, where the new pass is found */
    bool enough;         /* repair has a chance */
    bool is_quick;       /* repair will probably cost less than moving the rows to another core */
    /* A checkpoint is a moment, fixed by the bytes, at which the rows so far are worth a try. */
    size_t checkpoints;
    Erasure erasure;
    Group group; /* after a repair */
} Gathering;

typedef enum {
    GATHER_UNTIL_QUIET, /* stop at `quiet_at` if that comes before the horizon */
    GATHER_TO_HORIZON,
} Gather;

typedef enum {
    GATHERED,
    GATHER_RESTARTED, /* the rows begin again: that is a new pass */
} Gathered;

typedef enum {
    TRY_CHECKPOINTS, /* the group may still grow */
    TRY_EVERYTHING,  /* the checkpoints and all that has arrived */
} Try;

struct Format {
    uint32_t number;
    size_t planner_size, gathering_size;

    /* Plan: once for a stream, then for each group, whose header it writes. */
    Limits (*prepare)(void *planner, Protection protection);
    void (*plan)(Encoding *encoding, void *planner, Header *header, uint64_t number);
    /* Write: fills `wire`, on any thread. False if memory ran out. */
    bool (*write)(Encoding *encoding);

    /* Find: offers each label but `ignored` that is seen from `from` and confirmed in time. */
    void (*find)(Find *best, const Window *window, uint64_t from, Label ignored);

    /* Gather. `open` empties a zeroed or used gathering for a label; false if memory ran out. A
     * visit is `enter`, any number of `gather`, and `leave`. */
    size_t (*footprint)(Label label);
    bool (*open)(Gathering *gathering, Label label);
    void (*enter)(Gathering *gathering, const Find *find, uint64_t from);
    Gathered (*gather)(Gathering *gathering, Window *window, uint64_t horizon, Gather how);
    void (*leave)(Gathering *gathering, Window *window, uint64_t horizon);
    void (*clear)(Gathering *gathering);

    /* Repair: on any thread, skipping the checkpoints before `first`. OK, with `group` filled in;
     * DATA_LOST; NO_MEMORY; or UNSUPPORTED, for a group of a later format. */
    insdel_status (*repair)(Gathering *gathering, size_t first, Try what);
};

/* Ready for `open`, or NULL if memory ran out. */
static inline Gathering *new_gathering(const Format *format, const Kernel *kernel) {
    Gathering *gathering = isd_alloc_zeroed(1, format->gathering_size);
    if (gathering)
        gathering->erasure.kernel = kernel;
    return gathering;
}

static inline void free_gathering(const Format *format, Gathering *gathering) {
    if (!gathering)
        return;
    format->clear(gathering);
    isd_erasure_clear(&gathering->erasure);
    free(gathering);
}

/* Rows that stand together in the input, for gathering_note. */
typedef struct {
    size_t row, count;
    size_t fresh;       /* of them, that the gathering did not have */
    size_t passed_over; /* damaged rows just before them */
    uint64_t begin, end;
} Rows;

/* Whether going on from this row means that the group has begun again. */
static inline bool goes_back_to_start(const Visit *seen, size_t row) {
    return 4 * row < seen->reached;
}

static inline void gathering_note(Gathering *gathering, Window *window, Rows rows) {
    Visit *seen = &gathering->seen;
    if (seen->covered == 0)
        seen->first = seen->lowest = seen->reached = rows.row;
    /* What lies between two visits is the group's only if the second goes on from the first. */
    if (seen->covered == 0 || (gathering->visit_rows == 0 && goes_back_to_start(seen, rows.row))) {
        seen->begin = rows.begin;
        seen->head = minus_or_zero(rows.begin, rows.row * seen->row_bytes);
    }
    seen->longest_hole =
        max_u64(seen->longest_hole, minus_or_zero(rows.row, seen->reached + rows.passed_over));
    seen->received += rows.fresh;
    seen->covered += rows.count + rows.passed_over;
    seen->lowest = min_u64(seen->lowest, rows.row);
    seen->reached = max_u64(seen->reached, rows.row + rows.count);
    seen->end = max_u64(seen->end, rows.end);
    gathering->visit_rows += rows.count;
    if (rows.passed_over == 0)
        window->skipped = skipped_before(window, rows.begin);
    window->rows_end = max_u64(window->rows_end, rows.end);
}

#endif
