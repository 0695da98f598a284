/* The paper's case: codewords cut to three symbols. */
#include "bench.h"

#include <isa-l/erasure_code.h>

#define IN_CACHE ((size_t)2048)
#define OUT_OF_CACHE ((size_t)8000000)

typedef struct {
    insdel_code *code;
    size_t count, failures;
    insdel_symbol *triples, *messages, *decoded, *codeword;
    insdel_decode_options options;
} Sample;

/* Random messages, each cut to three random positions. */
static Sample new_sample(uint64_t q, uint64_t n, size_t count) {
    Sample sample = {.code = new_code((insdel_code_spec){.q = q, .n = n}),
                     .count = count,
                     .triples = allocate(3 * count, sizeof(insdel_symbol)),
                     .messages = allocate(2 * count, sizeof(insdel_symbol)),
                     .decoded = allocate(2 * count, sizeof(insdel_symbol))};
    draw_symbols(sample.messages, 2 * count, sample.code);
    for (size_t word = 0; word < count; word++) {
        uint64_t kappa[3] = {0};
        while (kappa[0] >= kappa[1] || kappa[1] >= kappa[2])
            for (size_t i = 0; i < 3; i++)
                kappa[i] = 1 + draw(n);
        for (size_t i = 0; i < 3; i++)
            sample.failures += insdel_encode(&sample.triples[3 * word + i], sample.code,
                                             &sample.messages[2 * word], kappa[i], 1, NULL);
    }
    return sample;
}

static void free_sample(Sample *sample) {
    require(sample->failures == 0, "every call succeeds");
    insdel_code_free(sample->code);
    free(sample->triples);
    free(sample->messages);
    free(sample->decoded);
    free(sample->codeword);
}

static void decode_singly(void *context) {
    Sample *sample = context;
    uint64_t n = insdel_code_describe(sample->code)->spec.n;
    for (size_t word = 0; word < sample->count; word++) {
        insdel_symbol *message = &sample->decoded[2 * word];
        sample->failures += insdel_decode(message, NULL, sample->code, &sample->triples[3 * word],
                                          3, &sample->options, NULL);
        if (sample->codeword)
            sample->failures += insdel_encode(sample->codeword, sample->code, message, 1, n, NULL);
    }
}

static double time_singly(Sample *sample) {
    size_t size = 2 * sample->count * sizeof *sample->decoded;
    memset(sample->decoded, 0, size);
    double nanoseconds = time_work(decode_singly, sample) / (double)sample->count;
    require(memcmp(sample->decoded, sample->messages, size) == 0, "the messages come back");
    return nanoseconds;
}

/* Planes of `count` words of `length` symbols, repeating the `given` words as needed. */
static uint8_t *to_planes(const insdel_code *code, const insdel_symbol *words, size_t length,
                          size_t given, size_t count) {
    size_t size = insdel_code_describe(code)->coordinate_bytes;
    uint8_t *planes = allocate(3 * length * count, size);
    for (size_t plane = 0; plane < 3 * length; plane++)
        for (size_t word = 0; word < count; word++)
            memcpy(planes + (plane * count + word) * size,
                   &words[word % given * length + plane / 3].c[plane % 3], size);
    return planes;
}

typedef struct {
    Sample *sample;
    uint8_t *in, *out, *statuses;
    size_t count;
} Batch;

static void decode_batch(void *context) {
    Batch *batch = context;
    batch->sample->failures +=
        insdel_decode_batch(batch->out, NULL, batch->statuses, batch->sample->code, batch->in,
                            batch->count, batch->count, NULL);
}

static void encode_batch(void *context) {
    Batch *batch = context;
    batch->sample->failures += insdel_encode_batch(batch->out, batch->statuses, batch->sample->code,
                                                   batch->in, batch->count, batch->count, NULL);
}

static void copy_input(void *context) {
    Batch *batch = context;
    memcpy(batch->out, batch->in, 9 * batch->count);
}

/* Times `work` from words of `in_length` symbols to the expected ones of `out_length`. */
static double time_batch(Work work, Sample *sample, size_t count, const insdel_symbol *in,
                         size_t in_length, const insdel_symbol *expected, size_t out_length) {
    size_t size = 3 * out_length * count * insdel_code_describe(sample->code)->coordinate_bytes;
    Batch batch = {sample, to_planes(sample->code, in, in_length, sample->count, count),
                   allocate(size, 1), memset(allocate(count, 1), 0xFF, count), count};
    double nanoseconds = time_work(work, &batch) / (double)count;
    uint8_t *wanted = to_planes(sample->code, expected, out_length, sample->count, count);
    require(memcmp(batch.out, wanted, size) == 0, "the batch gives the right words");
    for (size_t word = 0; work != copy_input && word < count; word++)
        require(batch.statuses[word] == INSDEL_OK, "every word of the batch succeeds");
    free(wanted);
    free(batch.in);
    free(batch.out);
    free(batch.statuses);
    return nanoseconds;
}

static double time_decode_batch(uint64_t q, size_t count) {
    Sample sample = new_sample(q, q - 1, IN_CACHE);
    double nanoseconds =
        time_batch(decode_batch, &sample, count, sample.triples, 3, sample.messages, 2);
    free_sample(&sample);
    return nanoseconds;
}

static double time_baseline(TimeBaseline time_flint, uint64_t q) {
    Sample sample = new_sample(q, q - 1, IN_CACHE);
    double nanoseconds = time_flint(sample.code, sample.triples, sample.messages, sample.count);
    free_sample(&sample);
    return nanoseconds;
}

static Timing time_single(TimeBaseline time_flint) {
    Sample sample = new_sample(65537, 65536, IN_CACHE);
    Timing timing = {time_singly(&sample), time_baseline(time_flint, 65537)};
    free_sample(&sample);
    return timing;
}

Timing single_65537(void) { return time_single(time_flint_nmod); }
Timing single_65537_fq(void) { return time_single(time_flint_fq); }

Timing batch_65537(void) {
    return (Timing){time_decode_batch(65537, IN_CACHE), time_baseline(time_flint_nmod, 65537)};
}

Timing batch_256_flint(void) {
    return (Timing){time_decode_batch(256, IN_CACHE), time_baseline(time_flint_nmod, 257)};
}

Timing batch_256_memcpy(void) {
    Sample sample = new_sample(256, 255, IN_CACHE);
    Timing timing = {
        time_decode_batch(256, OUT_OF_CACHE),
        time_batch(copy_input, &sample, OUT_OF_CACHE, sample.triples, 3, sample.triples, 3)};
    free_sample(&sample);
    return timing;
}

enum { ENCODE_N = 32, ROWS_IN = 6, ROWS_OUT = 3 * ENCODE_N };

static uint8_t isal_tables[32 * ROWS_IN * ROWS_OUT];
static __typeof__(ec_encode_data) *isal_encode = ec_encode_data;

/* Its AVX2 entry point, where ours is held to AVX2. The plain tables suit it in every version. */
static void choose_isal(const insdel_code *code, uint8_t matrix[ROWS_OUT][ROWS_IN]) {
    ec_init_tables(ROWS_IN, ROWS_OUT, (uint8_t *)matrix, isal_tables);
#ifdef __x86_64__
    if (strcmp(insdel_code_describe(code)->kernel, "avx2") != 0)
        return;
    isal_encode = ec_encode_data_avx2;
    for (size_t i = 0; i < (size_t)ROWS_OUT * ROWS_IN; i++)
        gf_vect_mul_init(matrix[i / ROWS_IN][i % ROWS_IN], isal_tables + 32 * i);
#else
    (void)code;
#endif
}

/* ISA-L has our default modulus, so it computes the very same codewords. */
static void prepare_isal(const insdel_code *code) {
    uint8_t matrix[ROWS_OUT][ROWS_IN];
    for (size_t column = 0; column < ROWS_IN; column++) {
        insdel_symbol unit[2] = {0}, codeword[ENCODE_N];
        unit[column / 3].c[column % 3] = 1;
        require(insdel_encode(codeword, code, unit, 1, ENCODE_N, NULL) == INSDEL_OK, "encoding");
        for (size_t row = 0; row < ROWS_OUT; row++)
            matrix[row][column] = (uint8_t)codeword[row / 3].c[row % 3];
    }
    choose_isal(code, matrix);
}

static void encode_isal(void *context) {
    Batch *batch = context;
    uint8_t *in[ROWS_IN], *out[ROWS_OUT];
    for (size_t row = 0; row < ROWS_IN; row++)
        in[row] = batch->in + row * batch->count;
    for (size_t row = 0; row < ROWS_OUT; row++)
        out[row] = batch->out + row * batch->count;
    isal_encode((int)batch->count, ROWS_IN, ROWS_OUT, isal_tables, in, out);
    memset(batch->statuses, INSDEL_OK, batch->count);
}

Timing encode_256(void) {
    Sample sample = new_sample(256, ENCODE_N, IN_CACHE);
    sample.codeword = allocate(ENCODE_N * IN_CACHE, sizeof *sample.codeword);
    for (size_t word = 0; word < IN_CACHE; word++)
        sample.failures += insdel_encode(&sample.codeword[ENCODE_N * word], sample.code,
                                         &sample.messages[2 * word], 1, ENCODE_N, NULL);
    prepare_isal(sample.code);
    Timing timing = {
        time_batch(encode_batch, &sample, IN_CACHE, sample.messages, 2, sample.codeword, ENCODE_N),
        time_batch(encode_isal, &sample, IN_CACHE, sample.messages, 2, sample.codeword, ENCODE_N)};
    free_sample(&sample);
    return timing;
}

/* The two algorithms write out the codeword, as in the paper. */
void print_scaling(void) {
    puts("n,algorithm1_ns,algorithm2_ns,message_only_ns,k3_ns,k4_ns");
    for (uint64_t n = 8; n <= 1 << 19; n *= 2) {
        Sample sample = new_sample(1048583, n, n <= 1024 ? 32 : 8);
        double message_only = time_singly(&sample);
        sample.codeword = allocate(n, sizeof *sample.codeword);
        printf("%" PRIu64 ",", n);
        sample.options.algorithm = INSDEL_ALGORITHM_CUBIC;
        if (n <= 1024)
            printf("%.0f", time_singly(&sample));
        sample.options.algorithm = INSDEL_ALGORITHM_LINEAR;
        printf(",%.0f,%.1f,%.0f,%.0f\n", time_singly(&sample), message_only,
               time_any_k(1048583, n, 3), time_any_k(1048583, n, 4));
        free_sample(&sample);
    }
}
