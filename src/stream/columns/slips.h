/* The tracker's model of damage: which single events turn a symbol into what came instead. */
#ifndef INSDEL_COLUMNS_SLIPS_H
#define INSDEL_COLUMNS_SLIPS_H

#include "base/base.h"

/* An event changes, loses or gains one *letter*: a byte, a bit, or the five bits of a character. */
typedef struct {
    int letter; /* in bits */
    int drift;
} Event;

static const Event events[] = {{8, 0}, {8, -8}, {8, 8},  {1, 0}, {1, -1},
                               {1, 1}, {5, 0},  {5, -5}, {5, 5}};

#define EVENT_KINDS COUNT_OF(events)
#define BYTE_EVENTS ((size_t)3) /* the first ones */
#define LOOK_BEHIND 8

/*
 * How much likelier the input is if this event hit the `bits` that were sent than if it is random,
 * but for the event's own rate. `input` begins LOOK_BEHIND bits before where they should begin.
 *
 * What was sent must be a prefix that is in place, then any letter that the event took, then a
 * suffix that has moved by the drift.
 */
ALWAYS_INLINE float odds_of(Event event, uint64_t input, uint32_t sent, int bits) {
    const uint32_t mask = (1U << bits) - 1;
    const int step = event.letter == 8 ? 8 : 1, kept = bits - (event.drift > 0 ? 0 : event.letter);
    const uint32_t in_place = ((uint32_t)(input >> LOOK_BEHIND) ^ sent) | ~mask;
    const uint32_t moved = ((uint32_t)(input >> (LOOK_BEHIND + event.drift)) ^ sent) & mask;
    const int prefix = __builtin_ctz(in_place) / step;
    const int suffix = (__builtin_clz(moved << 1 | 1) + bits - 31) / step, units = kept / step;
    const int places =
        (prefix < units ? prefix : units) + (suffix < units ? suffix : units) - units + 1;
    return (float)((places > 0 ? places : 0) << kept) / (event.letter == 5 ? 5.0F : 1.0F);
}

#endif
