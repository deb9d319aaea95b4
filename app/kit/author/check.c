#include "author/check.h"

#include "author/command_check.h"
#include "author/symbols.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "driver/loader.h"

#include <stdio.h>
#include <string.h>

/* What one check is given, and what it finds. */
struct subject {
    const char *path;
    const struct settings *settings;
    const struct check *check;

    const struct plugin *plugin;
    struct last_call *last_call;
    struct buffer remark;
    struct error warning;
};

struct check {
    const char *name;
    bool (*run)(struct subject *subject, struct error *error);
    enum line_quality line;
    bool is_basic; /* when it fails, the later ones would only say the same */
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
    return symbols_check_imports(subject->path, subject->plugin->transport.size > 0,
                                 &subject->warning, error);
}

static bool check_on_line(struct subject *subject, struct error *error)
{
    struct simulation *simulation = memory_allocate(1, sizeof *simulation);

    simulation->line = subject->check->line;
    simulation->last_call = subject->last_call;
    command_check_run(simulation, subject->plugin, subject->settings);

    buffer_print(&subject->remark, "%u commands ended once each, %u of them carried out",
                 simulation->commands, simulation->succeeded);
    if (subject->plugin->simulator.size == 0) {
        buffer_append_text(&subject->remark, "; it has no simulator, so nothing answered");
    }
    if (simulation->line == LINE_CLEAN) {
        subject->warning = simulation->warning;
    }

    *error = simulation->fault;
    free(simulation);
    return error->code == ERROR_NONE;
}

static const struct check CHECKS[] = {
    {"loading", describe_version, LINE_CLEAN, true},
    {"declarations", check_declarations, LINE_CLEAN, false},
    {"exports", check_exports, LINE_CLEAN, false},
    {"imports", check_imports, LINE_CLEAN, false},
    {"commands", check_on_line, LINE_CLEAN, true},
    {"split input", check_on_line, LINE_BYTE_BY_BYTE, false},
    {"junk", check_on_line, LINE_NOISY, false},
    {"link loss", check_on_line, LINE_DROPPING, false},
    {"time-outs", check_on_line, LINE_LOSSY, false},
};

/* A check that passes gives its remark in the error, and a warning too, which has a code. */
static bool run_in_child(void *context, struct last_call *last_call, struct error *error)
{
    struct subject *subject = context;

    isolation_note(last_call, "the code that runs on loading", (bop_bytes){0});
    subject->last_call = last_call;
    subject->plugin = loader_open_file(subject->path, error);
    if (subject->plugin == NULL || !subject->check->run(subject, error)) {
        return false;
    }

    *error = subject->warning;
    if (error->code == ERROR_NONE) {
        error_write(error, ERROR_NONE, "%s", buffer_text(&subject->remark));
    }
    return true;
}

static bool run_check(struct subject *subject)
{
    struct error finding = {0};
    const bool has_passed = isolation_run(run_in_child, subject, NULL, &finding);
    const char *verdict = finding.code == ERROR_NONE ? "ok" : "warning";

    printf("%-7s %-12s  %s\n", has_passed ? verdict : "FAILED", subject->check->name,
           finding.message);
    return has_passed;
}

static bool run_checks(struct subject *subject, struct error *error)
{
    struct buffer failed = {0};

    for (size_t i = 0; i < ARRAY_COUNT(CHECKS); i++) {
        subject->check = &CHECKS[i];
        if (run_check(subject)) {
            continue;
        }

        buffer_separate(&failed, ", ");
        buffer_append_text(&failed, CHECKS[i].name);
        if (CHECKS[i].is_basic) {
            break;
        }
    }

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
