#include "bench.h"

#include <time.h>

#define ROUNDS 9
#define ROUND_NANOSECONDS 3e7

double nanoseconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

double time_work(Work work, void *context) {
    double best = 0;
    for (size_t round = 0, calls = 1; round < ROUNDS;) {
        double start = nanoseconds_now();
        for (size_t i = 0; i < calls; i++)
            work(context);
        double elapsed = nanoseconds_now() - start, each = elapsed / (double)calls;
        if (round == 0 && elapsed < ROUND_NANOSECONDS)
            calls *= 2;
        else if (round++ == 0 || each < best)
            best = each;
    }
    return best;
}

static int compare(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double median(double *values, size_t count) {
    qsort(values, count, sizeof *values, compare);
    return values[count / 2];
}

void stop(const char *what) {
    fprintf(stderr, "insdel-bench: check failed: %s\n", what);
    exit(1);
}

void *allocate(size_t count, size_t size) {
    size_t bytes = (count * size + 64) / 64 * 64;
    void *memory = aligned_alloc(64, bytes);
    require(memory, "enough memory");
    return memset(memory, 0, bytes);
}

insdel_code *new_code(insdel_code_spec spec) {
    insdel_code *code;
    insdel_error error;
    require(insdel_code_new(&code, &spec, &error) == INSDEL_OK, error.message);
    return code;
}

uint64_t draw(uint64_t bound) {
    static unsigned short state[3] = {1, 2, 3};
    uint64_t high = (uint32_t)jrand48(state);
    return (high << 32 | (uint32_t)jrand48(state)) % bound;
}

void draw_symbols(insdel_symbol *symbols, size_t count, const insdel_code *code) {
    const insdel_code_info *info = insdel_code_describe(code);
    for (size_t i = 0; i < count; i++)
        for (size_t c = 0; c < 3; c++)
            symbols[i].c[c] = c < info->coordinates ? draw(info->spec.q) : 0;
}
