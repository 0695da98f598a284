/* Stream format 2: long rows, with each decoded column realigning them for the next. */
#ifndef INSDEL_COLUMNS_FORMAT_H
#define INSDEL_COLUMNS_FORMAT_H

#include "stream/format.h"

/* Above this, columns gain little over format 1, and depend on a near perfect tracker. */
#define COLUMNS_MOST_LOSS 0.15

extern const Format isd_columns_format;

#endif
