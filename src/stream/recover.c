/* Joins the parts: the scanner follows labels, the collector has their groups repaired, and the
 * sequencer puts them in order. */
#include "stream/collector.h"

/* So much input with no row in it is refused without waiting for its end. */
#define NOISE_LIMIT (UINT64_C(16) << 20)

typedef struct {
    insdel_stream stream;
    Sequencer sequencer;
    Collector collector;
    Scanner scanner;
} Recoverer;

static insdel_status refuse(Recoverer *recoverer) {
    uint64_t bytes = recoverer->scanner.window.end;
    if (bytes == 0)
        return STREAM_FAIL(&recoverer->stream, INSDEL_NOT_A_STREAM,
                           "not a protected stream: the input is empty");
    return STREAM_FAIL(
        &recoverer->stream, INSDEL_NOT_A_STREAM,
        "not a protected stream, or damaged beyond recognition: no frames in %" PRIu64 " bytes",
        bytes);
}

static bool has_seen_rows(const Recoverer *recoverer) { return recoverer->scanner.window.rows_end; }

static insdel_status push(insdel_stream *stream, const uint8_t *bytes, size_t size) {
    Recoverer *recoverer = (Recoverer *)stream;
    Scanner *scanner = &recoverer->scanner;
    while (size) {
        /* Stop just at the limit, so that the verdict there does not depend on the reads. */
        uint64_t to_limit = minus_or_zero(NOISE_LIMIT, scanner->window.end);
        size_t taken = isd_scanner_take(scanner, bytes, to_limit ? min_u64(size, to_limit) : size);
        stream->report.bytes_in += taken;
        bytes += taken;
        size -= taken;
        if (size || scanner->window.end == NOISE_LIMIT)
            TRY(isd_scan(scanner));
        if (scanner->window.end == NOISE_LIMIT && !has_seen_rows(recoverer) &&
            !recoverer->sequencer.output.options.keep_going)
            return refuse(recoverer);
    }
    return INSDEL_OK;
}

static insdel_status flush(insdel_stream *stream, bool finishing) {
    Recoverer *recoverer = (Recoverer *)stream;
    const Window *window = &recoverer->scanner.window;
    TRY(finishing ? isd_scanner_finish(&recoverer->scanner) : isd_scan(&recoverer->scanner));
    stream->report.bytes_skipped = skipped_before(window, window->end);
    TRY(isd_collector_flush(&recoverer->collector));
    if (!finishing)
        return INSDEL_OK;
    return has_seen_rows(recoverer) ? isd_sequencer_finish(&recoverer->sequencer, window->end)
                                    : refuse(recoverer);
}

static void clear(insdel_stream *stream) {
    Recoverer *recoverer = (Recoverer *)stream;
    isd_collector_clear(&recoverer->collector);
    isd_scanner_clear(&recoverer->scanner);
    isd_sequencer_clear(&recoverer->sequencer);
}

insdel_status insdel_recover_new(insdel_stream **stream, const insdel_recover_options *options,
                                 insdel_write_fn write, void *context, insdel_error *error) {
    static const StreamKind kind = {sizeof(Recoverer), push, flush, clear};
    const insdel_recover_options given = options ? *options : (insdel_recover_options){0};
    if (stream)
        *stream = NULL;
    TRY(CHECK_RESERVED(&given, error));
    TRY(isd_stream_new(stream, &kind, write, context, error));
    Recoverer *recoverer = (Recoverer *)*stream;
    const Kernel *kernel = recoverer->stream.kernel;
    isd_sequencer_init(&recoverer->sequencer, *stream, &given);
    if (!isd_collector_init(&recoverer->collector, kernel, &recoverer->sequencer, given.threads) ||
        !isd_scanner_init(&recoverer->scanner, kernel, isd_collector_keeper(&recoverer->collector)))
        return isd_stream_abandon(stream, FAIL_MEMORY(error));
    return INSDEL_OK;
}
