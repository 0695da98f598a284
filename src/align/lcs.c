#include "align/subsequence.h"
#include "base/key_set.h"

insdel_status isd_wide_lcs(size_t *lcs, uint64_t *positions, Wides a, Wides b, size_t width,
                           const insdel_job *options, insdel_error *error) {
    Job job;
    isd_job_start(&job, options, DEFAULT_WORK_LIMIT);
    KeySet symbols = {.width = width};
    uint32_t *ids = NEW(uint32_t, a.length + b.length);
    bool numbered = ids;
    for (size_t i = 0; numbered && i < a.length; i++) {
        ids[i] = isd_key_set_add(&symbols, a.at + i * width);
        numbered = ids[i] != KEY_ABSENT;
    }
    for (size_t j = 0; numbered && j < b.length; j++) /* all that a lacks share one number */
        ids[a.length + j] =
            (uint32_t)min_u64(key_set_find(&symbols, b.at + j * width), symbols.count);
    size_t id_count = symbols.count + 1;
    isd_key_set_clear(&symbols);
    if (numbered)
        *lcs = isd_common_subsequence(positions, (Ids){ids, a.length},
                                      (Ids){ids + a.length, b.length}, id_count, &(Meter){&job, 0});
    else
        isd_job_stop(&job, INSDEL_NO_MEMORY);
    free(ids);
    return isd_job_result(&job, error);
}

insdel_status insdel_lcs(size_t *lcs, uint64_t *positions, const insdel_symbol *a, size_t a_length,
                         const insdel_symbol *b, size_t b_length, const insdel_job *options,
                         insdel_error *error) {
    if (!lcs || (a_length && !a) || (b_length && !b))
        return FAIL(error, INSDEL_BAD_ARGUMENT, "insdel_lcs was given a null pointer");
    if (max_u64(a_length, b_length) > INSDEL_MAX_WORD_LENGTH)
        return FAIL(error, INSDEL_TOO_LARGE, "a word holds at most %u symbols",
                    INSDEL_MAX_WORD_LENGTH);
    TRY(check_job(options, error));
    return isd_wide_lcs(lcs, positions, (Wides){(const uint64_t *)a, a_length},
                        (Wides){(const uint64_t *)b, b_length}, COUNT_OF(a->c), options, error);
}
