/* Whole streams in memory, for the stream tests. */
#ifndef INSDEL_TEST_STREAM_SUPPORT_H
#define INSDEL_TEST_STREAM_SUPPORT_H

#include "support.h"

#include "stream/frames/planner.h"

#define MIB ((size_t)1 << 20)

typedef struct {
    insdel_status status;
    insdel_error error;
    insdel_stream_report report;
    insdel_loss losses[8];
    Buffer output;
} Recovery;

Buffer random_bytes(size_t size, uint64_t seed);
/* Makes a group of each `data.step` bytes, if that is set. */
Buffer protect_with(Buffer data, insdel_protect_options options);
Buffer protect(Buffer data, double loss, uint32_t threads);
Buffer damage(Buffer stream, insdel_channel channel);
/* Pushes `input.step` bytes at a time and flushes after each, if that is set. */
Recovery recover(Buffer input, bool keep_going);
/* With `random`, each push has a random size up to `input.step`, and half are flushed. */
Recovery recover_with(Buffer input, insdel_recover_options options, Random *random);
/* Frees the stream. */
void assert_recovers(Buffer stream, Buffer data);

/* Joins stretches of buffers: JOIN({a, 0, 10}, {b, 5, SIZE_MAX}). */
typedef struct {
    Buffer of;
    size_t from, to;
} Stretch;

Buffer join(const Stretch *stretches, size_t count);
#define JOIN(...) join((Stretch[]){__VA_ARGS__}, COUNT_OF(((Stretch[]){__VA_ARGS__})))
#define ALL(buffer) \
    { buffer, 0, SIZE_MAX }

#endif
