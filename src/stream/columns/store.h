/* What a gathering keeps of the input: the markers found, and the bytes around them. Rows are not
 * cut out, since where a damaged row lies is known only as its columns are decoded. */
#ifndef INSDEL_COLUMNS_STORE_H
#define INSDEL_COLUMNS_STORE_H

#include "base/room.h"
#include "stream/columns/beacon.h"

/* The most rows from one marker to the next that can be said to follow it. */
#define LONGEST_LINK 8
/* Rows that are guessed at beyond a marker that follows none, or that none follows. */
#define LOOSE_ROWS 3
/* Zeros before and after the stored bytes: a track may run on for a row, and search beyond. */
#define STORE_MARGIN (WIDEST_ROW + 256)

/* A marker among the stored bytes. */
typedef struct {
    uint32_t bit;
    uint32_t link_bits; /* back to the marker that it follows */
    uint16_t row;
    uint8_t link_rows; /* 0 if it follows none */
    bool inverted;
} Anchor;

/* The store as it stood at some moment. */
typedef struct {
    size_t anchors, bytes;
    size_t slipped[2]; /* anchors off a byte boundary, by bit order */
} Extent;

typedef struct {
    Room bytes, anchors;
    Room copies;        /* for each row, how often it is here */
    size_t most_copies; /* more of a row than this are not kept */
    size_t capacity;
    size_t rows; /* of which there is a copy; the closing marker counts as one */
    Extent extent;
    uint64_t copied_to, wanted_to; /* offsets in the input */
} Store;

size_t isd_store_footprint(const Grid *grid, size_t most_copies);
/* Empties a zeroed or used store. False if memory ran out. */
bool isd_store_open(Store *store, const Grid *grid, size_t most_copies);
/* Keeps a marker and the input around it, but none before `from`. `before` is NULL, or the marker
 * that it follows. */
void isd_store_marker(Store *store, const Grid *grid, const Window *window, uint64_t from,
                      Marker marker, const Marker *before);
/* Copies what is wanted after the last marker, as far as it has come. */
void isd_store_catch_up(Store *store, const Window *window, uint64_t horizon);
/* The same, and then wants nothing more. */
void isd_store_end_visit(Store *store, const Window *window, uint64_t horizon);
void isd_store_clear(Store *store);

#endif
