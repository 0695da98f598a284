#include "base/room.h"

#include <sys/mman.h>

/* Touching a long buffer in pages of 4 KiB can cost as much as the work done in it. */
#define HUGE_PAGE ((size_t)2 << 20)

bool isd_grow_room(Room *room, size_t size) {
    const bool is_long = size > HUGE_PAGE / 2;
    const size_t capacity = is_long ? round_up(size, HUGE_PAGE) : size;
    free_room(room);
    uint8_t *block = NEW_ZEROED(uint8_t, capacity + (is_long ? HUGE_PAGE : 0));
    *room = (Room){block, block ? capacity : 0, block};
    if (block && is_long) {
        room->bytes += -(uintptr_t)block % HUGE_PAGE;
#ifdef MADV_HUGEPAGE
        madvise(room->bytes, capacity, MADV_HUGEPAGE);
#endif
    }
    return block;
}
