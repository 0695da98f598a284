/* A hash set that numbers its keys 0, 1, 2, ... as they arrive. A key is a fixed number of 64-bit
 * words: a field element, a symbol or a message. */
#ifndef INSDEL_KEY_SET_H
#define INSDEL_KEY_SET_H

#include "base/random.h"

#define KEY_ABSENT UINT32_MAX

/* Start from {.width = words in a key}. */
typedef struct {
    size_t width, count;
    uint64_t *keys;  /* in order of arrival */
    uint32_t *slots; /* open addressing: a key's number, or KEY_ABSENT */
    size_t slot_count;
} KeySet;

static inline const uint64_t *key_set_at(const KeySet *set, size_t number) {
    return set->keys + number * set->width;
}

/* The slot that holds the key, or the free one where it belongs. */
static inline uint32_t *key_set_slot(const KeySet *set, const uint64_t *key) {
    uint64_t hash = 0;
    for (size_t i = 0; i < set->width; i++)
        hash = mix64(hash + key[i]);
    for (;; hash++) {
        uint32_t *slot = &set->slots[hash & (set->slot_count - 1)];
        if (*slot == KEY_ABSENT)
            return slot;
        const uint64_t *held = key_set_at(set, *slot);
        size_t same = 0;
        while (same < set->width && held[same] == key[same])
            same++;
        if (same == set->width)
            return slot;
    }
}

static inline uint32_t key_set_find(const KeySet *set, const void *key) {
    return set->count ? *key_set_slot(set, key) : KEY_ABSENT;
}

/* The key's number, new or old; KEY_ABSENT if memory ran out. */
uint32_t isd_key_set_add(KeySet *set, const void *key);
/* Empties the set and frees its memory. It can be used again. */
void isd_key_set_clear(KeySet *set);

#endif
