#include "stream/stream.h"

insdel_status isd_stream_new(insdel_stream **stream, const StreamKind *kind, insdel_write_fn write,
                             void *context, insdel_error *error) {
    if (!stream || !write)
        return FAIL(error, INSDEL_BAD_ARGUMENT, "a stream was given a null pointer");
    *stream = NULL;
    const Kernel *kernel;
    TRY(isd_kernel_choose(&kernel, error));
    insdel_stream *made = isd_alloc_zeroed(1, kind->size);
    if (!made)
        return FAIL_MEMORY(error);
    made->kind = kind;
    made->kernel = kernel;
    made->write = write;
    made->context = context;
    *stream = made;
    return INSDEL_OK;
}

insdel_status isd_stream_abandon(insdel_stream **stream, insdel_status status) {
    insdel_stream_free(*stream);
    *stream = NULL;
    return status;
}

insdel_status isd_stream_write(insdel_stream *stream, const void *bytes, size_t size) {
    if (size && stream->write(stream->context, bytes, size))
        return STREAM_FAIL(stream, INSDEL_IO, "writing failed");
    stream->report.bytes_out += size;
    return INSDEL_OK;
}

static insdel_status outcome(const insdel_stream *stream, insdel_error *error) {
    if (error && stream->error.status != INSDEL_OK)
        *error = stream->error;
    return stream->error.status;
}

static insdel_status conclude(insdel_stream *stream, insdel_status status, insdel_error *error) {
    if (status == INSDEL_NO_MEMORY)
        (void)STREAM_FAIL(stream, status, "out of memory");
    if (status == INSDEL_UNSUPPORTED)
        (void)STREAM_FAIL(stream, status, "the stream's format needs a later version of insdel");
    return outcome(stream, error);
}

static insdel_status check_usable(const insdel_stream *stream, insdel_error *error) {
    if (!stream)
        return FAIL(error, INSDEL_BAD_ARGUMENT, "the stream is a null pointer");
    TRY(outcome(stream, error));
    return stream->finished ? FAIL(error, INSDEL_BAD_ARGUMENT, "the stream is finished")
                            : INSDEL_OK;
}

insdel_status insdel_stream_push(insdel_stream *stream, const void *bytes, size_t size,
                                 insdel_error *error) {
    TRY(check_usable(stream, error));
    if (size && !bytes)
        return FAIL(error, INSDEL_BAD_ARGUMENT, "the bytes are a null pointer");
    return conclude(stream, stream->kind->push(stream, bytes, size), error);
}

insdel_status insdel_stream_flush(insdel_stream *stream, insdel_error *error) {
    TRY(check_usable(stream, error));
    return conclude(stream, stream->kind->flush(stream, false), error);
}

insdel_status insdel_stream_finish(insdel_stream *stream, insdel_error *error) {
    TRY(check_usable(stream, error));
    stream->finished = true;
    return conclude(stream, stream->kind->flush(stream, true), error);
}

const insdel_stream_report *insdel_stream_describe(const insdel_stream *stream) {
    return stream ? &stream->report : NULL;
}

void insdel_stream_free(insdel_stream *stream) {
    if (!stream)
        return;
    stream->kind->clear(stream);
    free(stream);
}
