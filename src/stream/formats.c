#include "stream/formats.h"

#include "stream/frames/format.h"

#define DEFAULT_LOSS 0.01
#define LEAST_LOSS 1e-5
#define MOST_LOSS 0.2
#define ROUNDING 1e-9

const Format *const isd_formats[] = {&isd_frames_format, NULL};

insdel_status isd_choose_format(const Format **format, Protection *protection,
                                const insdel_protect_options *options, insdel_error *error) {
    double loss = options->loss != 0 ? options->loss : DEFAULT_LOSS;
    if (!(loss >= LEAST_LOSS * (1 - ROUNDING) && loss <= MOST_LOSS * (1 + ROUNDING)))
        return FAIL(error, INSDEL_BAD_ARGUMENT, "the loss must be from 0.001%% to 20%%, not %g%%",
                    100 * loss);
    *protection = (Protection){loss, 0};
    *format = &isd_frames_format;
    return INSDEL_OK;
}
