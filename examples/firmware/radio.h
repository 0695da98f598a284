/* A radio link's use of the packet codec: 48 bytes of message in a frame of 64. */
#ifndef RADIO_H
#define RADIO_H

#include "packet.h"

enum { FRAME_BYTES = 64, MESSAGE_BYTES = 48 };

bool radio_start(void);
/* Adds the parity to a frame that begins with its message. */
void radio_seal(uint8_t frame[FRAME_BYTES]);
/* Returns the number of edits that were undone, or -1 and leaves `frame` alone. */
int radio_open(uint8_t frame[FRAME_BYTES], const uint8_t *received, size_t length);

#endif
