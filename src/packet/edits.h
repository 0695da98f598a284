/* How a received word differs from a codeword, and how surprising it is to be that near to one. */
#ifndef INSDEL_PACKET_EDITS_H
#define INSDEL_PACKET_EDITS_H

#include "field.h"
#include "ops.h"

/* A *drift* is how many bits later than in the codeword a byte stands in the received word. */

/* The drift of the word's end. */
static inline int end_drift(const PacketCode *code, const PacketWord *word) {
    return 8 * ((int)word->length - code->n);
}

/* How far a drift may be from that. With slipped bits, the last byte is cut or padded. */
static inline int end_play(const PacketWord *word) { return word->bits ? 7 : 0; }

/* The eight bits from this one, with zeros outside the word. */
uint8_t isd_packet_byte_at(const PacketWord *word, int bit);
/* Whether any of them is erased. */
bool isd_packet_is_erased(const PacketWord *word, int bit);

/* The fewest edits that turn the codeword into the word, with no drift beyond `slips` bytes: more
 * than `most` if it takes more. Unless `edits` is NULL it gets them. */
unsigned isd_packet_distance(PacketEdit *edits, const PacketCode *code, const uint8_t *codeword,
                             const PacketWord *word, unsigned slips, unsigned most);

/* The ways to make at most so many edits, over 256 to the power of the parity left by the erasures.
 */
PacketReal isd_packet_risk(const PacketCode *code, const PacketWord *word, unsigned erasures,
                           unsigned edits, bool with_slips);

#endif
