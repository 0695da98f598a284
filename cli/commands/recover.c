#include "cli.h"

#include <math.h>

#define LOSSES_SHOWN 100
#define MOST_LOSS 0.2

/* Long enough not to disturb a fast pipe, and short enough to feel at once. */
#define IDLE_SECONDS 0.05

typedef struct {
    uint64_t count;
    double worst_damage;
} Losses;

static void show_loss(void *context, const insdel_loss *loss) {
    Losses *losses = context;
    losses->worst_damage = fmax(losses->worst_damage, loss->damage);
    if (losses->count++ >= LOSSES_SHOWN)
        return;
    const char *cause = loss->cause == INSDEL_LOSS_DAMAGED   ? "too much damage"
                        : loss->cause == INSDEL_LOSS_FOREIGN ? "data of another stream stands there"
                        : loss->open_ended                   ? "the stream is cut off"
                                                             : "missing or out of order";
    if (loss->open_ended)
        say("lost bytes %" PRIu64 " to the end of the stream: %s", loss->offset, cause);
    else if (loss->length)
        say("lost bytes %" PRIu64 " to %" PRIu64 ": %s", loss->offset,
            loss->offset + loss->length - 1, cause);
    else
        say("left out data of another stream, before byte %" PRIu64, loss->offset);
}

static void advise(const Losses *losses) {
    double damage = losses->worst_damage;
    if (losses->count > LOSSES_SHOWN)
        say("and %" PRIu64 " more ranges", losses->count - LOSSES_SHOWN);
    if (damage == 0)
        say("a higher --loss helps with scattered damage, not with long missing stretches: send "
            "the stream again");
    else if (damage < MOST_LOSS)
        say("about %.2g%% of the bytes there were hit: protect with --loss %.2g%% or more",
            100 * damage, 100 * fmin(1.5 * damage, MOST_LOSS));
    else
        say("about %.2g%% of the bytes there were hit, and --loss goes up to 20%%", 100 * damage);
    if (!option("keep-going") && !option("test"))
        say("--keep-going writes what survived, with zeros for what is lost");
}

static void close_report(const insdel_stream_report *report, bool whole) {
    char size[SIZE_TEXT], damage[96] = "no damage", skipped[64] = "";
    if (report->bytes_skipped)
        snprintf(skipped, sizeof skipped, "; skipped %s with no frames",
                 size_text(size, report->bytes_skipped));
    if (report->frames_lost)
        snprintf(damage, sizeof damage,
                 "damage about %.2g%% of bytes (%" PRIu64 " of %" PRIu64 " frames)",
                 100 * report->damage, report->frames_lost, report->frames);
    say("%s %s%s; %s%s; margin left %.0f%%",
        option("test") ? "checked"
        : whole        ? "recovered"
                       : "wrote",
        size_text(size, report->bytes_out), whole ? "" : " with losses", damage, skipped,
        floor(100 * report->margin));
}

static int discard(void *context, const void *bytes, size_t size) {
    (void)context, (void)bytes, (void)size;
    return 0;
}

/* Text may go to a terminal. Other control characters could upset it. */
static int write_text(void *context, const void *bytes, size_t size) {
    for (const unsigned char *c = bytes; c < (const unsigned char *)bytes + size; c++)
        if (*c < ' ' && !(*c >= '\t' && *c <= '\r'))
            die("the data is binary, so it is not written to a terminal; use -o FILE, a pipe or "
                "--force");
    return write_output(context, bytes, size);
}

static Exit run(void) {
    forbid_together("test", "output");
    Losses losses = {0};
    insdel_recover_options options = {.keep_going = option("keep-going"),
                                      .threads = threads_option(),
                                      .on_loss = show_loss,
                                      .context = &losses};
    Input input = open_input(file_operand(0));
    open_output(option("output"), option("force"));
    insdel_write_fn write = option("test")                           ? discard
                            : output_is_screen() && !option("force") ? write_text
                                                                     : write_output;
    insdel_stream *stream;
    insdel_error error;
    check(insdel_recover_new(&stream, &options, write, NULL, &error), &error, NULL);
    insdel_status status = pump(stream, &input, (Flushing){IDLE_SECONDS, true}, &error);
    if (status != INSDEL_DATA_LOST)
        check(status, &error, input.name);
    bool keeps = status == INSDEL_OK || options.keep_going;
    if (keeps)
        finish_output();
    else
        discard_output();
    if (status != INSDEL_OK) {
        say("%s", error.message);
        advise(&losses);
    }
    if (keeps && !option("quiet") && insdel_stream_describe(stream)->frames)
        close_report(insdel_stream_describe(stream), status == INSDEL_OK);
    insdel_stream_free(stream);
    close_input(&input);
    return exit_for(status);
}

static const Option options[] = {
    {"keep-going", 'k', NULL, "write what survived at its true offsets, with zeros between"},
    {"test", 't', NULL, "check the stream and write nothing"},
    {0},
};

const Command recover_command = {
    .name = "recover",
    .operands = "[OPTIONS] [FILE]",
    .summary = "Restore the original from a damaged protected stream.",
    .examples = "  insdel protect README.md | tr -d '\\021\\023' | insdel recover -o restored.md\n"
                "  insdel protect README.md | insdel recover --test\n",
    .options = {options, output_options, stream_options},
    .max_files = 1,
    .run = run,
};
