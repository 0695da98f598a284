/* What is particular to format 1. */
#include "stream_support.h"

#include "stream/frames/planner.h"

#include <math.h>

static const double losses[] = {1e-5, 1e-4, 1e-3, 0.003, 0.01, 0.05, 0.1, 0.2};

/* Parity would hide a scanner that drops good frames, so count them. The gaps grow, to end clean
 * stretches of every length. */
TEST(a_changed_byte_costs_one_frame) {
    EACH(loss, losses) {
        Buffer data = random_bytes(60001, 2), stream = protect_in(1, data, *loss);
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
    Buffer data = random_bytes(500000, 9), stream = protect_in(1, data, 0);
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
        Buffer data = random_bytes((size_t)(*c)[1], 10), stream = protect_in(1, data, (*c)[0]);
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

/* Sixty frames with a good digest and tags, whatever the header claims. */
static Buffer forge(Header header, GroupId id) {
    const Kernel *kernel;
    assert_ok(isd_kernel_choose(&kernel, NULL));
    uint8_t rows[1024] = {0};
    Buffer wire = {must_alloc((size_t)60 * 19, 1), .size = (size_t)60 * 19};
    isd_seal_frames_group(rows, &header, 61);
    kernel->scramble(rows, rows, sizeof rows, id);
    isd_write_frames(wire.bytes, kernel, id, rows, 60);
    return wire;
}

TEST(forged_fields_are_bounded) {
    GroupId id = group_id(1, 0, 60, 16);
    Header honest = {.is_last = true, .length = 10}, far = honest;
    assert_fails(forge(honest, id), INSDEL_OK, 10);
    assert_fails(forge(honest, id ^ 3 << 22), INSDEL_NOT_A_STREAM, 0);
    assert_fails(forge(honest, group_id(1, 0, 0, 16)), INSDEL_DATA_LOST, 0);
    assert_fails(forge(honest, group_id(1, 0, 65535, 16)), INSDEL_DATA_LOST, 0);
    assert_fails(forge((Header){.is_last = true, .length = 913}, id), INSDEL_DATA_LOST, 0);
    Buffer noise = random_bytes(2000, 1);
    const uint64_t offsets[] = {64 * MIB + 16 * noise.size, UINT64_C(1) << 62};
    EACH(offset, offsets) { /* the longest gap that this much input can fill; no offset at all */
        far.offset = *offset;
        Buffer group = forge(far, id), input = JOIN(ALL(noise), ALL(group));
        Recovery filled = recover(input, true);
        assert_mentions(filled.error, "could not be recovered");
        assert_int_equal(filled.output.size, offset == offsets ? *offset + 10 : 0);
        free(filled.output.bytes);
        free(group.bytes);
        free(input.bytes);
    }
    free(noise.bytes);
    far.offset = UINT64_C(1) << 60;
    Buffer stream = forge(far, id);
    Recovery result = recover(stream, true);
    assert_int_equal(result.status, INSDEL_DATA_LOST);
    assert_int_equal(result.output.size, 0);
    assert_mentions(result.error, "too long to fill");
    free(result.output.bytes);
    free(stream.bytes);
}

RUN_TESTS(CASE(a_changed_byte_costs_one_frame), CASE(every_rate_plans_for_a_burst),
          CASE(false_frames_are_found), CASE(failures_follow_the_calculation),
          CASE(forged_fields_are_bounded))
