/* A seeded channel, for symbols and for bytes. */
#include "channel/channel.h"

/* Picks items from a sequence: each with a probability, or exactly so many of so many. */
typedef struct {
    uint64_t threshold; /* out of 2^63 */
    uint64_t wanted, left;
} Picker;

static Picker picker(insdel_amount amount, uint64_t population) {
    return (Picker){(uint64_t)(amount.rate * 0x1p63), amount.count, population};
}

static inline bool pick(Picker *picker, Random *random) {
    if (picker->threshold)
        return random_next(random) >> 1 < picker->threshold;
    bool picked = picker->wanted && random_below(random, picker->left--) < picker->wanted;
    picker->wanted -= picked;
    return picked;
}

static bool is_nothing(insdel_amount amount) { return amount.count == 0 && amount.rate == 0; }

insdel_status isd_check_channel(const insdel_channel *channel, size_t length, insdel_error *error) {
    TRY(CHECK_RESERVED(channel, error));
    const insdel_amount amounts[] = {channel->deletions, channel->substitutions,
                                     channel->insertions};
    for (size_t i = 0; i < COUNT_OF(amounts); i++)
        if (!(amounts[i].rate >= 0 && amounts[i].rate <= 1) ||
            (amounts[i].count && amounts[i].rate > 0))
            return FAIL(error, INSDEL_BAD_ARGUMENT,
                        "an amount of damage is either a count or a rate from 0 to 1");
    if (channel->insertions.count > INSDEL_MAX_WORD_LENGTH)
        return FAIL(error, INSDEL_TOO_LARGE, "at most %u symbols can be inserted",
                    INSDEL_MAX_WORD_LENGTH);
    if (channel->deletions.count > length)
        return FAIL(error, INSDEL_BAD_ARGUMENT, "cannot delete %" PRIu64 " of %zu symbols",
                    channel->deletions.count, length);
    if (channel->substitutions.count > length - channel->deletions.count)
        return FAIL(error, INSDEL_BAD_ARGUMENT, "cannot change %" PRIu64 " of %" PRIu64 " symbols",
                    channel->substitutions.count, length - channel->deletions.count);
    return INSDEL_OK;
}

size_t insdel_damage_bound(const insdel_channel *channel, size_t length) {
    if (channel->insertions.rate > 0)
        return 2 * length + 1;
    return length + min_u64(channel->insertions.count, INSDEL_MAX_WORD_LENGTH);
}

/* An item is a wide symbol of the code or, with none, a byte. */
#define MAX_ITEM_BYTES (INSDEL_MAX_COORDINATES * sizeof(uint64_t))

ALWAYS_INLINE void draw(uint8_t *item, size_t size, const Code *code, Random *random) {
    if (size == 1)
        *item = (uint8_t)random_next(random);
    else if (code)
        draw_symbol((uint64_t *)item, code, random);
}

ALWAYS_INLINE size_t transmit(uint8_t *out, const uint8_t *in, size_t length, size_t size,
                              const Code *code, const insdel_channel *channel, uint64_t index) {
    Random random = random_for(channel->seed, index);
    /* Survivors wait at the end of the buffer, where insertions cannot overtake them. */
    uint8_t *survivors = out + (insdel_damage_bound(channel, length) - length) * size;
    size_t count = 0;
    Picker deleting = picker(channel->deletions, length);
    for (size_t i = 0; i < length; i++)
        if (!pick(&deleting, &random))
            memcpy(survivors + count++ * size, in + i * size, size);

    Picker changing = picker(channel->substitutions, count);
    for (size_t i = 0; (changing.threshold || changing.wanted) && i < count; i++)
        if (pick(&changing, &random)) {
            uint8_t old[MAX_ITEM_BYTES], *item = survivors + i * size;
            memcpy(old, item, size);
            while (memcmp(old, item, size) == 0)
                draw(item, size, code, &random);
        }

    /* A rate gives each gap one chance. A count picks its places among all of the result. */
    Picker inserting = picker(channel->insertions, count + channel->insertions.count);
    size_t total = 0;
    for (size_t i = 0; i <= count; i++) {
        for (bool again = true; again && pick(&inserting, &random); again = !inserting.threshold)
            draw(out + total++ * size, size, code, &random);
        if (i < count)
            memmove(out + total++ * size, survivors + i * size, size);
    }

    for (size_t i = total; channel->shuffle && i > 1; i--) {
        uint8_t held[MAX_ITEM_BYTES], *other = out + random_below(&random, i) * size;
        memcpy(held, other, size);
        memmove(other, out + (i - 1) * size, size);
        memcpy(out + (i - 1) * size, held, size);
    }
    return total;
}

static insdel_status check_call(const void *damaged, const size_t *damaged_length,
                                const insdel_channel *channel, const void *items, size_t length,
                                insdel_error *error) {
    if (!damaged || !damaged_length || !channel || (length && !items))
        return FAIL(error, INSDEL_BAD_ARGUMENT, "a channel was given a null pointer");
    return isd_check_channel(channel, length, error);
}

insdel_status insdel_damage_wide(uint64_t *damaged, size_t *damaged_length, const insdel_code *code,
                                 const insdel_channel *channel, uint64_t index,
                                 const uint64_t *word, size_t length, insdel_error *error) {
    TRY(check_call(damaged, damaged_length, channel, word, length, error));
    if (!code && !(is_nothing(channel->insertions) && is_nothing(channel->substitutions)))
        return FAIL(error, INSDEL_BAD_ARGUMENT,
                    "inserting or changing symbols needs a code, for the alphabet");
    uint8_t *out = (uint8_t *)damaged;
    const uint8_t *in = (const uint8_t *)word;
    *damaged_length =
        code_width(code) == SYMBOL_WIDTH
            ? transmit(out, in, length, sizeof(Symbol), code, channel, index)
            : transmit(out, in, length, code_width(code) * sizeof *word, code, channel, index);
    return INSDEL_OK;
}

insdel_status insdel_damage(insdel_symbol *damaged, size_t *damaged_length, const insdel_code *code,
                            const insdel_channel *channel, uint64_t index,
                            const insdel_symbol *word, size_t length, insdel_error *error) {
    TRY(refuse_wide(code, error));
    return insdel_damage_wide((uint64_t *)damaged, damaged_length, code, channel, index,
                              (const uint64_t *)word, length, error);
}

insdel_status insdel_damage_bytes(void *damaged, size_t *damaged_length,
                                  const insdel_channel *channel, uint64_t index, const void *bytes,
                                  size_t length, insdel_error *error) {
    TRY(check_call(damaged, damaged_length, channel, bytes, length, error));
    *damaged_length = transmit(damaged, bytes, length, 1, NULL, channel, index);
    return INSDEL_OK;
}
