#include "cli.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <sys/stat.h>
#include <unistd.h>

const Option output_options[] = {
    {"output", 'o', "FILE", "write to FILE, which appears only when it is whole"},
    {0},
};

static struct {
    FILE *file; /* NULL for standard output */
    const char *name;
    char target[PATH_MAX], temporary[PATH_MAX + 16];
    bool may_replace, replaces;
} output;

static volatile sig_atomic_t has_temporary;

static FILE *stream(void) { return output.file ? output.file : stdout; }

static _Noreturn void fail(void) {
    die("%s: %s", output.name ? output.name : "standard output", strerror(errno));
}

static _Noreturn void refuse_to_replace(void) {
    die("%s exists; --force replaces it", output.name);
}

void end_by_signal(int signal_number) {
    if (has_temporary)
        unlink(output.temporary);
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

void remove_output_on_signals(void) {
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXCPU};
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++)
        if (signal(endings[i], end_by_signal) == SIG_IGN)
            signal(endings[i], SIG_IGN); /* as under nohup */
    signal(SIGXFSZ, SIG_IGN);            /* the write fails instead, and we say why */
}

/* Beside the target, so that a rename can put it in place. */
static int create_temporary(mode_t mode) {
    const char *slash = strrchr(output.target, '/');
    snprintf(output.temporary, sizeof output.temporary, "%.*s.insdel-XXXXXX",
             slash ? (int)(slash + 1 - output.target) : 0, output.target);
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    int descriptor = mkstemp(output.temporary);
    has_temporary = descriptor >= 0;
    sigprocmask(SIG_SETMASK, &before, NULL);
    if (descriptor >= 0)
        fchmod(descriptor, mode); /* some file systems have no modes, which is no failure */
    return descriptor;
}

static bool is_standard_output(const struct stat *file) {
    struct stat standard;
    return fstat(STDOUT_FILENO, &standard) == 0 && standard.st_dev == file->st_dev &&
           standard.st_ino == file->st_ino;
}

void open_output(const char *path, bool may_replace) {
    struct stat existing;
    bool exists = path && stat(path, &existing) == 0;
    if (!path || strcmp(path, "-") == 0 || (exists && is_standard_output(&existing)))
        return;
    output.name = path;
    output.may_replace = may_replace;
    output.replaces = exists && S_ISREG(existing.st_mode);
    if (output.replaces && !may_replace)
        refuse_to_replace();
    int descriptor;
    if (exists && !output.replaces) {
        descriptor = open(path, O_WRONLY | O_NOCTTY); /* a device or a pipe */
    } else {
        if (!realpath(path, output.target)) { /* which writes through a symbolic link */
            if (errno != ENOENT || !*path)
                fail();
            snprintf(output.target, sizeof output.target, "%s", path);
        }
        mode_t mask = umask(0);
        umask(mask);
        descriptor = create_temporary(exists ? existing.st_mode & 0777 : 0666 & ~mask);
    }
    output.file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (!output.file)
        fail();
}

bool output_would_replace(void) { return output.replaces; }

bool output_is_screen(void) { return !output.file && isatty(STDOUT_FILENO); }

int write_output(void *unused, const void *bytes, size_t size) {
    (void)unused;
    if (size && fwrite(bytes, 1, size, stream()) != size)
        fail();
    return 0;
}

void print(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int count = vfprintf(stream(), format, arguments);
    va_end(arguments);
    if (count < 0)
        fail();
}

void flush_output(void) {
    if (fflush(stream()) != 0 || ferror(stream()))
        fail();
}

/* link, unlike rename, fails if the name was taken while we ran. Not every file system has it. */
static void put_in_place(void) {
    if (!output.may_replace && link(output.temporary, output.target) == 0)
        return;
    if (!output.may_replace && errno == EEXIST)
        refuse_to_replace();
    if (rename(output.temporary, output.target) != 0)
        fail();
    has_temporary = false;
}

void finish_output(void) {
    flush_output();
    FILE *file = output.file;
    if (!file)
        return;
    output.file = NULL;
    if (fclose(file) != 0)
        fail();
    if (has_temporary)
        put_in_place();
    discard_output();
}

void discard_output(void) {
    if (output.file)
        fclose(output.file);
    if (has_temporary)
        unlink(output.temporary);
    has_temporary = false;
    output.file = NULL;
    output.name = NULL;
    output.replaces = false;
}
