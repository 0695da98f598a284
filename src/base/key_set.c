#include "base/key_set.h"

static bool grow(KeySet *set) {
    size_t slot_count = set->slot_count ? 2 * set->slot_count : 64;
    uint64_t *keys = realloc(set->keys, slot_count / 2 * set->width * sizeof *keys);
    if (!keys)
        return false;
    set->keys = keys;
    uint32_t *slots = NEW(uint32_t, slot_count);
    if (!slots)
        return false;
    free(set->slots);
    set->slots = memset(slots, 0xFF, slot_count * sizeof *slots);
    set->slot_count = slot_count;
    for (uint32_t number = 0; number < set->count; number++)
        *key_set_slot(set, key_set_at(set, number)) = number;
    return true;
}

uint32_t isd_key_set_add(KeySet *set, const void *key) {
    if (2 * set->count == set->slot_count && !grow(set))
        return KEY_ABSENT;
    uint32_t *slot = key_set_slot(set, key);
    if (*slot == KEY_ABSENT) {
        memcpy(set->keys + set->count * set->width, key, set->width * sizeof *set->keys);
        *slot = (uint32_t)set->count++;
    }
    return *slot;
}

void isd_key_set_clear(KeySet *set) {
    free(set->keys);
    free(set->slots);
    *set = (KeySet){.width = set->width};
}
