#ifndef INSDEL_SHARD_H
#define INSDEL_SHARD_H

#include "base/base.h"

/* Checks the shard, and makes the whole a count of 1. */
static inline insdel_status normalise_shard(insdel_shard *shard, insdel_error *error) {
    shard->count = max_u64(shard->count, 1);
    if (shard->index >= shard->count)
        return FAIL(error, INSDEL_BAD_ARGUMENT, "shards are numbered from 0 to %" PRIu64,
                    shard->count - 1);
    return INSDEL_OK;
}

#endif
