/* Writes recovered bytes, and reports and fills what is lost. After a loss it writes no more,
 * unless it is to keep going. */
#ifndef INSDEL_OUTPUT_H
#define INSDEL_OUTPUT_H

#include "stream/stream.h"

/* Start from {.stream, .options}. */
typedef struct {
    insdel_stream *stream;
    insdel_recover_options options;
    uint64_t offset; /* counts lost ranges too */
    uint64_t zeros_written;
    uint64_t first_loss;
} Output;

insdel_status isd_output_data(Output *output, const uint8_t *data, size_t length);
/* The loss begins at the current offset. `input_read` bounds the zeros that a forged gap can buy.
 */
insdel_status isd_output_loss(Output *output, insdel_loss loss, uint64_t input_read);
/* OK, or DATA_LOST if there was any loss. */
insdel_status isd_output_finish(Output *output);

#endif
