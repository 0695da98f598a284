/* From a group's frames to its bytes: fill in the missing rows, and check the digest. */
#include "stream/frames/false_frames.h"
#include "stream/frames/gathering.h"

#include <math.h>

#define ATTEMPTS 3 /* at finding false frames */

/* A real group loses far less than this, so a few forged frames cannot order a long transform. */
#define SPARSEST 16
#define SPARSE_SLACK 1024

static bool passes_digest(FrameGathering *gathering) {
    Gathering *base = &gathering->base;
    const Visit *seen = &base->seen;
    size_t frames;
    if (!isd_open_frames_group(&base->group.header, &frames, gathering->repaired.bytes,
                               seen->needed * id_width(seen->label)) ||
        frames <= seen->needed)
        return false;
    size_t received = min_u64(seen->received, frames);
    base->group.data = gathering->repaired.bytes + FRAMES_HEADER_BYTES;
    base->group.health = (Health){
        .rows = frames,
        .rows_lost = frames - received,
        .damage = 1 - pow((double)received / (double)frames, 1.0 / (double)seen->row_bytes),
        .margin = (double)(received - seen->needed) / (double)(frames - seen->needed),
    };
    return true;
}

/* Marks the first `arrivals` frames received as known. Returns the rows that they span. */
static size_t mark_known(size_t *received, FrameGathering *gathering, size_t arrivals) {
    const uint16_t *ranks = (const uint16_t *)gathering->ranks.bytes;
    uint8_t *known = gathering->known.bytes;
    size_t count = min_u64(gathering->base.seen.reached, SPARSEST * arrivals + SPARSE_SLACK);
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        known[i] = (uint16_t)(ranks[i] - 1) < (uint16_t)arrivals ? 0xFF : 0;
        total += known[i] & 1;
    }
    while (count && !known[count - 1])
        count--;
    *received = total;
    return count;
}

static insdel_status repair_from(FrameGathering *gathering, size_t arrivals) {
    Erasure *erasure = &gathering->base.erasure;
    const GroupId id = gathering->base.seen.label;
    const size_t width = id_width(id), data_frames = id_data_frames(id);
    uint8_t *rows = gathering->repaired.bytes, *known = gathering->known.bytes;
    size_t received, count = mark_known(&received, gathering, arrivals);
    erasure->kernel->scramble(rows, gathering->rows.bytes, count * width, id);
    if (count == data_frames && received == count)
        return passes_digest(gathering) ? INSDEL_OK : INSDEL_DATA_LOST;
    for (unsigned attempt = 0; received >= data_frames;) {
        if (!isd_erasure_prepare(erasure, known, count, count, width))
            return INSDEL_NO_MEMORY;
        isd_erasure_fill(erasure, rows, width, count, 0, data_frames);
        if (passes_digest(gathering))
            return INSDEL_OK;
        size_t dropped = 0;
        while (!dropped && attempt < ATTEMPTS && received > data_frames)
            dropped = isd_drop_false_frames(erasure, known, received - data_frames, attempt++);
        if (!dropped)
            break;
        received -= dropped;
    }
    return INSDEL_DATA_LOST;
}

/* The earliest checkpoint that holds decides, so a later frame cannot change the answer. */
insdel_status isd_repair_frames(Gathering *base, size_t first, Try what) {
    FrameGathering *gathering = (FrameGathering *)base;
    const Visit *seen = &base->seen;
    if (!make_room(&gathering->repaired, gathering->rows.capacity) ||
        !make_room(&gathering->known, MAX_FRAMES))
        return INSDEL_NO_MEMORY;
    insdel_status status = INSDEL_DATA_LOST;
    size_t arrivals = 0;
    for (size_t c = first; status == INSDEL_DATA_LOST && c < base->checkpoints; c++)
        status = repair_from(gathering, arrivals = seen->needed + checkpoint_spare(c));
    if (status == INSDEL_DATA_LOST && what == TRY_EVERYTHING && seen->received > arrivals)
        status = repair_from(gathering, seen->received);
    return status;
}
