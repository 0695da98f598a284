#include "stream/output.h"

#define FREE_ZEROS (UINT64_C(64) << 20)
#define ZEROS_PER_INPUT_BYTE 16

insdel_status isd_output_data(Output *output, const uint8_t *data, size_t length) {
    output->offset += length;
    if (output->stream->report.losses && !output->options.keep_going)
        return INSDEL_OK;
    return isd_stream_write(output->stream, data, length);
}

insdel_status isd_output_loss(Output *output, insdel_loss loss, uint64_t input_read) {
    static const uint8_t zeros[65536];
    insdel_stream *stream = output->stream;
    const bool fills = output->options.keep_going;
    loss.offset = output->offset;
    if (stream->report.losses++ == 0)
        output->first_loss = loss.offset;
    stream->report.bytes_lost += loss.length;
    if (output->options.on_loss)
        output->options.on_loss(output->options.context, &loss);
    output->offset += loss.length;
    output->zeros_written += fills ? loss.length : 0;
    if (output->offset >> 63 ||
        output->zeros_written > FREE_ZEROS + ZEROS_PER_INPUT_BYTE * input_read)
        return STREAM_FAIL(stream, INSDEL_DATA_LOST,
                           "a gap of %" PRIu64 " bytes is too long to fill: the limit is 64 MiB "
                           "plus 16 times the input read",
                           loss.length);
    for (uint64_t left = loss.length; fills && left; left -= min_u64(left, sizeof zeros))
        TRY(isd_stream_write(stream, zeros, min_u64(left, sizeof zeros)));
    return INSDEL_OK;
}

insdel_status isd_output_finish(Output *output) {
    uint64_t losses = output->stream->report.losses;
    if (losses == 0)
        return INSDEL_OK;
    return STREAM_FAIL(output->stream, INSDEL_DATA_LOST,
                       "%" PRIu64 " %s could not be recovered, starting at byte %" PRIu64, losses,
                       losses == 1 ? "range" : "ranges", output->first_loss);
}
