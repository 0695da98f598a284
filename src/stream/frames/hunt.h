#ifndef INSDEL_FRAMES_HUNT_H
#define INSDEL_FRAMES_HUNT_H

#include "stream/format.h"

/* Format's `find`, which names `format` in what it offers. */
void isd_hunt_frames(Find *best, const Format *format, const Window *window, uint64_t from,
                     Label ignored);

#endif
