/* Stream format 1: short frames, each with a tag that checks it and gives its place. */
#ifndef INSDEL_FRAMES_FORMAT_H
#define INSDEL_FRAMES_FORMAT_H

#include "stream/format.h"

extern const Format isd_frames_format;

#endif
