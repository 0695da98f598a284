#include "cli.h"

static void encode_messages(const insdel_code *code, Input *input) {
    uint64_t k = insdel_code_describe(code)->spec.k;
    const uint64_t *message;
    size_t length;
    start_words(input, code, 0);
    while (next_word(input, &message, &length)) {
        if (length != k)
            die("%s: line %" PRIu64 ", column 1: a message has %" PRIu64 " symbols, not %zu%s",
                input->name, current_line(input), k, length, column_hint(length));
        print_codeword(code, message);
        write_output(NULL, "\n", 1);
    }
}

static Exit run(void) {
    insdel_code *code = named_code();
    require_printable(code);
    Input input = open_input(file_operand(0));
    open_output_for(&input, true);
    if (option("bytes"))
        encode_bytes(code, &input);
    else
        encode_messages(code, &input);
    close_input(&input);
    insdel_code_free(code);
    return EXIT_DONE;
}

static const Option options[] = {
    {"bytes", 0, NULL, "encode any file, with its length and digests"},
    {0},
};

const Command encode_command = {
    .name = "encode",
    .operands = "CODE [OPTIONS] [FILE]",
    .summary = "Turn messages, one a line, into codewords.",
    .examples = "  echo 0 1 | insdel encode -q 7 -n 6\n"
                "  insdel encode -n 16 --bytes README.md -o words.txt\n",
    .options = {code_options, options, output_options},
    .max_files = 1,
    .run = run,
};
