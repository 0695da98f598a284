/*
 * Take a codeword with s symbols in common with the word, whose other I symbols are inserted. Cut
 * its matches into blocks of 2k - 1 that share their ends. Of the first b blocks, one has at most
 * I / b insertions inside it, and all b lie in the first b (2k - 2) + 1 + I symbols. So trying the
 * subsets that skip that few, and start that early, finds it. Each find raises s, which shrinks
 * both.
 */
#include "decode/any_k/nearest.h"

#include "decode/any_k/align.h"
#include "decode/any_k/locate.h"

typedef struct {
    AnyKRequest request;
    Locator locator;
    size_t start, skips; /* of the subsets in hand */
    KeySet tried;
    uint64_t *aligned, *best_aligned;
    size_t best; /* its number among those tried */
    uint64_t best_agreeing;
    insdel_status status;
} Search;

static bool consider(void *context, const uint64_t *message, const uint64_t *positions) {
    Search *search = context;
    AnyKRequest *request = &search->request;
    Meter *meter = search->locator.meter;
    size_t known = search->tried.count;
    uint32_t number = isd_key_set_add(&search->tried, message);
    if (number == KEY_ABSENT)
        isd_job_stop(meter->job, INSDEL_NO_MEMORY);
    if (number != known)
        return job_running(meter->job);
    uint64_t agreeing = request->length;
    if (request->length == 2 * request->code->k - 1)
        memcpy(search->aligned, positions, request->length * sizeof *positions);
    else
        agreeing = isd_any_k_align(search->aligned, request->code, message, request->word,
                                   request->length, meter);
    if (agreeing >= request->needed) {
        bool tied = agreeing == search->best_agreeing;
        search->status = tied ? INSDEL_AMBIGUOUS : INSDEL_OK;
        search->best = number;
        search->best_agreeing = agreeing;
        memcpy(search->best_aligned, search->aligned, request->length * sizeof *positions);
        request->needed = agreeing + tied;
    }
    return job_running(meter->job);
}

/* Whether a subset that starts here and skips so many symbols still has to be tried. */
static bool is_needed(const Search *search, size_t start, size_t skips) {
    const AnyKRequest *request = &search->request;
    if (request->needed > request->length || (request->unique && search->best_agreeing))
        return false;
    const size_t gaps = 2 * request->code->k - 2, inserted = request->length - request->needed;
    const size_t most_skips = inserted / ((request->needed - 1) / gaps);
    const size_t blocks = inserted / (most_skips + 1) + 1;
    return skips <= most_skips && start + gaps + skips <= blocks * gaps + inserted;
}

/* Chooses symbols j to 2k - 3 of the subset, from `first` up to before `last`. */
static bool choose_symbols(Search *search, size_t j, size_t first, size_t last) {
    const Code *code = search->request.code;
    const size_t left = 2 * code->k - 2 - j;
    if (left == 0)
        return isd_locate(&search->locator);
    for (size_t i = first; i + left <= last; i++) {
        search->locator.y[j] = search->request.word + i * code->extension.degree;
        size_t needed = search->request.needed;
        if (!choose_symbols(search, j + 1, i + 1, last))
            return false;
        if (needed != search->request.needed && !is_needed(search, search->start, search->skips))
            return true;
    }
    return true;
}

static void try_subsets(Search *search) {
    const AnyKRequest *request = &search->request;
    const size_t m = request->code->extension.degree, gaps = 2 * request->code->k - 2;
    for (search->skips = 0; is_needed(search, 0, search->skips); search->skips++)
        for (search->start = 0; is_needed(search, search->start, search->skips); search->start++) {
            size_t last = search->start + gaps + search->skips;
            search->locator.y[0] = request->word + search->start * m;
            search->locator.y[gaps] = request->word + last * m;
            if (!choose_symbols(search, 1, search->start + 1, last))
                return;
        }
}

insdel_status isd_any_k_nearest(uint64_t *message, uint64_t *agreeing, uint64_t *positions,
                                AnyKRequest request, Meter *meter) {
    Search search = {.request = request,
                     .tried.width = request.code->k * request.code->extension.degree,
                     .aligned = NEW(uint64_t, 2 * request.length),
                     .status = INSDEL_UNDECODABLE};
    if (isd_locator_init(&search.locator, request.code, meter, consider, &search) &&
        search.aligned) {
        search.best_aligned = search.aligned + request.length;
        try_subsets(&search);
    } else {
        isd_job_stop(meter->job, INSDEL_NO_MEMORY);
    }
    if (search.status == INSDEL_OK && job_running(meter->job)) {
        memcpy(message, key_set_at(&search.tried, search.best),
               search.tried.width * sizeof *message);
        *agreeing = search.best_agreeing;
        if (positions)
            memcpy(positions, search.best_aligned, request.length * sizeof *positions);
    }
    isd_locator_clear(&search.locator);
    isd_key_set_clear(&search.tried);
    free(search.aligned);
    return search.status;
}
