/*
 * The syndromes are linear in the bytes. So a guess's are those of the word read at its last drift,
 * plus for each slip those of the difference between the drifts on its two sides, over all
 * positions before it. Moving a slip on by a block then costs a block's worth of additions.
 */
#include "guess.h"

#define SCREEN_STEPS_DIVISOR 8 /* products to a step of work */
#define ATTEMPT_STEPS 4        /* for each byte */

typedef struct {
    Nearest *nearest;
    const PacketCode *code;
    const GuessKind *kind;
    unsigned starts[PACKET_MAX_SLIPS];          /* of each slip's block; for the last, in lane 0 */
    uint8_t sums[PACKET_MAX_SLIPS][SUMS_BYTES]; /* with this slip and all later but the last */
    PacketGuesses guesses;
    bool is_stopped;
} Guesser;

static bool goes_on(const Guesser *guesser) {
    return !guesser->is_stopped && !is_settled(guesser->nearest);
}

static void spend(Guesser *guesser, unsigned steps) {
    const PacketOptions *options = guesser->nearest->options;
    guesser->is_stopped |= options->may_go_on && !options->may_go_on(options->context, steps);
}

static unsigned start_of(const Guesser *guesser, unsigned slip, unsigned lane) {
    return guesser->starts[slip] +
           (slip + 1 == guesser->kind->slips ? lane * guesser->kind->block : 0);
}

static uint8_t point_at(const PacketCode *code, unsigned position) {
    return isd_packet_exp[point_log(code, position < code->n ? position : code->n - 1U)];
}

/* Decodes a guess in full. */
static void attempt(Guesser *guesser, unsigned lane) {
    const PacketCode *code = guesser->code;
    const PacketWord *word = guesser->nearest->word;
    const GuessKind *kind = guesser->kind;
    uint8_t bytes[PACKET_MAX_LENGTH];
    Positions bad;
    bad.count = 0;
    spend(guesser, ATTEMPT_STEPS * code->n);
    for (unsigned position = 0, slip = 0, erased_to = 0; position < code->n; position++) {
        for (; slip < kind->slips && start_of(guesser, slip, lane) == position; slip++)
            erased_to = position + kind->block;
        const int bit = 8 * (int)position + kind->drifts[slip];
        bytes[position] = isd_packet_byte_at(word, bit);
        if (position >= erased_to && position + kind->missing < code->n &&
            !isd_packet_is_erased(word, bit))
            continue;
        if (bad.count == parity_bytes(code))
            return;
        bad.at[bad.count++] = (uint8_t)position;
    }
    if (isd_packet_correct(bytes, &bad, code))
        isd_packet_weigh(guesser->nearest, bytes, FOUND_SLIPPED);
}

/* Where a byte of the word stands in the codeword. One that a slip drops goes to that slip's block.
 */
static unsigned position_of(const Guesser *guesser, int at, unsigned lane) {
    int position = at;
    for (unsigned slip = 0; slip < guesser->kind->slips; slip++) {
        const int start = (int)start_of(guesser, slip, lane),
                  moved = at - guesser->kind->drifts[slip + 1] / 8;
        if (position >= start)
            position = moved > start ? moved : start;
    }
    return (unsigned)position;
}

static void screen(Guesser *guesser, const uint8_t *sums) {
    const PacketWord *word = guesser->nearest->word;
    PacketGuesses *guesses = &guesser->guesses;
    unsigned row = guesses->erased - guesser->nearest->erasures;
    for (int at = 0; row < guesses->erased; at++) {
        for (unsigned lane = guesses->from; word->erased[at] && lane < guesses->to; lane++)
            guesses->points[row][lane] = point_at(guesser->code, position_of(guesser, at, lane));
        row += word->erased[at] != 0;
    }
    uint8_t passed[PACKET_LANES];
    guesses->shared_sums = sums;
    spend(guesser, guesses->count * (guesses->count + PACKET_LANES / 4) / SCREEN_STEPS_DIVISOR + 1);
    if (guesser->code->ops->screen(passed, guesses))
        for (unsigned lane = guesses->from; lane < guesses->to && goes_on(guesser); lane++)
            if (passed[lane])
                attempt(guesser, lane);
}

/* Moves a slip past the block at `start`. */
static void pass_block(uint8_t *sums, const Guesser *guesser, unsigned slip, unsigned start) {
    const PacketCode *code = guesser->code;
    const PacketWord *word = guesser->nearest->word;
    const int *drifts = guesser->kind->drifts + slip;
    for (unsigned at = start; at < start + guesser->kind->block && at < code->n; at++)
        code->ops->add_byte(sums, code, at,
                            isd_packet_byte_at(word, 8 * (int)at + drifts[0]) ^
                                isd_packet_byte_at(word, 8 * (int)at + drifts[1]));
}

/* Puts this slip in each block up to `last_start`, and the earlier slips no later than it. */
static void place_slip(Guesser *guesser, unsigned slip, unsigned last_start) {
    const unsigned block = guesser->kind->block, last = guesser->kind->slips - 1;
    PacketGuesses *guesses = &guesser->guesses;
    uint8_t *sums = memcpy(guesser->sums[slip], guesser->sums[slip + 1], guesses->count);
    for (unsigned start = 0; start <= last_start && goes_on(guesser); start += block) {
        guesser->starts[slip] = start;
        guesses->from += slip + 1 == last && start > guesser->starts[last];
        for (unsigned i = 0; i < block; i++)
            memset(guesses->points[slip * block + i], point_at(guesser->code, start + i),
                   PACKET_LANES);
        if (slip)
            place_slip(guesser, slip - 1, start);
        else
            screen(guesser, sums);
        pass_block(sums, guesser, slip, start);
    }
}

/* Puts the last slip in the next few blocks, one to a lane. */
static void fill_lanes(Guesser *guesser, uint8_t *sums) {
    const unsigned block = guesser->kind->block, last = guesser->kind->slips - 1;
    PacketGuesses *guesses = &guesser->guesses;
    guesses->from = 0;
    for (guesses->to = 0; guesses->to < PACKET_LANES; guesses->to++) {
        const unsigned lane = guesses->to, start = start_of(guesser, last, lane);
        if (start >= guesser->code->n)
            break;
        for (unsigned j = 0; j < guesses->count; j++)
            guesses->sums[j][lane] = sums[j];
        for (unsigned i = 0; i < block; i++)
            guesses->points[last * block + i][lane] = point_at(guesser->code, start + i);
        pass_block(sums, guesser, last, start);
    }
    spend(guesser, guesses->to * (guesses->count + 4 * block) / 4);
}

static void start_guessing(Guesser *guesser) {
    const PacketCode *code = guesser->code;
    const GuessKind *kind = guesser->kind;
    PacketGuesses *guesses = &guesser->guesses;
    uint8_t bytes[PACKET_MAX_LENGTH];
    for (unsigned at = 0; at < code->n; at++)
        bytes[at] =
            isd_packet_byte_at(guesser->nearest->word, 8 * (int)at + kind->drifts[kind->slips]);
    code->ops->syndromes(guesser->sums[kind->slips - 1], code, bytes);
    memset(guesses->sums, 0, guesses->count * PACKET_LANES);
    memset(guesses->points, 0, guesses->erased * PACKET_LANES);
    for (unsigned i = 0; i < kind->missing; i++)
        memset(guesses->points[kind->slips * kind->block + i], point_at(code, code->n - 1 - i),
               PACKET_LANES);
}

bool isd_packet_guess(Nearest *nearest, const GuessKind *kind) {
    const PacketCode *code = nearest->code;
    const unsigned count = parity_bytes(code), last = kind->slips - 1;
    const unsigned erased = kind->slips * kind->block + kind->missing + nearest->erasures;
    /* With no syndrome to spare every guess would pass, so only the fewest guesses go without. */
    const unsigned spare = kind->slips * kind->block > 1;
    if (erased + spare > count || kind->missing > code->n)
        return true;
    Guesser guesser;
    guesser.nearest = nearest;
    guesser.code = code;
    guesser.kind = kind;
    guesser.is_stopped = false;
    guesser.guesses.count = count;
    guesser.guesses.erased = erased;
    guesser.guesses.most_errors = (count - erased - spare) / 2;
    start_guessing(&guesser);
    uint8_t last_sums[SUMS_BYTES];
    memset(last_sums, 0, count);
    for (unsigned start = 0; start < code->n && goes_on(&guesser);
         start += PACKET_LANES * kind->block) {
        guesser.starts[last] = start;
        fill_lanes(&guesser, last_sums);
        if (last)
            place_slip(&guesser, last - 1, start_of(&guesser, last, guesser.guesses.to - 1));
        else
            screen(&guesser, guesser.sums[0]);
    }
    return !guesser.is_stopped;
}
