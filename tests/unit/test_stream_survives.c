/* The damage that a protected stream must survive. */
#include "stream_support.h"

#include <math.h>

static const double losses[] = {1e-5, 1e-4, 1e-3, 0.003, 0.01, 0.05, 0.1, 0.2};

static insdel_channel mix_of(double loss, size_t kind, uint64_t seed) {
    static const double shares[4][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0.34, 0.33, 0.33}};
    return (insdel_channel){.deletions.rate = loss * shares[kind % 4][0],
                            .insertions.rate = loss * shares[kind % 4][1],
                            .substitutions.rate = loss * shares[kind % 4][2],
                            .seed = seed};
}

TEST(random_damage_at_the_stated_rate) {
    static const size_t sizes[] = {0, 1, 100, 2999, 200001};
    EACH(loss, losses) {
        EACH(size, sizes) {
            Buffer data = random_bytes(*size, *size), stream = protect(data, *loss, 2);
            for (size_t round = 0; round < rounds(*size > 9999 ? 4 : 40); round++)
                assert_recovers(damage(stream, mix_of(*loss, round, round)), data);
            free(data.bytes);
            free(stream.bytes);
        }
    }
}

TEST(kernels_and_threads_agree) {
    EACH(loss, losses) {
        Buffer data = random_bytes(*loss == 0.01 ? 2000003 : 90001, 1),
               expected = protect(data, *loss, 1);
        for (size_t kernel = 0; next_kernel(&kernel);) {
            Buffer stream = protect(data, *loss, 1 + (uint32_t)kernel);
            assert_int_equal(stream.size, expected.size);
            assert_true(memcmp(stream.bytes, expected.bytes, stream.size) == 0);
            assert_recovers(damage(stream, mix_of(*loss, 3, 0)), data);
            free(stream.bytes);
        }
        free(data.bytes);
        free(expected.bytes);
    }
}

/* Parity would hide a scanner that drops good frames, so count them. The gaps grow, to end clean
 * stretches of every length. */
TEST(a_changed_byte_costs_one_frame) {
    EACH(loss, losses) {
        Buffer data = random_bytes(60001, 2), stream = protect(data, *loss, 1);
        size_t changed = 0;
        for (size_t at = 3000; at + 3000 < stream.size; at += 1500 + 701 * changed++)
            stream.bytes[at] ^= 0x40;
        for (size_t kernel = 0; next_kernel(&kernel);) {
            stream.step = kernel % 2 ? 0 : 4999;
            Recovery result = recover(stream, false);
            assert_ok(result.status);
            assert_int_equal(result.report.frames_lost, changed);
            free(result.output.bytes);
        }
        free(data.bytes);
        free(stream.bytes);
    }
}

typedef enum { FLOW_CONTROL, LF_TO_CRLF, STRIP_CR_NUL, DOUBLE_FF, OVERRUN, FIRST_BYTE, KINDS } Kind;

static Buffer mangle(Buffer stream, Kind kind) {
    Buffer out = {.bytes = must_alloc(stream.size, 2)};
    for (size_t i = 0; i < stream.size; i++) {
        uint8_t byte = stream.bytes[i];
        const bool drops[KINDS] = {[FLOW_CONTROL] = byte == 0x11 || byte == 0x13,
                                   [STRIP_CR_NUL] = byte == '\r' || byte == 0,
                                   [OVERRUN] = i % 1000 < 8,
                                   [FIRST_BYTE] = i == 0};
        if ((kind == LF_TO_CRLF && byte == '\n') || (kind == DOUBLE_FF && byte == 0xFF))
            out.bytes[out.size++] = kind == LF_TO_CRLF ? '\r' : 0xFF;
        if (!drops[kind])
            out.bytes[out.size++] = byte;
    }
    return out;
}

TEST(what_real_links_do_to_any_content) {
    static const size_t sizes[] = {0, 100, 30000, 1800000};
    static const int fills[] = {0, '\n', 0x11, 0xFF, -1};
    Buffer noise = random_bytes(70000, 2), prompt = buffer_of("\r\nlogin: ", 9);
    EACH(size, sizes) {
        EACH(fill, fills) {
            Buffer data = random_bytes(*size, 3);
            if (*fill >= 0)
                memset(data.bytes, *fill, data.size);
            Buffer stream = protect(data, 0, 0);
            for (Kind kind = 0; kind < KINDS; kind++)
                assert_recovers(mangle(stream, kind), data);
            assert_recovers(JOIN(ALL(noise), ALL(prompt), ALL(stream), ALL(prompt)), data);
            free(data.bytes);
            free(stream.bytes);
        }
    }
    free(noise.bytes);
    free(prompt.bytes);
}

TEST(a_chunk_sent_twice) {
    static const size_t sizes[][2] = {{100, 0}, {30000, 0}, {30000, 4000}, {1800000, 0}};
    Random random = {4};
    EACH(size, sizes) {
        Buffer data = random_bytes((*size)[0], 5);
        data.step = (*size)[1];
        Buffer stream = protect(data, 0, 0);
        for (size_t round = 0; round < rounds(data.size > MIB ? 9 : 300); round++) {
            size_t length = 1 + random_below(&random, stream.size * 7 / 10);
            size_t from = round % 3   ? random_below(&random, stream.size - length)
                          : round % 2 ? 0
                                      : stream.size - length;
            assert_recovers(JOIN({stream, 0, from + length}, {stream, from, SIZE_MAX}), data);
        }
        free(data.bytes);
        free(stream.bytes);
    }
}

TEST(sizes_and_any_one_burst) {
    static const double limits[] = {1.07, 1.07, 1.17, 1.3, 1.55, 2.6, 4.1, 9};
    Buffer data = random_bytes(4 * MIB, 6), junk = random_bytes(USUAL_BURST, 7);
    Buffer zeros = {must_alloc(USUAL_BURST, 1), .size = USUAL_BURST};
    Random random = {8};
    for (size_t i = 0; i < COUNT_OF(losses); i++) {
        Buffer stream = protect(data, losses[i], 0);
        assert_true((double)stream.size <= limits[i] * (double)data.size);
        size_t last = stream.size - USUAL_BURST;
        const size_t places[] = {0, last, last - 40000, random_below(&random, last)};
        for (size_t p = 0; p < COUNT_OF(places); p++) {
            const Stretch fillers[] = {
                {junk, 0, 0}, ALL(junk), ALL(zeros), {stream, MIB, MIB + USUAL_BURST}};
            for (size_t f = 0; f < COUNT_OF(fillers); f++)
                if (losses[i] <= 0.01 || f == (p + i) % 3) /* the high rates are slow */
                    assert_recovers(JOIN({stream, 0, places[p]}, fillers[f],
                                         {stream, places[p] + USUAL_BURST, SIZE_MAX}),
                                    data);
        }
        free(stream.bytes);
    }
    data.size = 100;
    Buffer small = protect(data, 0, 0);
    assert_true(small.size < 1024);
    free(small.bytes);
    free(data.bytes);
    free(junk.bytes);
    free(zeros.bytes);
}

/* The shortest group that a file of 4 MiB or more can have, at rates between the usual ones. */
TEST(every_rate_plans_for_a_burst) {
    for (int step = 0; step <= 200; step++) {
        Planner planner = isd_planner((Protection){.loss = 1e-5 * pow(20000, step / 200.0)});
        Shape shape = isd_plan_group(&planner, min_u64((planner.capacity + 1) / 2, 4 * MIB));
        assert_true((shape.frames - shape.data_frames - 2) * (shape.width + TAG_BYTES) >
                    USUAL_BURST);
        assert_true(isd_plan_group(&planner, planner.capacity).frames <= MAX_FRAMES);
    }
}

TEST(false_frames_are_found) {
    Buffer data = random_bytes(500000, 9), stream = protect(data, 0, 0);
    for (size_t count = 1; count <= 100; count *= 10) {
        Buffer forged = JOIN(ALL(stream));
        for (size_t i = 0; i < count; i++) {
            /* A frame's first byte enters each byte of the checksum as it is. */
            uint8_t *frame = forged.bytes + 19 * (i * 379);
            frame[0] ^= 0x55, frame[16] ^= 0x55, frame[17] ^= 0x55, frame[18] ^= 0x55;
        }
        Recovery result = recover(forged, false);
        assert_int_equal(result.report.frames_lost, 0); /* so the scanner did take them */
        free(result.output.bytes);
        assert_recovers(forged, data);
    }
    free(data.bytes);
    free(stream.bytes);
}

static double chance_of_fewer(size_t needed, size_t sent, double survival) {
    double term = pow(1 - survival, (double)sent), sum = 0;
    for (size_t i = 0; i < needed; i++) {
        sum += term;
        term *= (double)(sent - i) / (double)(i + 1) * survival / (1 - survival);
    }
    return sum;
}

/* Past the stated rate failures can be counted, and they must be the binomial tail that the planner
 * assumes. Changed bytes fit that model exactly. */
TEST(failures_follow_the_calculation) {
    static const double cases[][3] = {
        {0.01, 2000, 0.028}, {0.01, 2000, 0.032}, {0.01, 2000, 0.024}, {0.2, 400, 0.255}};
    EACH(c, cases) {
        Planner planner = isd_planner((Protection){.loss = (*c)[0]});
        Buffer data = random_bytes((size_t)(*c)[1], 10), stream = protect(data, (*c)[0], 1);
        Shape shape = isd_plan_group(&planner, data.size);
        double survival = pow(1 - (*c)[2], (double)(shape.width + TAG_BYTES));
        double expected = chance_of_fewer(shape.data_frames, shape.frames, survival), failures = 0;
        size_t trials = rounds(1000);
        for (size_t trial = 0; trial < trials; trial++) {
            Buffer damaged = damage(stream, mix_of((*c)[2], 2, trial));
            Recovery result = recover(damaged, false);
            failures += result.status != INSDEL_OK;
            assert_int_equal(result.output.size, result.status == INSDEL_OK ? data.size : 0);
            free(damaged.bytes);
            free(result.output.bytes);
        }
        double rate = failures / (double)trials;
        print_message("--loss %g, %zu bytes, damage %g: calculated %.4f, counted %.4f of %zu\n",
                      (*c)[0], data.size, (*c)[2], expected, rate, trials);
        assert_true(fabs(rate - expected) <
                    4 * sqrt(expected * (1 - expected) / (double)trials) + 0.01);

        size_t sent = isd_frames_to_send(shape.data_frames, survival, 1e-12);
        assert_true(chance_of_fewer(shape.data_frames, min_u64(sent, 3000), survival) <= 1e-12);
        free(data.bytes);
        free(stream.bytes);
    }
}

RUN_TESTS(CASE(random_damage_at_the_stated_rate), CASE(kernels_and_threads_agree),
          CASE(a_changed_byte_costs_one_frame), CASE(what_real_links_do_to_any_content),
          CASE(a_chunk_sent_twice), CASE(sizes_and_any_one_burst),
          CASE(every_rate_plans_for_a_burst), CASE(false_frames_are_found),
          CASE(failures_follow_the_calculation))
