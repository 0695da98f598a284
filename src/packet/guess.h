/* Tries every guess of one kind at where the slips are. */
#ifndef INSDEL_PACKET_GUESS_H
#define INSDEL_PACKET_GUESS_H

#include "nearest.h"

/* The codeword is cut into blocks. A guess puts each slip in one, and erases that block. */
typedef struct {
    unsigned slips, block;
    int drifts[PACKET_MAX_SLIPS + 1]; /* before the first slip, and after each */
    unsigned missing; /* bytes at the codeword's end that the word has no room for */
} GuessKind;

/* Until the nearest codeword is settled. False if the caller stopped it. */
bool isd_packet_guess(Nearest *nearest, const GuessKind *kind);

#endif
