/* Joins the parts: the scanner follows labels, the collector has their groups repaired, and the
 * sequencer puts them in order. */
#include "stream/collector.h"
#include "stream/receiver.h"

typedef struct {
    Sequencer sequencer;
    Collector collector;
    Scanner scanner;
} Ordered;

static bool init(void *self, insdel_stream *stream, const insdel_recover_options *options) {
    Ordered *ordered = self;
    isd_sequencer_init(&ordered->sequencer, stream, options);
    return isd_collector_init(&ordered->collector, stream->kernel, &ordered->sequencer,
                              options->threads) &&
           isd_scanner_init(&ordered->scanner, stream->kernel,
                            isd_collector_keeper(&ordered->collector));
}

static insdel_status take(void *self, const uint8_t *bytes, size_t size) {
    return isd_scanner_feed(&((Ordered *)self)->scanner, bytes, size);
}

static insdel_status scan(void *self, bool finishing) {
    return (finishing ? isd_scanner_finish : isd_scan)(&((Ordered *)self)->scanner);
}

static const Window *window(const void *self) { return &((const Ordered *)self)->scanner.window; }

static insdel_status flush(void *self) {
    return isd_collector_flush(&((Ordered *)self)->collector);
}

static insdel_status finish(void *self) {
    return isd_sequencer_finish(&((Ordered *)self)->sequencer, window(self)->end);
}

static void clear(void *self) {
    Ordered *ordered = self;
    isd_collector_clear(&ordered->collector);
    isd_scanner_clear(&ordered->scanner);
    isd_sequencer_clear(&ordered->sequencer);
}

const Receiver isd_ordered_receiver = {sizeof(Ordered), init,  take,   scan,
                                       window,          flush, finish, clear};
