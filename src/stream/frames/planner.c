#include "stream/frames/planner.h"

#include "base/chance.h"
#include "stream/frames/hits.h"

#include <math.h>

/* The chances that a group may fail, by each cause. */
#define SHORTFALL_RISK 1e-12
#define FALSE_FRAME_RISK 1e-12
#define UNNOTICED_RISK 1e-9 /* this one binds only for groups under a thousand frames */

/* From here a burst costs so little that there is parity for it on top of the random loss. */
#define ROOMY_GROUP ((size_t)1 << 20)

/* A bound on P(at most `most` of `sent` survive): the last term over one minus the largest ratio.
 */
static double shortfall(double sent, double most, double survival) {
    double ratio = most * (1 - survival) / ((sent - most + 1) * survival);
    double log_term = log_factorial(sent) - log_factorial(most) - log_factorial(sent - most) +
                      most * log(survival) + (sent - most) * log1p(-survival);
    return ratio < 1 ? exp(log_term) / (1 - ratio) : 1;
}

size_t isd_frames_to_send(size_t needed, double survival, double risk) {
    size_t low = needed, high = MAX_FRAMES + 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (shortfall((double)middle, (double)needed - 1, survival) <= risk)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

/* Two spare frames find one false one. */
static size_t spare_frames(size_t data_frames, size_t frame_bytes, double survival) {
    double damaged = ((double)data_frames + 64) * (1 - survival) / survival;
    double mean = damaged * (double)frame_bytes * TAGS_ACCEPTED / 0x1p24;
    size_t errors = 0;
    double more = mean; /* mean^(e + 1) / (e + 1)! bounds the chance of more than e errors */
    while (more > FALSE_FRAME_RISK)
        more *= mean / (double)(++errors + 1);
    return 2 * errors;
}

/* Follows the chances of ending in 0, 1 or 2 survivors with never three in a row. */
static size_t frames_for_three_in_a_row(double survival, size_t most) {
    double ending[3] = {1, 0, 0};
    for (size_t frames = 0; frames <= most; frames++) {
        double never = ending[0] + ending[1] + ending[2];
        if (never <= UNNOTICED_RISK)
            return frames;
        ending[2] = ending[1] * survival;
        ending[1] = ending[0] * survival;
        ending[0] = never * (1 - survival);
    }
    return 0;
}

static Shape shape_at(const Planner *planner, size_t choice, size_t length, bool takes_burst) {
    size_t width = isd_widths[choice], frame_bytes = width + TAG_BYTES;
    size_t data_frames = divide_up(FRAMES_HEADER_BYTES + length, width);
    if (!planner->least_frames[choice] || data_frames > MAX_FRAMES)
        return (Shape){width, data_frames, MAX_FRAMES + 1};
    double survival = planner->survival[choice];
    size_t needed =
        max_u64(data_frames + spare_frames(data_frames, frame_bytes, survival), LEAST_FRAMES);
    size_t frames = max_u64(isd_frames_to_send(needed, survival, SHORTFALL_RISK),
                            planner->least_frames[choice]);
    if (planner->burst) /* the frames before it must hold three in a row, or those after it */
        frames += planner->burst / frame_bytes + 2 + planner->least_frames[choice];
    size_t burst = USUAL_BURST / frame_bytes + 2;
    if (length >= ROOMY_GROUP && planner->burst < USUAL_BURST)
        frames += burst;
    else if (takes_burst)
        frames = max_u64(frames, needed + burst + LEAST_FRAMES);
    return (Shape){width, data_frames, frames};
}

static size_t capacity_at(const Planner *planner, size_t choice) {
    size_t low = 0, high = MAX_FRAMES * isd_widths[choice];
    while (low < high) {
        size_t middle = (low + high + 1) / 2;
        if (shape_at(planner, choice, middle, true).frames <= MAX_FRAMES)
            low = middle;
        else
            high = middle - 1;
    }
    return low;
}

Planner isd_planner(Protection protection) {
    Planner planner = {.burst = protection.burst};
    const double loss = planned_loss(protection);
    for (size_t i = 0; i < WIDTH_COUNT; i++) {
        size_t frame_bytes = isd_widths[i] + TAG_BYTES;
        planner.survival[i] = pow(1 - loss, (double)frame_bytes);
        planner.least_frames[i] =
            frames_for_three_in_a_row(planner.survival[i], LOOKBACK / frame_bytes);
        size_t capacity = capacity_at(&planner, i);
        if (capacity * (isd_widths[planner.choice] + TAG_BYTES) > planner.capacity * frame_bytes) {
            planner.choice = i;
            planner.capacity = capacity;
        }
    }
    return planner;
}

static size_t wire_bytes(Shape shape) { return shape.frames * (shape.width + TAG_BYTES); }

/* Every group of a long stream is at least half full. Shorter ones take whichever width is best. */
Shape isd_plan_group(const Planner *planner, size_t length) {
    bool is_long = length >= planner->capacity / 2;
    Shape best = shape_at(planner, planner->choice, length, is_long);
    for (size_t i = 0; !is_long && i < WIDTH_COUNT; i++) {
        Shape other = shape_at(planner, i, length, false);
        if (other.frames <= MAX_FRAMES && wire_bytes(other) < wire_bytes(best))
            best = other;
    }
    return best;
}
