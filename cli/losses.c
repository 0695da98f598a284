/* What recover says about lost ranges, and its advice. */
#include "recovery.h"

#include <math.h>

#define LOSSES_SHOWN 100
#define MOST_LOSS 0.2
/* Estimates of damage are rough, so advice leaves this much room. */
#define RATE_HEADROOM 1.5
#define HOLE_HEADROOM 1.125

void note_loss(void *context, const insdel_loss *loss) {
    Losses *losses = context;
    losses->worst_damage = fmax(losses->worst_damage, loss->damage);
    losses->cut_off |= loss->cut_off;
    losses->foreign |= loss->cause == INSDEL_LOSS_FOREIGN;
    if (loss->hole > losses->longest_hole)
        losses->longest_hole = loss->hole;
    if (losses->count++ >= LOSSES_SHOWN)
        return;
    const char *cause = loss->cause == INSDEL_LOSS_DAMAGED   ? "too much damage"
                        : loss->cause == INSDEL_LOSS_FOREIGN ? "data of another stream stands there"
                        : loss->cut_off                      ? "the stream is cut off"
                                        : "missing, unreadable or out of order";
    if (loss->open_ended)
        say("lost bytes %" PRIu64 " to the end of the stream: %s", loss->offset, cause);
    else
        say("lost bytes %" PRIu64 " to %" PRIu64 ": %s", loss->offset,
            loss->offset + loss->length - 1, cause);
}

/* In percent, rounded up to two digits. */
static double advised_percent(double damage) {
    double percent = fmax(100 * fmin(RATE_HEADROOM * damage, MOST_LOSS), 0.001);
    double unit = pow(10, floor(log10(percent)) - 1);
    return ceil(percent / unit - 1e-9) * unit;
}

void advise(const Losses *losses) {
    const double damage = losses->worst_damage;
    char size[SIZE_TEXT];
    if (losses->count > LOSSES_SHOWN)
        say("and %" PRIu64 " more ranges", losses->count - LOSSES_SHOWN);
    if (losses->longest_hole)
        say("%s %s is missing in long stretches: send the stream again",
            losses->cut_off ? "at least" : "about", size_text(size, losses->longest_hole));
    else if (damage > 0 && damage < MOST_LOSS)
        say("about %.2g%% of the bytes there were hit: protect with --loss %g%% or more",
            100 * damage, advised_percent(damage));
    else if (damage > 0)
        say("about %.2g%% of the bytes there were hit, and --loss goes up to 20%%", 100 * damage);
}
