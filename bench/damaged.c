/* Past the paper: insertions too, and k > 2. */
#include "bench.h"

#include <math.h>

typedef struct {
    insdel_code *code;
    size_t n, k, count;
    insdel_symbol *messages, *decoded, *codeword;
    insdel_symbol *words; /* each with room for 2 n + 1 */
    size_t *lengths;
    insdel_decode_options options;
} Trial;

static Trial new_trial(insdel_code_spec spec, size_t count) {
    Trial trial = {.code = new_code(spec), .n = spec.n, .k = spec.k, .count = count};
    trial.messages = allocate(count * trial.k, sizeof(insdel_symbol));
    trial.decoded = allocate(trial.k, sizeof(insdel_symbol));
    trial.codeword = allocate(trial.n, sizeof(insdel_symbol));
    trial.words = allocate(count * (2 * trial.n + 1), sizeof(insdel_symbol));
    trial.lengths = allocate(count, sizeof(size_t));
    draw_symbols(trial.messages, count * trial.k, trial.code);
    return trial;
}

static void free_trial(Trial *trial) {
    insdel_code_free(trial->code);
    free(trial->messages);
    free(trial->decoded);
    free(trial->codeword);
    free(trial->words);
    free(trial->lengths);
}

static insdel_symbol *word_at(const Trial *trial, size_t i) {
    return trial->words + i * (2 * trial->n + 1);
}

static void encode(Trial *trial, const insdel_symbol *message) {
    require(insdel_encode(trial->codeword, trial->code, message, 1, trial->n, NULL) == INSDEL_OK,
            "encoding");
}

static void transmit(Trial *trial, size_t i, insdel_channel channel) {
    encode(trial, trial->messages + i * trial->k);
    require(insdel_damage(word_at(trial, i), &trial->lengths[i], trial->code, &channel, i,
                          trial->codeword, trial->n, NULL) == INSDEL_OK,
            "the channel");
}

/* False if the decoder gave up. */
static bool decode(Trial *trial, size_t i) {
    insdel_status status = insdel_decode(trial->decoded, NULL, trial->code, word_at(trial, i),
                                         trial->lengths[i], &trial->options, NULL);
    if (status == INSDEL_GAVE_UP)
        return false;
    require(status == INSDEL_OK && memcmp(trial->decoded, trial->messages + i * trial->k,
                                          trial->k * sizeof *trial->decoded) == 0,
            "the message comes back");
    return true;
}

static void encode_all(void *context) {
    Trial *trial = context;
    for (size_t i = 0; i < trial->count; i++)
        encode(trial, trial->messages + i * trial->k);
}

static void decode_all(void *context) {
    Trial *trial = context;
    for (size_t i = 0; i < trial->count; i++)
        require(decode(trial, i), "the decoder finishes");
}

/* The rival's symbols come first, and the sent codeword has just three more. */
static double time_rival(size_t length) {
    Trial trial = new_trial((insdel_code_spec){.q = 1000003, .n = length / 2 + 2, .k = 2}, 1);
    insdel_symbol rival[2];
    size_t false_count = length - trial.n;
    draw_symbols(rival, 2, trial.code);
    encode(&trial, rival);
    memcpy(trial.words, trial.codeword, false_count * sizeof *trial.words);
    encode(&trial, trial.messages);
    memcpy(trial.words + false_count, trial.codeword, trial.n * sizeof *trial.words);
    trial.lengths[0] = length;
    double nanoseconds = time_work(decode_all, &trial);
    free_trial(&trial);
    return nanoseconds;
}

Timing rival_500001(void) { return (Timing){time_rival(500001), time_rival(50001)}; }

Timing damaged_255(void) {
    Trial trial = new_trial((insdel_code_spec){.q = 256, .n = 255, .k = 2}, 256);
    for (size_t i = 0; i < trial.count; i++)
        transmit(&trial, i, (insdel_channel){.deletions.rate = 0.1, .insertions.rate = 0.1});
    Timing timing = {time_work(decode_all, &trial) / (double)trial.count,
                     time_work(encode_all, &trial) / (double)trial.count};
    free_trial(&trial);
    return timing;
}

typedef enum { EVEN_ODDS, DELETIONS_ONLY } Mix; /* of insertions and deletions */

/* The median over random words. Giving up counts as infinite. */
static Timing time_points(size_t n, size_t k, size_t errors, Mix mix, uint64_t work_limit) {
    enum { WORDS = 15 };
    const uint64_t q = LARGE_PRIME;
    uint64_t *points = allocate(n, sizeof *points);
    for (size_t i = 0; i < n; i++)
        points[i] = draw(q);
    Trial trial = new_trial((insdel_code_spec){.q = q, .n = n, .k = k, .points = points}, WORDS);
    trial.options =
        (insdel_decode_options){.has_radius = true, .radius = errors, .job.work_limit = work_limit};
    double times[WORDS];
    for (size_t i = 0, give_ups = 0; i < WORDS; i++) {
        insdel_channel channel = {0};
        for (size_t error = 0; error < errors; error++)
            (mix == DELETIONS_ONLY || draw(2) ? &channel.deletions : &channel.insertions)->count++;
        transmit(&trial, i, channel);
        double start = nanoseconds_now();
        bool finished = give_ups <= WORDS / 2 && decode(&trial, i);
        times[i] = finished ? nanoseconds_now() - start : INFINITY;
        give_ups += !finished;
    }
    Timing timing = {median(times, WORDS), time_work(encode_all, &trial) / WORDS};
    free_trial(&trial);
    free(points);
    return timing;
}

Timing points_32_4_25(void) { return time_points(32, 4, 25, EVEN_ODDS, 0); }
Timing points_100_33_4(void) { return time_points(100, 33, 4, EVEN_ODDS, 0); }
Timing points_255_16_40(void) { return time_points(255, 16, 40, EVEN_ODDS, 0); }

static void print_table(Mix mix) {
    static const size_t shapes[][2] = {{32, 4},  {32, 8},   {64, 8},   {64, 16},   {100, 33},
                                       {255, 4}, {255, 16}, {255, 64}, {1000, 10}, {1000, 50}};
    static const size_t percents[] = {10, 25, 50, 75, 100};
    puts("| [n,k] | t = 10% of n - 2k + 1 | 25% | 50% | 75% | 100% |\n| --- | --- | --- | --- | "
         "--- | --- |");
    for (size_t row = 0; row < COUNT_OF(shapes); row++) {
        size_t n = shapes[row][0], k = shapes[row][1];
        double milliseconds = 0;
        printf("| [%zu,%zu] |", n, k);
        for (size_t column = 0; column < COUNT_OF(percents); column++) {
            size_t errors = (n - 2 * k + 1) * percents[column] / 100;
            if (isinf(milliseconds)) {
                printf(" |");
                continue;
            }
            milliseconds = time_points(n, k, errors, mix, 300000000).ours / 1e6;
            if (isinf(milliseconds))
                printf(" %zu: gave up |", errors);
            else
                printf(" %zu: %.*f ms |", errors,
                       milliseconds < 0.1  ? 3
                       : milliseconds < 10 ? 2
                                           : 0,
                       milliseconds);
        }
        puts("");
        fflush(stdout);
    }
}

void print_practical(void) {
    puts("Deletions only:\n");
    print_table(DELETIONS_ONLY);
    puts("\nEach error an insertion or a deletion, with even odds:\n");
    print_table(EVEN_ODDS);
}
