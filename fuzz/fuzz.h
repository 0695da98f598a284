/* What the fuzz targets share. Each checks a property, besides not crashing. */
#ifndef INSDEL_FUZZ_H
#define INSDEL_FUZZ_H

#include "base/random.h"

#include <stdio.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define REQUIRE(condition) \
    ((condition) ? (void)0 \
                 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), abort()))

typedef struct {
    const uint8_t *bytes;
    size_t size, step; /* a read gives at most `step` bytes */
} Source;

static inline ptrdiff_t source_read(void *context, void *bytes, size_t size) {
    Source *source = context;
    size = min_u64(size, min_u64(source->size, source->step));
    if (size) {
        memcpy(bytes, source->bytes, size);
        source->bytes += size;
        source->size -= size;
    }
    return (ptrdiff_t)size;
}

/* A number from the next `count` bytes, or from as many as are left. */
static inline uint64_t take(Source *source, size_t count) {
    uint64_t value = 0;
    source_read(source, &value, count);
    return value;
}

typedef struct {
    uint8_t *bytes;
    size_t size, capacity;
} Sink;

static inline int sink_write(void *context, const void *bytes, size_t size) {
    Sink *sink = context;
    REQUIRE(RESERVE(sink->bytes, sink->capacity, sink->size + size + 1) && sink->bytes);
    memcpy(sink->bytes + sink->size, bytes, size);
    sink->size += size;
    return 0;
}

static inline Source source_of(Sink sink) { return (Source){sink.bytes, sink.size, SIZE_MAX}; }

static inline bool sinks_equal(Sink a, Sink b) {
    return a.size == b.size && (a.size == 0 || memcmp(a.bytes, b.bytes, a.size) == 0);
}

#endif
