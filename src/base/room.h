/* A buffer that only grows. It is zeroed when new, and growing loses its contents. */
#ifndef INSDEL_ROOM_H
#define INSDEL_ROOM_H

#include "base/base.h"

typedef struct {
    uint8_t *bytes;
    size_t capacity;
} Room;

static inline bool make_room(Room *room, size_t size) {
    if (size > room->capacity) {
        free(room->bytes);
        room->bytes = NEW_ZEROED(uint8_t, size);
        room->capacity = room->bytes ? size : 0;
    }
    return room->bytes;
}

#endif
