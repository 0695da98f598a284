/* What protecting and recovering streams share. Each begins with an insdel_stream. */
#ifndef INSDEL_STREAM_H
#define INSDEL_STREAM_H

#include "kernel/kernel.h"

typedef struct {
    size_t size; /* of the whole object */
    /* These describe a failure in the stream's `error`, unless it is NO_MEMORY or UNSUPPORTED. */
    insdel_status (*push)(insdel_stream *stream, const uint8_t *bytes, size_t size);
    insdel_status (*flush)(insdel_stream *stream, bool finishing);
    void (*clear)(insdel_stream *stream);
} StreamKind;

struct insdel_stream {
    const StreamKind *kind;
    const Kernel *kernel;
    insdel_write_fn write;
    void *context;
    insdel_stream_report report;
    insdel_error error; /* the first failure, which every later call repeats */
    bool finished;
};

#define STREAM_FAIL(stream, status, ...) \
    (isd_describe(&(stream)->error, status, 0, 0, __VA_ARGS__), (status))

/* The rest of the object is zeroed. */
insdel_status isd_stream_new(insdel_stream **stream, const StreamKind *kind, insdel_write_fn write,
                             void *context, insdel_error *error);
/* Frees a stream that could not be set up, and returns `status`. */
insdel_status isd_stream_abandon(insdel_stream **stream, insdel_status status);
insdel_status isd_stream_write(insdel_stream *stream, const void *bytes, size_t size);

#endif
