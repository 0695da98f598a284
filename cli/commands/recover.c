#include "recovery.h"

/* Long enough not to disturb a fast pipe, and short enough to feel at once. */
#define IDLE_SECONDS 0.05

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
                                      .on_loss = note_loss,
                                      .context = &losses};
    Input input = open_input(file_operand(0));
    open_output_for(&input, option("force"));
    insdel_write_fn write = option("test")                           ? discard
                            : output_is_screen() && !option("force") ? write_text
                                                                     : write_output;
    insdel_stream *stream;
    insdel_error error;
    check(insdel_recover_new(&stream, &options, write, NULL, &error), &error, NULL);
    insdel_status status = pump(stream, &input, (Flushing){IDLE_SECONDS, true}, &error);
    if (status != INSDEL_DATA_LOST)
        check(status, &error, input.name);
    bool keeps = status == INSDEL_OK || (options.keep_going && !spare_input(&input));
    if (keeps)
        finish_output();
    else
        discard_output();
    if (status != INSDEL_OK) {
        say("%s", error.message);
        advise(&losses);
        if (!options.keep_going && !option("test"))
            say("--keep-going writes what survived, with zeros for what is lost");
    }
    if (keeps && !option("quiet") && insdel_stream_describe(stream)->frames)
        say_closing_line(option("test")        ? "checked"
                         : status == INSDEL_OK ? "recovered"
                                               : "wrote",
                         insdel_stream_describe(stream));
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
