#include "verify/overlap.h"

typedef struct {
    insdel_verdict verdict;
    uint64_t *positions; /* two vectors, n apart */
    Symbol *symbols;     /* two messages, then the common symbols */
} Verdict;

void insdel_verdict_free(insdel_verdict *verdict) {
    if (!verdict)
        return;
    free(((Verdict *)verdict)->positions);
    free(((Verdict *)verdict)->symbols);
    free(verdict);
}

/* Aligns the two codewords afresh, so the witness does not rest on the search that found them. */
static insdel_status align_messages(Verdict *result, const Code *code, insdel_error *error) {
    size_t n = code->n, length = 0;
    Symbol *codewords = NEW(Symbol, 2 * n);
    if (!codewords)
        return FAIL_MEMORY(error);
    isd_encode(codewords, code, result->symbols, 1, n);
    isd_encode(codewords + n, code, result->symbols + code->k, 1, n);
    uint64_t *first = result->positions, *second = first + n;
    insdel_status status = insdel_lcs(&result->verdict.witness_length, first, codewords, n,
                                      codewords + n, n, NULL, error);
    for (size_t j = 0; status == INSDEL_OK && j < n; j++)
        if (first[j]) {
            first[length] = first[j];
            second[length++] = j + 1;
        }
    free(codewords);
    return status;
}

static insdel_status write_witness(Verdict *result, const Code *code, const Record *record,
                                   insdel_error *error) {
    insdel_verdict *verdict = &result->verdict;
    size_t n = code->n, k = code->k;
    result->positions = NEW(uint64_t, 2 * n);
    result->symbols = NEW(Symbol, 2 * k + n);
    if (!result->positions || !result->symbols)
        return FAIL_MEMORY(error);
    memcpy(result->symbols, record->messages, 2 * k * sizeof(Symbol));
    verdict->witness_length = record->length;
    for (size_t w = 0; w < 2; w++) {
        verdict->messages[w] = result->symbols + w * k;
        verdict->positions[w] = result->positions + w * n;
        if (record->positions)
            memcpy(result->positions + w * n, record->positions + w * record->length,
                   record->length * sizeof(uint64_t));
    }
    if (!record->positions) {
        TRY(align_messages(result, code, error));
        verdict->radius = n - 1 - verdict->witness_length;
    }
    verdict->common = result->symbols + 2 * k;
    for (size_t i = 0; i < verdict->witness_length; i++)
        isd_encode(result->symbols + 2 * k + i, code, result->symbols, result->positions[i], 1);
    return INSDEL_OK;
}

/* Some two codewords always share min(2k - 2, n - 1) symbols, so with no longer overlap the radius
 * is the bound. */
static insdel_status judge(Verdict *result, const Overlap *overlap, insdel_error *error) {
    const Code *code = overlap->code;
    insdel_status status = isd_job_result(overlap->job, error);
    if (status != INSDEL_OK && status != INSDEL_GAVE_UP)
        return status;
    insdel_verdict *verdict = &result->verdict;
    verdict->radius = verdict->bound = half_singleton(code->n, code->k);
    verdict->condition = status == INSDEL_OK ? INSDEL_CONDITION_HOLDS : INSDEL_CONDITION_UNKNOWN;
    const Record *record = overlap->longest.length ? &overlap->longest : &overlap->twin;
    if (record->length) {
        verdict->condition = INSDEL_CONDITION_FAILS;
        TRY(write_witness(result, code, record, error));
    }
    verdict->radius_is_exact = status == INSDEL_OK || verdict->radius == 0;
    return verdict->radius_is_exact ? INSDEL_OK : status;
}

insdel_status insdel_verify(insdel_verdict **verdict, const insdel_code *code,
                            const insdel_job *options, insdel_error *error) {
    if (!verdict || !code)
        return FAIL(error, INSDEL_BAD_ARGUMENT, "insdel_verify was given a null pointer");
    *verdict = NULL;
    TRY(check_job(options, error));
    TRY(isd_check_overlap_size(code->n, code->k, error));
    Verdict *result = NEW_ZEROED(Verdict, 1);
    if (!result)
        return FAIL_MEMORY(error);
    Job job;
    Overlap overlap;
    isd_job_start(&job, options, DEFAULT_WORK_LIMIT);
    isd_find_overlap(&overlap, code, 2 * code->k - 1, &job);
    insdel_status status = judge(result, &overlap, error);
    isd_overlap_clear(&overlap);
    if (status == INSDEL_OK || status == INSDEL_GAVE_UP)
        *verdict = &result->verdict;
    else
        insdel_verdict_free(&result->verdict);
    return status;
}
