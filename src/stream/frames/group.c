#include "stream/frames/group.h"

#define ATTEMPTS 3 /* at finding false frames */

/* A real group loses far less than this, so a few forged frames cannot order a long transform. */
#define SPARSEST 16

static bool make_rows(Room *rows, Room *known, GroupId id) {
    return make_room(rows, MAX_FRAMES * id_width(id)) && make_room(known, MAX_FRAMES);
}

bool isd_group_open(Group *group, GroupId id) {
    if (group->seen.end)
        memset(group->known.bytes, 0, group->seen.end);
    *group = (Group){.rows = group->rows, .known = group->known};
    if (!make_rows(&group->rows, &group->known, id))
        return false;
    group->seen.id = id;
    return true;
}

void isd_group_clear(Group *group) {
    free(group->rows.bytes);
    free(group->known.bytes);
}

static size_t count_known(const uint8_t *known, size_t count) {
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += known[i] & 1;
    return total;
}

static bool passes_digest(Repair *repair, GroupId id) {
    return isd_open_group(&repair->header, repair->rows.bytes, id_data_frames(id) * id_width(id)) &&
           repair->header.frames > id_data_frames(id);
}

static insdel_status repair_with_parity(Repair *repair, const Group *group) {
    const GroupId id = group->seen.id;
    const size_t width = id_width(id), data_frames = id_data_frames(id);
    const size_t count = min_u64(group->seen.end, SPARSEST * group->seen.received + 1024);
    uint8_t *known = memcpy(repair->known.bytes, group->known.bytes, count);
    size_t received = count_known(known, count);
    repair->erasure.kernel->scramble(repair->rows.bytes, group->rows.bytes, count * width, id);
    for (unsigned attempt = 0; received >= data_frames;) {
        if (!isd_erasure_prepare(&repair->erasure, known, count, count, width))
            return INSDEL_NO_MEMORY;
        isd_erasure_fill(&repair->erasure, repair->rows.bytes, count, 0, data_frames);
        if (passes_digest(repair, id))
            return INSDEL_OK;
        size_t dropped = 0;
        while (!dropped && attempt < ATTEMPTS)
            dropped =
                isd_erasure_drop_errors(&repair->erasure, known, received - data_frames, attempt++);
        if (!dropped)
            break;
        received -= dropped;
    }
    return INSDEL_DATA_LOST;
}

insdel_status isd_repair(Repair *repair, const Group *group) {
    const GroupId id = group->seen.id;
    if (!group_has_enough(group))
        return INSDEL_DATA_LOST;
    if (!make_rows(&repair->rows, &repair->known, id))
        return INSDEL_NO_MEMORY;
    if (group_has_data(group)) {
        repair->erasure.kernel->scramble(repair->rows.bytes, group->rows.bytes,
                                         id_data_frames(id) * id_width(id), id);
        if (passes_digest(repair, id))
            return INSDEL_OK;
    }
    return repair_with_parity(repair, group);
}

void isd_repair_clear(Repair *repair) {
    isd_erasure_clear(&repair->erasure);
    free(repair->rows.bytes);
    free(repair->known.bytes);
}
