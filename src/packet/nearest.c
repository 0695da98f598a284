#include "nearest.h"

static void weigh_one(Nearest *nearest, const uint8_t *codeword, Finding finding) {
    const PacketCode *code = nearest->code;
    const bool is_first = nearest->finding == NOTHING_FOUND;
    if (!is_first && memcmp(codeword, nearest->codeword, code->n) == 0)
        return;
    const unsigned slips = nearest->options->slips,
                   most = is_first ? parity_bytes(code) / 2 + 2 * slips : nearest->edits;
    const unsigned edits = isd_packet_distance(NULL, code, codeword, nearest->word, slips, most);
    if (edits > most)
        return;
    nearest->is_tied = !is_first && edits == most;
    if (!nearest->is_tied) {
        memcpy(nearest->codeword, codeword, code->n);
        nearest->finding = finding;
        nearest->edits = edits;
        nearest->risk = isd_packet_risk(code, nearest->word, nearest->erasures, edits, slips > 0);
    }
}

/* A shortened code is the full one with leading zeros, and only those may go round the end. */
static bool shift(uint8_t *shifted, const PacketCode *code, const uint8_t *codeword, unsigned by) {
    const unsigned n = code->n, wraps_at = PACKET_ORDER - by;
    const unsigned stay = n > by ? n - by : 0; /* bytes that move on within the word */
    for (unsigned from = stay; from < n && from < wraps_at; from++)
        if (codeword[from])
            return false;
    memset(shifted, 0, n);
    if (stay)
        memcpy(shifted + by, codeword, stay);
    if (n > wraps_at)
        memcpy(shifted, codeword + wraps_at, n - wraps_at);
    return true;
}

/* A guess may have drifted one way as far as the word did the other. */
void isd_packet_weigh(Nearest *nearest, const uint8_t *codeword, Finding finding) {
    uint8_t shifted[PACKET_MAX_LENGTH];
    weigh_one(nearest, codeword, finding);
    for (unsigned by = 1; by <= (finding == FOUND_SLIPPED ? 2 : 1) * nearest->options->slips;
         by++) {
        if (shift(shifted, nearest->code, codeword, by))
            weigh_one(nearest, shifted, FOUND_SLIPPED);
        if (shift(shifted, nearest->code, codeword, PACKET_ORDER - by))
            weigh_one(nearest, shifted, FOUND_SLIPPED);
    }
}
