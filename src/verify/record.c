#include "verify/record.h"

void isd_overlap_offer(Overlap *overlap, Record *record, size_t length, uint128 order,
                       const void *messages, const uint64_t *positions) {
    size_t k = overlap->code->k;
    pthread_mutex_lock(&overlap->lock);
    if (length > record->length || (length == record->length && order < record->order)) {
        record->length = length;
        record->order = order;
        memcpy(record->messages, messages,
               2 * k * overlap->code->info.width * sizeof *record->messages);
        if (positions)
            memcpy(record->positions, positions, 2 * (2 * k - 1) * sizeof *positions);
    }
    pthread_mutex_unlock(&overlap->lock);
}
