#include "edits.h"

static uint8_t byte_or_zero(const uint8_t *bytes, const PacketWord *word, int at) {
    return at >= 0 && at < (int)word->length ? bytes[at] : 0;
}

/* Rounds down. No drift is below a byte for each edit. */
static int byte_of(int bit) {
    return (int)((unsigned)(bit + 8 * PACKET_MAX_EDITS) / 8) - PACKET_MAX_EDITS;
}

uint8_t isd_packet_byte_at(const PacketWord *word, int bit) {
    const int at = byte_of(bit), phase = bit - 8 * at;
    const unsigned first = byte_or_zero(word->bytes, word, at),
                   second = phase ? byte_or_zero(word->bytes, word, at + 1) : 0;
    return (uint8_t)(word->bits == PACKET_MSB_FIRST ? (first << 8 | second) >> (8 - phase)
                                                    : (second << 8 | first) >> phase);
}

bool isd_packet_is_erased(const PacketWord *word, int bit) {
    return word->erased && (byte_or_zero(word->erased, word, byte_of(bit)) ||
                            byte_or_zero(word->erased, word, byte_of(bit + 7)));
}

/* ---- Ukkonen's algorithm: for each number of edits and each drift, the furthest position ---- */

#define MOST_DRIFT (8 * PACKET_MAX_SLIPS)

#if PACKET_MAX_LENGTH < 255
typedef uint8_t Reach; /* one more than that position; 0 if there is none */
#else
typedef uint16_t Reach;
#endif

typedef struct {
    const uint8_t *codeword;
    const PacketWord *word;
    int n, band, end;
    unsigned kinds;
    Reach reach[PACKET_MAX_EDITS + 1][2 * MOST_DRIFT + 1];
} Aligner;

/* By PacketEditKind. An edit of a bit stands for any change to its byte. */
static const struct { int8_t advance, drift; } moves[] = {{1, 0}, {1, -8}, {0, 8}, {1, -1}, {1, 1}};

/* The furthest position that one more edit leads to at this drift, or -1. */
static int after_edit(unsigned *kind, const Aligner *aligner, unsigned edits, int drift) {
    int best = -1;
    for (unsigned i = 0; i < aligner->kinds; i++) {
        const int from = drift - moves[i].drift;
        const int reach = from < -aligner->band || from > aligner->band
                              ? 0
                              : aligner->reach[edits - 1][MOST_DRIFT + from];
        const int position = reach - 1 + moves[i].advance;
        if (reach && position > best && position <= aligner->n &&
            8 * position + drift <= aligner->end) {
            best = position;
            *kind = i;
        }
    }
    return best;
}

static int after_matches(const Aligner *aligner, int position, int drift) {
    const PacketWord *word = aligner->word;
    const int fits = byte_of(aligner->end - drift), last = fits < aligner->n ? fits : aligner->n;
    if (!word->bits && !word->erased) {
        while (position < last && aligner->codeword[position] == word->bytes[position + drift / 8])
            position++;
        return position;
    }
    while (position < last &&
           (aligner->codeword[position] == isd_packet_byte_at(word, 8 * position + drift) ||
            isd_packet_is_erased(word, 8 * position + drift)))
        position++;
    return position;
}

static void trace_back(PacketEdit *edits, const Aligner *aligner, unsigned count, int drift) {
    for (; count; count--) {
        unsigned kind = PACKET_CHANGED;
        const int position = after_edit(&kind, aligner, count, drift);
        edits[count - 1] = (PacketEdit){(uint8_t)kind, (uint8_t)(position - moves[kind].advance)};
        drift -= moves[kind].drift;
    }
}

unsigned isd_packet_distance(PacketEdit *edits, const PacketCode *code, const uint8_t *codeword,
                             const PacketWord *word, unsigned slips, unsigned most) {
    Aligner aligner;
    aligner.codeword = codeword;
    aligner.word = word;
    aligner.n = code->n;
    aligner.band = 8 * (int)slips;
    aligner.end = 8 * (int)word->length + end_play(word);
    aligner.kinds = (word->bits ? PACKET_BIT_GAINED : PACKET_GAINED) + 1;
    const int step = word->bits ? 1 : 8;
    for (unsigned count = 0; count <= most; count++)
        for (int drift = -aligner.band; drift <= aligner.band; drift += step) {
            unsigned kind;
            int position = count ? after_edit(&kind, &aligner, count, drift) : drift ? -1 : 0;
            position = position < 0 ? position : after_matches(&aligner, position, drift);
            aligner.reach[count][MOST_DRIFT + drift] = (Reach)(position + 1);
            if (position < aligner.n || drift < end_drift(code, word) - end_play(word))
                continue;
            if (edits)
                trace_back(edits, &aligner, count, drift);
            return count;
        }
    return most + 1;
}

/* ---- Risk. A byte's 256 values are counted by a power of 256 at the end, to keep numbers small.
 * ---- */

#define ONE_BYTE ((PacketReal)1 / 256)

/* Up to so many changes among so many bytes, over 256^most. A slipped bit is a change, and one of
 * two drifts. */
static PacketReal ways_to_change(int bytes, int most, bool with_bits) {
    const PacketReal values = (PacketReal)(with_bits ? 255 + 2 * 256 : 255) * ONE_BYTE;
    PacketReal exactly = 1, total = 1;
    for (int count = 1; count <= most; count++) {
        exactly *= values * (PacketReal)(bytes - count + 1) / (PacketReal)count;
        total = total * ONE_BYTE + exactly;
    }
    return total;
}

/* From the received word: `gained` of its bytes are dropped, and `lost` bytes of any value put in.
 */
static PacketReal ways_at_drift(int n, int surplus, int edits, int most_slips, bool with_bits) {
    PacketReal total = 0, slipping = 1;
    int lost = 0, gained = 0;
    for (; lost + gained <= edits && lost + gained <= most_slips;) {
        if (gained - lost == surplus)
            total += slipping * ways_to_change(n - lost, edits - lost - gained, with_bits);
        if (gained - lost > surplus) {
            slipping *= (PacketReal)(n - lost) / (PacketReal)(lost + 1);
            lost++;
        } else {
            slipping *= ONE_BYTE * (PacketReal)(n + surplus - gained) / (PacketReal)(gained + 1);
            gained++;
        }
    }
    return total;
}

PacketReal isd_packet_risk(const PacketCode *code, const PacketWord *word, unsigned erasures,
                           unsigned edits, bool with_slips) {
    const bool with_bits = with_slips && word->bits;
    PacketReal risk = 0;
    /* Slipped bits can add up to a byte more or less. */
    for (int extra = with_bits ? -1 : 0; extra <= with_bits; extra++)
        risk += ways_at_drift(code->n, end_drift(code, word) / 8 + extra, (int)edits,
                              with_slips ? (int)edits : 0, with_bits);
    int spare = (int)parity_bytes(code) - (int)erasures - (int)edits;
    for (; spare >= 4; spare -= 4)
        risk *= ONE_BYTE * ONE_BYTE * ONE_BYTE * ONE_BYTE;
    for (; spare > 0; spare--)
        risk *= ONE_BYTE;
    return spare == 0 && risk < 1 ? risk : 1;
}
