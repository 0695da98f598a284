/* Keeps the gatherings of the last few labels, has them repaired on other threads, and hands each
 * visit to the sequencer in the order of the input. */
#ifndef INSDEL_COLLECTOR_H
#define INSDEL_COLLECTOR_H

#include "stream/pipeline.h"
#include "stream/scanner.h"
#include "stream/sequencer.h"

#define KEPT_GATHERINGS 6

typedef enum {
    PASS_UNVERIFIED,
    PASS_VERIFIED, /* at the end of an earlier visit */
} PassState;

typedef struct {
    const Format *format; /* NULL if the place is empty */
    Gathering *gathering;
    size_t footprint; /* the most memory that it has needed */
    PassState state;
    size_t busy_until;        /* the pipeline has it until this many slots are retired */
    size_t checkpoints_tried; /* at the ends of visits */
    size_t retry_at;          /* rows received, from which a repair is worth another try */
} Kept;

typedef struct {
    const Kernel *kernel;
    Sequencer *sequencer;
    Pipeline pipeline;
    Kept kept[KEPT_GATHERINGS];
    Kept *current;                                         /* of the visit in progress */
    enum { PREVIEW_UNVERIFIED, PREVIEW_VERIFIED } preview; /* what flushes made of it */
    size_t checkpoints_previewed;
    uint64_t passes;
} Collector;

bool isd_collector_init(Collector *collector, const Kernel *kernel, Sequencer *sequencer,
                        uint32_t threads);
Keeper isd_collector_keeper(Collector *collector);
/* Passes on all that is known, including a group whose visit goes on. */
insdel_status isd_collector_flush(Collector *collector);
void isd_collector_clear(Collector *collector);

#endif
