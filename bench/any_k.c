/* The construction for k from 3: codewords cut to 2k - 1 symbols. */
#include "bench.h"

#define WORDS ((size_t)64)

typedef struct {
    insdel_code *code;
    size_t k, width, count, failures;
    uint64_t *messages, *decoded, *words;
} Sample;

static int rising(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

static Sample new_sample(insdel_code_spec spec, size_t count) {
    Sample sample = {.code = new_code(spec), .k = spec.k, .count = count};
    const insdel_code_info *info = insdel_code_describe(sample.code);
    const size_t k = spec.k, length = 2 * k - 1, width = sample.width = info->width;
    sample.messages = allocate(count * k * width, sizeof(uint64_t));
    sample.decoded = allocate(count * k * width, sizeof(uint64_t));
    sample.words = allocate(count * length * width, sizeof(uint64_t));
    for (size_t i = 0; i < count * k * width; i++)
        sample.messages[i] = i % width < info->coordinates ? draw(info->spec.q) : 0;
    for (size_t word = 0; word < count; word++) {
        uint64_t positions[2 * INSDEL_MAX_DIMENSION];
        for (size_t i = 0; i < length; i++)
            positions[i] = draw(spec.n - length + 1);
        qsort(positions, length, sizeof *positions, rising);
        for (size_t i = 0; i < length; i++)
            sample.failures += insdel_encode_wide(sample.words + (word * length + i) * width,
                                                  sample.code, sample.messages + word * k * width,
                                                  positions[i] + i + 1, 1, NULL);
    }
    return sample;
}

static void decode_all(void *context) {
    Sample *sample = context;
    const size_t k = sample->k, length = 2 * k - 1, width = sample->width;
    /* The general search is told the radius, so that it may stop at the first find. */
    const insdel_code_spec *spec = &insdel_code_describe(sample->code)->spec;
    const insdel_decode_options options = {
        .has_radius = spec->points, .radius = spec->n - length, .job.work_limit = UINT64_MAX};
    for (size_t word = 0; word < sample->count; word++)
        sample->failures +=
            insdel_decode_wide(sample->decoded + word * k * width, NULL, sample->code,
                               sample->words + word * length * width, length, &options, NULL);
}

static void check_and_free(Sample *sample) {
    require(!sample->failures &&
                !memcmp(sample->decoded, sample->messages,
                        sample->count * sample->k * sample->width * sizeof(uint64_t)),
            "the messages come back");
    insdel_code_free(sample->code);
    free(sample->messages);
    free(sample->decoded);
    free(sample->words);
}

double time_any_k(uint64_t q, uint64_t n, uint64_t k) {
    Sample sample = new_sample((insdel_code_spec){.q = q, .n = n, .k = k}, WORDS);
    double nanoseconds = time_work(decode_all, &sample) / WORDS;
    check_and_free(&sample);
    return nanoseconds;
}

/* The mean over a few words, once each: they take about a second. */
static double time_general_search(void) {
    enum { N = 255, FEW = 9 };
    uint64_t points[N];
    for (size_t i = 0; i < N; i++)
        points[i] = draw(LARGE_PRIME);
    Sample sample =
        new_sample((insdel_code_spec){.q = LARGE_PRIME, .n = N, .k = 3, .points = points}, FEW);
    double start = nanoseconds_now();
    decode_all(&sample);
    double nanoseconds = (nanoseconds_now() - start) / FEW;
    check_and_free(&sample);
    return nanoseconds;
}

Timing any_k_3(void) { return (Timing){time_any_k(256, 255, 3), time_general_search()}; }
Timing any_k_4(void) { return (Timing){time_any_k(256, 255, 4), time_any_k(256, 255, 3)}; }
Timing any_k_8(void) { return (Timing){time_any_k(256, 255, 8), time_any_k(256, 255, 3)}; }

Timing any_k_long(void) {
    return (Timing){time_any_k(LARGE_PRIME, 1000000000000, 3), time_any_k(LARGE_PRIME, 1000, 3)};
}
