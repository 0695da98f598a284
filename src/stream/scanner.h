/*
 * Walks the input and decides which label to follow. While the followed group's rows keep coming it
 * does nothing else. When they pause it hunts: every format looks for a label, from where the
 * followed group was last certain. So a false label can delay the hunt but hides nothing from it.
 */
#ifndef INSDEL_SCANNER_H
#define INSDEL_SCANNER_H

#include "stream/format.h"

typedef enum {
    SCANNER_SEARCHING, /* no label: hunt */
    SCANNER_FOLLOWING, /* rows are arriving: gather, and do not hunt */
    SCANNER_DOUBTING,  /* rows have paused: gather and hunt */
} ScannerState;

typedef enum {
    VISIT_CARRIES_ON, /* the label's pass, if there is one */
    VISIT_NEW_PASS,
} VisitKind;

/* Who keeps the gatherings. Each visit that begins is ended before the next. */
typedef struct {
    insdel_status (*begin_visit)(void *context, Gathering **gathering, const Find *find,
                                 VisitKind kind);
    insdel_status (*end_visit)(void *context);
    void *context;
} Keeper;

typedef struct {
    Window window;
    Keeper keeper;
    ScannerState state;
    Find followed;
    Gathering *gathering; /* NULL while searching */
    /* Hunts run in rounds whose ends depend on the bytes alone. */
    uint64_t round_end, round_bytes;
    uint64_t hunt_from;
    uint64_t trusted;        /* as in a gathering, of all that were left */
    uint64_t lookback_spent; /* bytes gathered a second time */
    uint8_t *memory;
} Scanner;

/* False if memory ran out. Clear it either way. */
bool isd_scanner_init(Scanner *scanner, const Kernel *kernel, Keeper keeper);
/* Adds input, and scans whenever the window is full. */
insdel_status isd_scanner_feed(Scanner *scanner, const uint8_t *bytes, size_t size);
/* Scans to the end of the window, and makes room in it. NO_MEMORY comes with no message. */
insdel_status isd_scan(Scanner *scanner);
/* Scans, and ends the last visit. */
insdel_status isd_scanner_finish(Scanner *scanner);
void isd_scanner_clear(Scanner *scanner);

#endif
