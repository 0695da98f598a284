/* simulate --plot. gnuplot sees only our own words and numbers: it writes to a pipe, so not even
 * the file's name reaches it. */
#include "table.h"

#include <math.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

/* Copies gnuplot's output to ours. False if it could not run or failed. */
static bool run_gnuplot(FILE *script) {
    int ends[2];
    if (fflush(script) != 0 || fseek(script, 0, SEEK_SET) != 0 || pipe(ends) != 0)
        return false;
    signal(SIGCHLD, SIG_DFL); /* if it is ignored, waitpid gets no status */
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(script), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    pid_t child;
    char name[] = "gnuplot", no_startup_files[] = "-d";
    bool started = posix_spawnp(&child, name, &actions, NULL,
                                (char *[]){name, no_startup_files, NULL}, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    Input from_gnuplot = {.descriptor = ends[0], .name = name};
    char bytes[4096];
    for (size_t count; (count = read_fully(&from_gnuplot, bytes, sizeof bytes));)
        write_output(NULL, bytes, count);
    close_input(&from_gnuplot);
    int status = 1;
    return started && waitpid(child, &status, 0) == child && status == 0;
}

static FILE *new_script(void) {
    FILE *script = tmpfile();
    if (!script)
        die("--plot could not make a temporary file");
    return script;
}

void require_gnuplot(void) {
    FILE *empty = new_script();
    if (!run_gnuplot(empty))
        die("--plot needs gnuplot on the PATH (Debian's gnuplot-nox)");
    fclose(empty);
}

/* The kind of error with the most different rates. */
static int swept_kind(const Table *table) {
    size_t distinct[RATE_KINDS] = {0};
    int best = DELETE;
    for (int kind = 0; kind < RATE_KINDS; kind++) {
        for (size_t i = 0, first = 0; i < table->count; i++, first = 0) {
            while (table->rows[first].rates[kind] != table->rows[i].rates[kind])
                first++;
            distinct[kind] += first == i;
        }
        best = distinct[kind] > distinct[best] ? kind : best;
    }
    return best;
}

static bool same_curve(const Row *a, const Row *b, int swept) {
    for (int kind = 0; kind < RATE_KINDS; kind++)
        if (kind != swept && a->rates[kind] != b->rates[kind])
            return false;
    return true;
}

static uint64_t outcome_count(const Row *row, int outcome) {
    return outcome == 0 ? row->tally.failed : outcome == 1 ? row->tally.wrong : row->tally.gave_up;
}

/* Writes the data of the curve that starts at row `first`. False if it has no events. */
static bool write_curve(FILE *script, const Table *table, size_t first, int swept, int outcome) {
    bool any = false;
    fprintf(script, "$curve%zu_%d << END\n", first, outcome);
    for (const Row *row = table->rows + first; row < table->rows + table->count; row++) {
        uint64_t count = outcome_count(row, outcome);
        if (!count || !same_curve(row, table->rows + first, swept))
            continue; /* zero has no place on a logarithmic axis */
        double low, high;
        insdel_confidence(&low, &high, count, row->tally.trials);
        fprintf(script, "%.12g %g %g %g\n", row->rates[swept],
                (double)count / (double)row->tally.trials, low, high);
        any = true;
    }
    fputs("END\n", script);
    return any;
}

static void write_title(FILE *script, const Row *row, int swept, int outcome) {
    static const char *const outcomes[] = {"failed", "wrong", "gave up"};
    fprintf(script, " title '%s", outcomes[outcome]);
    for (int kind = 0; kind < RATE_KINDS; kind++)
        if (kind != swept && row->rates[kind] > 0)
            fprintf(script, ", %s %g", rate_names[kind], row->rates[kind]);
    fputc('\'', script);
}

static void write_script(FILE *script, const Table *table) {
    int swept = swept_kind(table);
    double least = 1, most = 0, trials = 1;
    bool *drawn = allocate(3 * table->count, sizeof *drawn), any = false;
    for (size_t i = 0, first = 0; i < table->count; i++, first = 0) {
        least = fmin(least, table->rows[i].rates[swept]);
        most = fmax(most, table->rows[i].rates[swept]);
        trials = fmax(trials, (double)table->rows[i].tally.trials);
        while (!same_curve(&table->rows[first], &table->rows[i], swept))
            first++;
        for (int outcome = 0; first == i && outcome < 3; outcome++)
            any |= drawn[3 * i + outcome] = write_curve(script, table, i, swept, outcome);
    }
    double margin = most > least ? (most - least) / 25 : 0.01;
    fprintf(script,
            "set terminal svg size 720,480 background 'white' noenhanced\n"
            "set xlabel '%s rate'\nset ylabel 'share of trials, with 95%% intervals'\n"
            "set logscale y\nset format y '%%g'\nset grid\nset key right bottom\n"
            "plot [%g:%g] [%g:1.2] NaN title '%s'",
            rate_names[swept], least - margin, most + margin, 0.1 / trials,
            any ? "" : "no trial failed");
    for (size_t i = 0; i < 3 * table->count; i++)
        if (drawn[i]) {
            fprintf(script, ", $curve%zu_%zu with yerrorlines", i / 3, i % 3);
            write_title(script, &table->rows[i / 3], swept, (int)(i % 3));
        }
    fputc('\n', script);
    free(drawn);
}

void write_plot(const char *path, const Table *table) {
    FILE *script = new_script();
    write_script(script, table);
    open_output(path, true);
    if (!run_gnuplot(script))
        die("gnuplot could not draw %s", path);
    fclose(script);
    finish_output();
}
