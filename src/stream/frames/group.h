/* The frames of one group as they arrive, and the repair that turns them back into its bytes. */
#ifndef INSDEL_GROUP_H
#define INSDEL_GROUP_H

#include "erasure/erasure.h"
#include "stream/header.h"
#include "stream/stream.h"

/* What was seen of a group. */
typedef struct {
    GroupId id; /* 0 for none */
    size_t received;
    size_t first, last; /* the frames that came first and last */
    size_t end;         /* one past the highest */
} Sighting;

typedef struct {
    Sighting seen;
    Room rows, known;
    bool delivered;
    size_t tried; /* frames received at the last attempt to deliver it early */
} Group;

/* Empties the group for a new id, keeping its memory. */
bool isd_group_open(Group *group, GroupId id);
void isd_group_clear(Group *group);

/* Adds `count` frames that stand back to back. A repeat replaces the earlier copy, which is the
 * likelier to be false. */
static inline void group_add(Group *group, size_t index, const uint8_t *frames, size_t count) {
    Sighting *seen = &group->seen;
    size_t width = id_width(seen->id), fresh = 0;
    uint8_t *known = group->known.bytes + index, *rows = group->rows.bytes + index * width;
    for (size_t i = 0; i < count; i++) {
        fresh += !known[i];
        known[i] = 0xFF;
        copy_row(rows + i * width, frames + i * (width + TAG_BYTES), width);
    }
    seen->first = seen->received ? seen->first : index;
    seen->last = index + count - 1;
    seen->end = max_u64(seen->end, index + count);
    seen->received += fresh;
}

static inline bool group_has_enough(const Group *group) {
    return group->seen.received >= id_data_frames(group->seen.id);
}

static inline bool group_has_data(const Group *group) {
    return group_has_enough(group) &&
           !memchr(group->known.bytes, 0, id_data_frames(group->seen.id));
}

/* Working memory for one thread, and the result. */
typedef struct {
    Erasure erasure;
    Room rows, known;
    Header header;
} Repair;

/* OK, with the data at rows + HEADER_BYTES; DATA_LOST; or NO_MEMORY. The group is left as it is. */
insdel_status isd_repair(Repair *repair, const Group *group);
void isd_repair_clear(Repair *repair);

#endif
