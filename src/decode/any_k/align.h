#ifndef INSDEL_ANY_K_ALIGN_H
#define INSDEL_ANY_K_ALIGN_H

#include "base/job.h"
#include "code/any_k.h"

/* The length of a longest common subsequence of the word and the message's codeword, in time
 * independent of n, with each symbol's position or 0. The result is void if the job has stopped. */
size_t isd_any_k_align(uint64_t *positions, const Code *code, const uint64_t *message,
                       const uint64_t *word, size_t length, Meter *meter);

#endif
