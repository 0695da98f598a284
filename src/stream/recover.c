/* The front of a recovery: decodes any text, hands the input to a receiver, and refuses what holds
 * no stream. */
#include "stream/receiver.h"
#include "stream/text/mangling.h"
#include "stream/text/transcoder.h"

#include <stdio.h>

/* So much input with no row in it is refused without waiting for its end. */
#define NOISE_LIMIT (UINT64_C(16) << 20)

typedef struct {
    insdel_stream stream;
    insdel_recover_options options;
    Census census;
    Transcoder transcoder;
    const Receiver *receiver;
    void *self; /* the receiver's */
} Recoverer;

static bool has_seen_rows(const Recoverer *recoverer) {
    return recoverer->receiver->window(recoverer->self)->rows_end;
}

static bool has_had_enough(const Recoverer *recoverer) {
    return recoverer->options.once && recoverer->stream.report.streams;
}

/* Adds to the message what may have happened to the input, if nothing of it was recovered. */
static insdel_status name_mangling(Recoverer *recoverer, insdel_status status) {
    insdel_stream *stream = &recoverer->stream;
    const char *mangling = isd_mangling(&recoverer->census);
    const size_t length = strlen(stream->error.message);
    if (mangling && !stream->report.groups &&
        (status == INSDEL_NOT_A_STREAM || status == INSDEL_DATA_LOST))
        snprintf(stream->error.message + length, sizeof stream->error.message - length,
                 "; it looks like a binary stream %s, and such a link needs protect --text",
                 mangling);
    return status;
}

static insdel_status refuse(Recoverer *recoverer) {
    uint64_t bytes = recoverer->stream.report.bytes_in;
    if (bytes == 0)
        return STREAM_FAIL(&recoverer->stream, INSDEL_NOT_A_STREAM,
                           "not a protected stream: the input is empty");
    return name_mangling(
        recoverer,
        STREAM_FAIL(&recoverer->stream, INSDEL_NOT_A_STREAM,
                    "not a protected stream, or damaged beyond recognition: no frames in %" PRIu64
                    " bytes",
                    bytes));
}

static insdel_status push(insdel_stream *stream, const uint8_t *bytes, size_t size) {
    Recoverer *recoverer = (Recoverer *)stream;
    isd_census_add(&recoverer->census, bytes, size);
    while (size && !has_had_enough(recoverer)) {
        /* Stop just at the limit, so that the verdict there does not depend on the reads. */
        const uint64_t to_limit = minus_or_zero(NOISE_LIMIT, stream->report.bytes_in);
        const size_t count = to_limit ? min_u64(size, to_limit) : size;
        stream->report.bytes_in += count;
        TRY(isd_transcode(&recoverer->transcoder, bytes, count));
        bytes += count;
        size -= count;
        if (count != to_limit || recoverer->options.keep_going)
            continue;
        TRY(recoverer->receiver->scan(recoverer->self, false));
        if (!has_seen_rows(recoverer))
            return refuse(recoverer);
    }
    return INSDEL_OK;
}

static insdel_status flush(insdel_stream *stream, bool finishing) {
    Recoverer *recoverer = (Recoverer *)stream;
    const Receiver *receiver = recoverer->receiver;
    const Window *window = receiver->window(recoverer->self);
    if (finishing)
        TRY(isd_transcoder_finish(&recoverer->transcoder));
    TRY(receiver->scan(recoverer->self, finishing));
    stream->report.bytes_skipped = skipped_before(window, window->end);
    TRY(receiver->flush(recoverer->self));
    if (!finishing)
        return INSDEL_OK;
    return has_seen_rows(recoverer) ? name_mangling(recoverer, receiver->finish(recoverer->self))
                                    : refuse(recoverer);
}

static void clear(insdel_stream *stream) {
    Recoverer *recoverer = (Recoverer *)stream;
    if (recoverer->self)
        recoverer->receiver->clear(recoverer->self);
    free(recoverer->self);
}

insdel_status insdel_recover_new(insdel_stream **stream, const insdel_recover_options *options,
                                 insdel_write_fn write, void *context, insdel_error *error) {
    static const StreamKind kind = {sizeof(Recoverer), push, flush, clear};
    const insdel_recover_options given = options ? *options : (insdel_recover_options){0};
    if (!stream)
        return FAIL(error, INSDEL_BAD_ARGUMENT, "a stream was given a null pointer");
    *stream = NULL;
    TRY(CHECK_RESERVED(&given, error));
    TRY(isd_stream_new(stream, &kind, write, context, error));
    Recoverer *recoverer = (Recoverer *)*stream;
    recoverer->options = given;
    recoverer->receiver = given.merge ? &isd_merging_receiver : &isd_ordered_receiver;
    recoverer->self = isd_alloc_zeroed(1, recoverer->receiver->size);
    if (!recoverer->self || !recoverer->receiver->init(recoverer->self, *stream, &given))
        return isd_stream_abandon(stream, FAIL_MEMORY(error));
    isd_transcoder_init(&recoverer->transcoder, recoverer->receiver->take, recoverer->self);
    return INSDEL_OK;
}
