/* Keeps the nearest of the codewords found. */
#ifndef INSDEL_PACKET_NEAREST_H
#define INSDEL_PACKET_NEAREST_H

#include "correct.h"
#include "edits.h"

typedef enum {
    NOTHING_FOUND,
    FOUND_IN_PLACE, /* by the ordinary decoder, whose answer stands at any risk */
    FOUND_SLIPPED,
} Finding;

typedef struct {
    const PacketCode *code;
    const PacketWord *word;
    const PacketOptions *options;
    unsigned erasures;
    Finding finding;
    bool is_tied;
    unsigned edits;
    PacketReal risk;
    uint8_t codeword[PACKET_MAX_LENGTH];
} Nearest;

/* Nearer codewords are then too unlikely to look for. */
static inline bool is_settled(const Nearest *nearest) {
    return nearest->finding != NOTHING_FOUND && nearest->risk <= nearest->options->risk;
}

/* Weighs a codeword, and each of its cyclic shifts that is a codeword too. */
void isd_packet_weigh(Nearest *nearest, const uint8_t *codeword, Finding finding);

#endif
