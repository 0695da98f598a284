/* Lays a track from each marker, and for the rows whose markers were hit. */
#include "stream/columns/markers.h"
#include "stream/columns/tracker.h"

#include <math.h>

#define MARKER_BITS 24
#define MOST_TRACKS 12 /* of one row */
#define FIRST_RATE 0.01F

typedef struct {
    Tracker *tracker;
    const Grid *grid;
    MarkerKey key;
} Layer;

static void *carve(uint8_t **bytes, size_t count, size_t size) {
    void *first = *bytes;
    *bytes += round_up(count * size, KERNEL_BLOCK);
    return first;
}

static bool allocate(Tracker *tracker, size_t rows, size_t capacity) {
    const size_t per_track = sizeof(Track) + 4 + 2 + 1 + 2, per_row = 3 + 2 + 2;
    if (!make_room(&tracker->room, capacity * per_track + rows * per_row + 12 * KERNEL_BLOCK))
        return false;
    uint8_t *bytes = on_cache_line(tracker->room.bytes);
    *tracker = (Tracker){.room = tracker->room, .rows = rows, .tracks = rows, .capacity = capacity};
    tracker->details = carve(&bytes, capacity, sizeof(Track));
    uint8_t *zeroed = bytes;
    tracker->origins = carve(&bytes, capacity, sizeof *tracker->origins);
    tracker->flips = carve(&bytes, capacity, sizeof *tracker->flips);
    tracker->states = carve(&bytes, capacity, 1);
    tracker->guesses.low = carve(&bytes, capacity, 1);
    tracker->guesses.high = carve(&bytes, capacity, 1);
    tracker->known = carve(&bytes, rows, 1);
    tracker->doubts = carve(&bytes, rows, 1);
    tracker->hurt = carve(&bytes, rows, 1);
    memset(zeroed, 0, (size_t)(bytes - zeroed));
    tracker->erased = carve(&bytes, rows, sizeof *tracker->erased);
    tracker->voting = carve(&bytes, rows, sizeof *tracker->voting);
    return true;
}

/* A sure track. SIZE_MAX if the row has enough, or there is no such row. */
static size_t new_track(const Layer *layer, int64_t row, int64_t origin, bool inverted) {
    Tracker *tracker = layer->tracker;
    if (row < 0 || row >= (int64_t)layer->grid->rows)
        return SIZE_MAX;
    size_t track = (size_t)row;
    if (tracker->known[row]) {
        size_t count = 1;
        for (; tracker->details[track].next; count++)
            track = tracker->details[track].next;
        if (count == MOST_TRACKS || tracker->tracks == tracker->capacity)
            return SIZE_MAX;
        if (count == 1)
            tracker->voting[tracker->voting_count++] = (uint16_t)row;
        tracker->details[track].next = (uint32_t)tracker->tracks;
        track = tracker->tracks++;
    }
    tracker->known[row] = 0xFF;
    tracker->origins[track] = within_store(tracker, origin);
    tracker->flips[track] = inverted ? UINT16_MAX : 0;
    tracker->details[track] = (Track){.last_seen = tracker->origins[track], .column = UINT16_MAX};
    return track;
}

/* Looks within `reach` bytes of a bit for what one event would leave of the row's marker. */
static void lay_guessed_track(const Layer *layer, int64_t row, int64_t bit, size_t reach,
                              bool inverted) {
    Tracker *tracker = layer->tracker;
    const size_t track = new_track(layer, row, bit + MARKER_BITS, inverted);
    if (track == SIZE_MAX)
        return;
    const uint32_t marker =
        (uint32_t)in_link_order(marker_of(layer->key, (size_t)row), tracker->order);
    const uint32_t last = within_store(tracker, bit + 8 * (int64_t)reach);
    Candidates candidates = {0};
    for (uint32_t at = within_store(tracker, bit - 8 * (int64_t)reach); at < last;
         at += search_step(tracker)) {
        const uint64_t input = track_input(tracker, track, at - LOOK_BEHIND);
        if ((input >> LOOK_BEHIND & MARKER_MASK) == marker) {
            isd_add_candidate(&candidates, at + MARKER_BITS, 0x1p24F);
            continue;
        }
#pragma GCC unroll 9
        for (size_t kind = 0; kind < EVENT_KINDS; kind++) {
            const float odds =
                kind < tracker->kinds ? odds_of(events[kind], input, marker, MARKER_BITS) : 0;
            if (odds > 0)
                isd_add_candidate(&candidates, at + (uint32_t)(MARKER_BITS + events[kind].drift),
                                  tracker->rates[kind] * odds);
        }
    }
    isd_adopt_candidates(tracker, track, &candidates, 0);
    tracker->hurt[row] = true;
}

/* Between two markers that follow each other, only the drift's spread is unknown. */
static void lay_between(const Layer *layer, Anchor anchor) {
    const size_t first = anchor.row - anchor.link_rows;
    const int64_t sent = (int64_t)bytes_between(layer->grid, first, anchor.row);
    const int64_t step = search_step(layer->tracker);
    for (size_t row = first + 1; row < anchor.row; row++) {
        const int64_t back = (int64_t)bytes_between(layer->grid, row, anchor.row);
        const size_t reach =
            MARKER_BYTES + (size_t)sqrt(2.5 * (double)(back * (sent - back)) / (double)sent);
        lay_guessed_track(layer, (int64_t)row,
                          anchor.bit - back * anchor.link_bits / sent / step * step, reach,
                          anchor.inverted);
    }
}

/* The rows before a marker that follows none, or after one that none follows. The row just before
 * gets a track whatever became of its start, since its end is here. */
static void lay_loose(const Layer *layer, Anchor anchor, int64_t direction) {
    for (int64_t rows = 1; rows <= LOOSE_ROWS; rows++) {
        const int64_t row = anchor.row + direction * rows;
        if (row < 0 || row >= (int64_t)layer->grid->rows)
            return;
        if (layer->tracker->known[row] && row != anchor.row - 1)
            continue;
        const int64_t bytes = (int64_t)marker_offset(layer->grid, (size_t)row) -
                              (int64_t)marker_offset(layer->grid, anchor.row);
        lay_guessed_track(layer, row, anchor.bit + 8 * bytes, isd_most_drift((size_t)llabs(bytes)),
                          anchor.inverted);
    }
}

/* Bits can slip only if some marker is off a byte boundary. */
static void choose_events(Tracker *tracker, const Grid *grid, const Anchor *anchors,
                          Extent extent) {
    const size_t *slipped = extent.slipped;
    tracker->order =
        slipped[HIGH_BIT_FIRST] > slipped[LOW_BIT_FIRST] ? HIGH_BIT_FIRST : LOW_BIT_FIRST;
    size_t slips = 0;
    bool any = false;
    for (size_t i = 0; i < extent.anchors; i++) {
        slips += anchors[i].link_bits % 8 != 0;
        any |= anchors[i].link_rows && anchors[i].bit % 8;
    }
    tracker->kinds =
        any || slips || 2 * slipped[tracker->order] > extent.anchors ? EVENT_KINDS : BYTE_EVENTS;
    const float slip_rate = (float)(slips + 1) / (float)((extent.anchors + 1) * grid->width * 8);
    for (size_t kind = 0; kind < EVENT_KINDS; kind++)
        tracker->rates[kind] =
            kind < BYTE_EVENTS ? FIRST_RATE : slip_rate * (float)events[kind].letter;
}

bool isd_lay_tracks(Tracker *tracker, const Grid *grid, MarkerKey key, const Store *store,
                    Extent extent) {
    const Anchor *anchors = (const Anchor *)store->anchors.bytes;
    const Layer layer = {tracker, grid, key};
    size_t rows = 0;
    for (size_t i = 0; i < extent.anchors; i++)
        rows = max_u64(rows, anchors[i].row + LOOSE_ROWS + 1);
    rows = round_up(min_u64(rows, grid->rows), KERNEL_BLOCK);
    if (!allocate(tracker, rows, rows + 2 * extent.anchors + KERNEL_BLOCK))
        return false;
    tracker->bytes = store->bytes.bytes;
    tracker->end = (uint32_t)(8 * extent.bytes);
    choose_events(tracker, grid, anchors, extent);
    for (size_t i = 0; i < extent.anchors; i++) {
        new_track(&layer, anchors[i].row, anchors[i].bit + MARKER_BITS, anchors[i].inverted);
        if (anchors[i].link_rows > 1)
            lay_between(&layer, anchors[i]);
    }
    for (size_t i = 0; i < extent.anchors; i++) {
        if (!anchors[i].link_rows)
            lay_loose(&layer, anchors[i], -1);
        if (i + 1 == extent.anchors || !anchors[i + 1].link_rows)
            lay_loose(&layer, anchors[i], 1);
    }
    return true;
}
