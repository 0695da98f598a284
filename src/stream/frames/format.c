#include "stream/frames/format.h"

#include "stream/frames/gathering.h"
#include "stream/frames/hunt.h"
#include "stream/frames/planner.h"

_Static_assert(LOOKBACK <= MAX_LOOKBACK, "the window holds what the planner counts on");
_Static_assert(MAX_FRAMES % KERNEL_BLOCK == 0, "the kernels work on whole blocks of rows");

/* The tables and weights of the erasure code. */
#define ERASURE_BYTES ((size_t)2 << 20)

/* Rows as they came, rows repaired or on the wire, and the erasure code's planes. */
static size_t footprint_at(size_t width) {
    return 3 * MAX_FRAMES * (width + TAG_BYTES) + ERASURE_BYTES;
}

static Limits prepare(void *memory, Protection protection) {
    Planner *planner = memory;
    *planner = isd_planner(protection);
    size_t width = isd_widths[planner->choice];
    /* No group takes more bytes on the wire than a full one, whatever its width. */
    return (Limits){planner->capacity, MAX_FRAMES * (width + TAG_BYTES) + KERNEL_BLOCK * MAX_WIDTH,
                    footprint_at(width)};
}

static void plan(Encoding *encoding, void *planner, Header *header, uint64_t number) {
    Shape shape = isd_plan_group(planner, header->length);
    uint8_t *data = encoding->room.bytes + MAX_HEADER_BYTES;
    memset(data + header->length, 0, shape.width);
    encoding->rows = data - FRAMES_HEADER_BYTES;
    isd_seal_frames_group(encoding->rows, header, shape.frames);
    encoding->label = group_id((uint16_t)header->name, number, shape.data_frames, shape.width);
    encoding->row_count = shape.frames;
}

static bool write_group(Encoding *encoding) {
    const GroupId id = encoding->label;
    const size_t width = id_width(id), data_frames = id_data_frames(id),
                 frames = encoding->row_count;
    Erasure *erasure = &encoding->erasure;
    encoding->wire_bytes = frames * id_frame_bytes(id);
    if (!make_room(&encoding->wire, encoding->wire_bytes) ||
        !isd_erasure_prepare(erasure, memset(encoding->wire.bytes, 0xFF, data_frames), data_frames,
                             frames, width))
        return false;
    isd_erasure_fill(erasure, encoding->rows, width, data_frames, data_frames, frames);
    erasure->kernel->scramble(encoding->rows, encoding->rows, frames * width, id);
    isd_write_frames(encoding->wire.bytes, erasure->kernel, id, encoding->rows, frames);
    return true;
}

static void find(Find *best, const Window *window, uint64_t from, Label ignored) {
    isd_hunt_frames(best, &isd_frames_format, window, from, ignored);
}

static size_t footprint(Label label) { return footprint_at(id_width(label)); }

static bool open_gathering(Gathering *base, Label label) {
    FrameGathering *gathering = (FrameGathering *)base;
    if (base->seen.reached)
        memset(gathering->ranks.bytes, 0, base->seen.reached * sizeof(uint16_t));
    *base = (Gathering){.erasure = base->erasure,
                        .passes = base->passes,
                        .seen = {.label = label,
                                 .family = id_family(label),
                                 .row_bytes = id_frame_bytes(label),
                                 .test_bytes = id_frame_bytes(label),
                                 .needed = id_data_frames(label)}};
    gathering->key = isd_tag_key(label);
    gathering->in_order = 0;
    return make_room(&gathering->rows, MAX_FRAMES * id_width(label)) &&
           make_room(&gathering->ranks, MAX_FRAMES * sizeof(uint16_t));
}

static void enter(Gathering *base, const Find *find, uint64_t from) {
    ((FrameGathering *)base)->tracker =
        (Tracker){.cursor = max_u64(from, minus_or_zero(find->offset, LOOKBACK))};
}

/*
 * Adding a constant to a codeword gives a codeword, so inverted or masked frames show a false label
 * with false numbers. A short stretch is doubtful unless it looks like the start of a group.
 */
static void leave(Gathering *base, Window *window, uint64_t horizon) {
    (void)horizon;
    const FrameGathering *gathering = (FrameGathering *)base;
    Visit *seen = &base->seen;
    const uint16_t *ranks = (const uint16_t *)gathering->ranks.bytes;
    bool has_prefix = true;
    for (size_t i = 0; i * id_width(seen->label) < HEADER_PREFIX_BYTES; i++)
        has_prefix &= ranks[i] != 0;
    if (has_prefix) {
        uint8_t prefix[KERNEL_BLOCK];
        window->kernel->scramble(prefix, gathering->rows.bytes, sizeof prefix, seen->label);
        seen->sent = isd_frames_announced(prefix);
    }
    bool looks_like_start = has_prefix ? seen->sent > seen->needed : seen->lowest < RUN_FRAMES;
    seen->doubtful = seen->received < LEAST_FRAMES ||
                     (!looks_like_start && seen->covered * seen->row_bytes < LEAST_SKIPPED);
}

static void clear(Gathering *base) {
    FrameGathering *gathering = (FrameGathering *)base;
    free_room(&gathering->rows);
    free_room(&gathering->ranks);
    free_room(&gathering->repaired);
    free_room(&gathering->known);
}

const Format isd_frames_format = {
    .number = 1,
    .planner_size = sizeof(Planner),
    .gathering_size = sizeof(FrameGathering),
    .prepare = prepare,
    .plan = plan,
    .write = write_group,
    .find = find,
    .footprint = footprint,
    .open = open_gathering,
    .enter = enter,
    .gather = isd_track_frames,
    .leave = leave,
    .clear = clear,
    .repair = isd_repair_frames,
};
