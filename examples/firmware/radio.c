#include "radio.h"

static PacketCode code;

bool radio_start(void) {
    return isd_packet_code(&code, FRAME_BYTES, MESSAGE_BYTES, PACKET_QR) == PACKET_OK;
}

void radio_seal(uint8_t frame[FRAME_BYTES]) {
    isd_packet_parity(frame + MESSAGE_BYTES, &code, frame);
}

int radio_open(uint8_t frame[FRAME_BYTES], const uint8_t *received, size_t length) {
    /* This radio sends the highest bit first, and can lose or gain single bits. */
    const PacketWord word = {.bytes = received, .length = length, .bits = PACKET_MSB_FIRST};
    static const PacketOptions options = {.slips = 2, .risk = 1e-6F};
    PacketReport report;
    return isd_packet_decode(frame, &report, &code, &word, &options) == PACKET_OK
               ? (int)report.edit_count
               : -1;
}
