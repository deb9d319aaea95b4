#include "author/check.h"

#include "author/symbols.h"
#include "author/trial.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "driver/loader.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    /* A loop is caught by its processor time, which is the same however busy the machine is. */
    LIMIT_CPU_SECONDS = 5,
    LIMIT_SECONDS = 60,
};

/* What one check is given, and what it finds. */
struct subject {
    const char *path;
    const struct settings *settings;
    const struct plugin *plugin;
    enum bench_line line;
    struct buffer remark;
};

struct check {
    const char *name;
    bool (*run)(struct subject *subject, struct error *error);
    enum bench_line line;
    bool is_basic; /* when it fails, the later ones would only say the same */
};

/* In memory that the child shares. */
struct finding {
    bool is_complete;
    struct error error; /* with ERROR_NONE, its message is a remark */
};

static bool describe_version(struct subject *subject, struct error *error)
{
    const bop_plugin *table = &subject->plugin->table;

    (void)error;
    buffer_print(&subject->remark, "%s %s, for ABI version %u.%u, has the required callbacks",
                 table->name, text_or_empty(table->version), table->major, table->minor);
    return true;
}

static bool check_help(const char *help, const char *what, const char *name, struct error *error)
{
    return text_or_empty(help)[0] != '\0' ||
           error_set(error, ERROR_FAILED, "the %s \"%s\" has no help for operators", what, name);
}

static bool check_fields_help(bop_fields fields, const char *what, struct error *error)
{
    for (uint32_t i = 0; i < fields.count; i++) {
        if (!check_help(fields.items[i].help, what, fields.items[i].name, error)) {
            return false;
        }
    }
    return true;
}

static bool check_declarations(struct subject *subject, struct error *error)
{
    const bop_plugin *table = &subject->plugin->table;

    if (table->summary == NULL || table->version == NULL) {
        return error_set(error, ERROR_FAILED, "its descriptor needs a `summary` and a `version`");
    }
    for (uint32_t i = 0; i < table->actions.count; i++) {
        const bop_action *action = &table->actions.items[i];

        if (!check_help(action->help, "action", action->name, error) ||
            !check_fields_help(action->arguments, "argument", error)) {
            return false;
        }
    }

    buffer_print(&subject->remark, "settings: %u, actions: %u", table->settings.count,
                 table->actions.count);
    return check_fields_help(table->settings, "setting", error);
}

static bool check_exports(struct subject *subject, struct error *error)
{
    buffer_append_text(&subject->remark, "only " BOP_ENTRY_SYMBOL);
    return symbols_check_exports(subject->path, error);
}

static bool check_imports(struct subject *subject, struct error *error)
{
    buffer_append_text(&subject->remark, "nothing that blocks");
    return symbols_check_imports(subject->path, subject->plugin->transport.size > 0, error);
}

static bool check_on_line(struct subject *subject, struct error *error)
{
    return trial_run(subject->plugin, subject->settings, subject->line, &subject->remark, error);
}

static const struct check CHECKS[] = {
    {"loading", describe_version, BENCH_CLEAN, true},
    {"declarations", check_declarations, BENCH_CLEAN, false},
    {"exports", check_exports, BENCH_CLEAN, false},
    {"imports", check_imports, BENCH_CLEAN, false},
    {"commands", check_on_line, BENCH_CLEAN, true},
    {"split input", check_on_line, BENCH_BYTE_BY_BYTE, false},
    {"junk", check_on_line, BENCH_NOISY, false},
    {"link loss", check_on_line, BENCH_BRITTLE, false},
    {"time-outs", check_on_line, BENCH_LOSSY, false},
};

__attribute__((noreturn)) static void run_in_child(const struct check *check,
                                                   struct subject subject, struct finding *finding)
{
    (void)setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    (void)setrlimit(RLIMIT_CPU, &(struct rlimit){LIMIT_CPU_SECONDS, LIMIT_CPU_SECONDS + 1});
    (void)signal(SIGALRM, SIG_DFL);
    alarm(LIMIT_SECONDS);

    subject.plugin = loader_open_file(subject.path, &finding->error);
    subject.line = check->line;
    if (subject.plugin != NULL && check->run(&subject, &finding->error)) {
        error_write(&finding->error, ERROR_NONE, "%s", buffer_text(&subject.remark));
    }

    finding->is_complete = true;
    _exit(EXIT_SUCCESS);
}

static void explain_end(int status, struct error *error)
{
    const int cause = WIFSIGNALED(status) ? WTERMSIG(status) : 0;

    if (cause == SIGXCPU || cause == SIGALRM || cause == SIGKILL) {
        error_write(error, ERROR_FAILED, "it hangs: a callback loops or blocks, and never returns");
    } else if (cause != 0) {
        error_write(error, ERROR_FAILED, "it crashed (%s)", strsignal(cause));
    } else {
        error_write(error, ERROR_FAILED, "it crashed, or ended the process with status %d",
                    WEXITSTATUS(status));
    }
}

static bool run_check(const struct check *check, const struct subject *subject,
                      struct finding *finding)
{
    int status = 0;

    *finding = (struct finding){0};
    (void)fflush(NULL);

    const pid_t child = fork();

    if (child == 0) {
        run_in_child(check, *subject, finding);
    }
    if (child < 0 || waitpid(child, &status, 0) < 0) {
        error_write(&finding->error, ERROR_FAILED, "cannot run the check: %s", strerror(errno));
    } else if (!finding->is_complete) {
        explain_end(status, &finding->error);
    }

    printf("%-6s  %-12s  %.*s\n", finding->error.code == ERROR_NONE ? "ok" : "FAILED", check->name,
           ERROR_MESSAGE_SIZE, finding->error.message);
    return finding->error.code == ERROR_NONE;
}

static bool run_checks(const struct subject *subject, struct error *error)
{
    struct finding *finding =
        mmap(NULL, sizeof *finding, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    struct buffer failed = {0};

    if (finding == MAP_FAILED) {
        return error_set(error, ERROR_FAILED, "cannot run the checks: %s", strerror(errno));
    }

    for (const struct check *check = CHECKS; check < CHECKS + ARRAY_COUNT(CHECKS); check++) {
        if (run_check(check, subject, finding)) {
            continue;
        }

        buffer_separate(&failed, ", ");
        buffer_append_text(&failed, check->name);
        if (check->is_basic) {
            break;
        }
    }
    munmap(finding, sizeof *finding);
    (void)fflush(stdout);

    const bool has_passed = failed.length == 0 || error_set(error, ERROR_FAILED, "%s failed: %s",
                                                            subject->path, failed.data);

    buffer_free(&failed);
    return has_passed;
}

static bool read_settings(char *const *words, size_t count, struct settings *settings,
                          struct error *error)
{
    for (size_t i = 0; i < count; i++) {
        const char *equals = strchr(words[i], '=');

        if (equals == NULL) {
            return error_set(error, ERROR_WRONG, "\"%s\" is no setting; write KEY=VALUE", words[i]);
        }

        char *key = text_copy_part(words[i], (size_t)(equals - words[i]));

        settings_add(settings, key, equals + 1, 0);
        free(key);
    }
    return true;
}

/* A plugin's name serves as well as its file. */
static char *find_file(const char *path, struct error *error)
{
    if (file_exists(path)) {
        return text_copy(path);
    }
    if (text_is_name(path)) {
        return loader_find(path, error);
    }

    error_write(error, ERROR_WRONG, "there is no file %s; give the plugin's .so file", path);
    return NULL;
}

bool check_plugin(const char *path, char *const *words, size_t count, struct error *error)
{
    struct settings settings = {0};
    char *file = find_file(path, error);
    const bool has_passed =
        file != NULL && read_settings(words, count, &settings, error) &&
        run_checks(&(struct subject){.path = file, .settings = &settings}, error);

    settings_free(&settings);
    free(file);
    return has_passed;
}
