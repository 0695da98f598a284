/* The rules of docs/streams.md, on random histories: streams are sent one after another, and then
 * the input is cut, repeated, overwritten and transformed. */
#include "stream_support.h"

#include <stdio.h>

#define MOST_SENT 5
#define LIBRARY 120
/* The history in which two groups that share a label have their rows mixed. */
#define MIXED_TWINS 26084

typedef struct {
    Buffer data, wire;
} Sent;

/* Several share their first group, or all but their last byte. The second half are of format 1. */
static Sent library[LIBRARY];

static int make_library(void **state) {
    (void)state;
    static const double losses[] = {1e-5, 1e-3, 0.01, 0.01, 0.05, 0.2};
    static const size_t sizes[] = {3, 40, 300, 2500, 30000};
    for (size_t i = 0; i < LIBRARY; i++) {
        size_t kin = i / 3, size = sizes[kin % 5];
        double loss = size > 9999 ? 0.01 : losses[kin % 6];
        Buffer data = random_bytes(size + (i % 3 == 2 ? 2 * size : 0), kin);
        data.bytes[data.size - 1] ^= (uint8_t)(i % 3);
        data.step = kin % 4 < 2 ? 0 : size / (kin % 4) + 1;
        library[i] = (Sent){data, protect_in((uint32_t)(kin / 20), data, loss)};
    }
    return 0;
}

typedef struct {
    const Sent *sent[MOST_SENT];
    size_t count, faults;
    Buffer input;
} History;

static void transform(Buffer stretch, Random *random) {
    uint64_t kind = random_below(random, 5);
    for (size_t i = 0; i < stretch.size; i++) {
        uint8_t byte = stretch.bytes[i], next = i + 1 < stretch.size ? stretch.bytes[i + 1] : 0;
        const unsigned results[] = {~byte, byte & 0x7F, byte << 1 | next >> 7, 0,
                                    (unsigned)random_next(random)};
        stretch.bytes[i] = (uint8_t)results[kind];
    }
}

static Stretch random_stretch(Buffer of, Random *random) {
    size_t length = random_below(random, (of.size >> random_below(random, 5)) + 1);
    size_t from = random_below(random, 4) ? random_below(random, of.size - length + 1)
                                          : random_below(random, 2) * (of.size - length);
    return (Stretch){of, from, from + length};
}

static void add_fault(History *history, Random *random) {
    enum { CUT, REPEAT, TRANSFORM, OVERWRITE, INSERT, SCATTER, FAULTS };
    Buffer old = history->input, other = library[random_below(random, LIBRARY)].wire;
    Stretch here = random_stretch(old, random), foreign = ALL(other);
    if (random_below(random, 2))
        foreign = random_stretch(random_below(random, 2) ? other : old, random);
    size_t covered =
        min_u64(here.from + min_u64(foreign.to, foreign.of.size) - foreign.from, old.size);
    switch (random_below(random, FAULTS)) {
    case CUT:
        history->input = JOIN({old, 0, here.from}, {old, here.to, SIZE_MAX});
        break;
    case REPEAT:
        history->input = JOIN({old, 0, here.to}, {old, here.from, SIZE_MAX});
        break;
    case TRANSFORM:
        history->input = JOIN(ALL(old));
        transform((Buffer){history->input.bytes + here.from, .size = here.to - here.from}, random);
        break;
    case OVERWRITE:
        history->input = JOIN({old, 0, here.from}, foreign, {old, covered, SIZE_MAX});
        break;
    case INSERT:
        history->input = JOIN({old, 0, here.from}, foreign, {old, here.from, SIZE_MAX});
        break;
    default:
        history->input = damage(old, (insdel_channel){.deletions.rate = 0.01,
                                                      .insertions.rate = 0.01,
                                                      .seed = random_next(random)});
    }
    free(old.bytes);
}

static History random_history(Random *random) {
    History history = {.count = 1 + random_below(random, MOST_SENT),
                       .faults = random_below(random, 4),
                       .input = buffer_of("", 0)};
    size_t near = random_below(random, LIBRARY - 3);
    for (size_t i = 0; i < history.count; i++) {
        history.sent[i] = &library[random_below(random, 3) ? near + random_below(random, 3)
                                                           : random_below(random, LIBRARY)];
        buffer_write(&history.input, history.sent[i]->wire.bytes, history.sent[i]->wire.size);
    }
    for (size_t i = 0; i < history.faults; i++)
        add_fault(&history, random);
    return history;
}

/* Whether the bytes are whole originals, then with `partly` the start of one more. */
static bool is_made_of_originals(const uint8_t *bytes, size_t size, bool partly) {
    bool *reached = must_alloc(size + 1, sizeof *reached);
    reached[0] = true;
    for (size_t at = 0; at < size; at++)
        for (const Sent *sent = library; reached[at] && sent < library + LIBRARY; sent++) {
            size_t length = min_u64(sent->data.size, size - at);
            if ((partly || length == sent->data.size) &&
                !memcmp(bytes + at, sent->data.bytes, length))
                reached[at + length] = true;
        }
    bool made = reached[size];
    free(reached);
    return made;
}

static size_t occurrences(Buffer within, Buffer sought) {
    size_t count = 0;
    for (const uint8_t *at = within.bytes, *end = at + within.size;
         (at = memmem(at, (size_t)(end - at), sought.bytes, sought.size)); at += sought.size)
        count++;
    return count;
}

static void assert_same_result(const Recovery *a, const Recovery *b) {
    assert_int_equal(a->status, b->status);
    assert_int_equal(a->output.size, b->output.size);
    assert_true(memcmp(a->output.bytes, b->output.bytes, a->output.size) == 0);
    assert_memory_equal(&a->report, &b->report, sizeof a->report);
    for (size_t i = 0; i < min_u64(a->report.losses, COUNT_OF(a->losses)); i++) {
        const insdel_loss *x = &a->losses[i], *y = &b->losses[i];
        assert_true(x->offset == y->offset && x->length == y->length && x->cause == y->cause &&
                    x->hole == y->hole && x->damage == y->damage && x->cut_off == y->cut_off);
    }
}

static void assert_follows_the_rules(const History *history, const Recovery *result, bool fills) {
    const Buffer output = result->output;
    if (history->faults == 0) {
        assert_ok(result->status);
        size_t at = 0;
        for (size_t i = 0; i < history->count; at += history->sent[i++]->data.size)
            assert_true(output.size - at >= history->sent[i]->data.size &&
                        !memcmp(output.bytes + at, history->sent[i]->data.bytes,
                                history->sent[i]->data.size));
        assert_int_equal(at, output.size);
        assert_int_equal(result->report.frames_lost + result->report.groups_inside, 0);
    }
    if (result->status == INSDEL_OK || !fills)
        assert_true(is_made_of_originals(output.bytes, output.size, result->status != INSDEL_OK));
    for (const Sent *sent = library; result->status == INSDEL_OK && sent < library + LIBRARY;
         sent++) {
        /* A stream that arrived whole is written, unless the report says why not. One that fits
         * within a few rows of a longer stream is damage, which a repeat of those rows can hide. */
        const bool may_pass_as_damage =
            sent->wire.size <= 600 && (result->report.frames_lost || history->input.size >= 10000);
        if (sent->wire.size <= history->input.size && !may_pass_as_damage &&
            occurrences(history->input, sent->wire))
            assert_true(occurrences(output, sent->data) || result->report.groups_inside);
        /* The longest of three kin is no part of another. */
        if ((sent - library) % 3 == 2 && occurrences(output, sent->data) > 1)
            assert_true(result->report.streams_repeated);
    }
}

TEST(random_histories) {
    size_t whole = 0, inside = 0, lost = 0, trials = rounds(2000);
    for (size_t trial = 0; trial < trials; trial++) {
        Random random = random_for(1, trial ? trial : MIXED_TWINS);
        History history = random_history(&random);
        insdel_recover_options options = {.keep_going = trial % 2, .threads = 1};
        Recovery at_once = recover_with(history.input, options, NULL);
        options.threads = 3;
        history.input.step = 20 + (history.input.size >> random_below(&random, 8));
        Recovery in_pieces = recover_with(history.input, options, &random);
        assert_same_result(&at_once, &in_pieces);
        assert_follows_the_rules(&history, &at_once, options.keep_going);
        whole += history.faults && at_once.status == INSDEL_OK;
        inside += at_once.status == INSDEL_OK && at_once.report.groups_inside;
        lost += at_once.status == INSDEL_DATA_LOST;
        free(at_once.output.bytes);
        free(in_pieces.output.bytes);
        free(history.input.bytes);
    }
    print_message("%zu histories: %zu damaged but whole, %zu with a stream inside, %zu with loss\n",
                  trials, whole, inside, lost);
    assert_true(whole > trials / 10 && lost > trials / 10 && inside > 0);
}

/* Nearly equal lines, as the groups of one stream and as a stream each. */
TEST(undamaged_groups_all_come_back) {
    enum { LINES = 1000 };
    static const double losses[] = {0.01, 1e-5, 0.05, 1e-3, 0.01};
    for (size_t round = 0; round < rounds(20); round++) {
        Buffer data = buffer_of("", 0), streams = buffer_of("", 0);
        const double loss = losses[round % 5];
        const uint32_t format = 1 + round / 10 % 2;
        for (size_t i = 0; i < LINES; i++) {
            char line[32];
            data.step = (size_t)snprintf(line, sizeof line, "reading %07zu\n", round * LINES + i);
            buffer_write(&data, line, data.step);
            if (round % 2 == 0)
                continue;
            Buffer stream = protect_in(format, (Buffer){(uint8_t *)line, .size = data.step}, loss);
            buffer_write(&streams, stream.bytes, stream.size);
            free(stream.bytes);
        }
        if (round % 2 == 0)
            free(streams.bytes);
        assert_recovers(round % 2 ? streams : protect_in(format, data, loss), data);
        free(data.bytes);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {CASE(random_histories),
                                       CASE(undamaged_groups_all_come_back)};
    return cmocka_run_group_tests(tests, make_library, NULL);
}
