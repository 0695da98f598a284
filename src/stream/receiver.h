/* What takes the input of a recovery, once text has been decoded. */
#ifndef INSDEL_RECEIVER_H
#define INSDEL_RECEIVER_H

#include "stream/stream.h"
#include "stream/window.h"

/* `self` is `size` zeroed bytes. Failures are as a StreamKind's. */
typedef struct {
    size_t size;
    bool (*init)(void *self, insdel_stream *stream, const insdel_recover_options *options);
    insdel_status (*take)(void *self, const uint8_t *bytes, size_t size);
    /* Looks at all that was taken. With `finishing`, there will be no more. */
    insdel_status (*scan)(void *self, bool finishing);
    const Window *(*window)(const void *self);
    /* Writes what is due: after a scan. */
    insdel_status (*flush)(void *self);
    insdel_status (*finish)(void *self);
    void (*clear)(void *self);
} Receiver;

/* Streams that come one after another, each in order. */
extern const Receiver isd_ordered_receiver;
/* Copies and pieces of one stream, in any order. */
extern const Receiver isd_merging_receiver;

#endif
