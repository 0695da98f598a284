#include "cli.h"

static double flush_seconds(void) {
    const char *text = option("flush");
    char *end = NULL;
    double seconds = text ? strtod(text, &end) : 0;
    if (text && (end == text || *end || !(seconds > 0)))
        die("--flush: '%s' is not a positive number of seconds", text);
    return seconds;
}

static Exit run(void) {
    insdel_protect_options options = {.threads = threads_option()};
    if (option("loss") && (options.loss = parse_rate("loss", option("loss"))) == 0)
        die("the loss must be from 0.001%% to 20%%, not 0%%");
    Flushing flushing = {.seconds = flush_seconds()};
    insdel_stream *stream;
    insdel_error error;
    check(insdel_protect_new(&stream, &options, write_output, NULL, &error), &error, NULL);
    Input input = open_input(file_operand(0));
    open_output_for(&input, option("force"));
    if (output_is_screen() && !option("force"))
        die("a protected stream is binary, so it is not written to a terminal; use -o FILE, a pipe "
            "or --force");
    check(pump(stream, &input, flushing, &error), &error, NULL);
    insdel_stream_free(stream);
    close_input(&input);
    return EXIT_DONE;
}

static const Option options[] = {
    {"loss", 0, "RATE", "bytes that may be lost, added or changed: 0.001% to 20% (default 1%)"},
    {"flush", 0, "SECONDS", "hold no input longer than this, for slow live links"},
    {0},
};

const Command protect_command = {
    .name = "protect",
    .operands = "[OPTIONS] [FILE]",
    .summary = "Make a file or stream survive lost, added and changed bytes.",
    .examples = "  insdel protect README.md -o readme.insdel\n"
                "  tar c docs | insdel protect --loss 5% > docs.tar.insdel\n",
    .options = {options, output_options, stream_options},
    .max_files = 1,
    .run = run,
};
