/* A buffer that only grows. It is zeroed when new, and growing loses its contents. */
#ifndef INSDEL_ROOM_H
#define INSDEL_ROOM_H

#include "base/base.h"

/* Start from zeros. */
typedef struct {
    uint8_t *bytes;
    size_t capacity;
    void *block; /* that the bytes lie in */
} Room;

bool isd_grow_room(Room *room, size_t size);

/* False if memory ran out. */
static inline bool make_room(Room *room, size_t size) {
    return size <= room->capacity || isd_grow_room(room, size);
}

static inline void free_room(Room *room) { free(room->block); }

#endif
