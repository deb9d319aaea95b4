#include "engine/notify/notify.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/suggest.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "engine/core/state_file.h"
#include "engine/core/state_json.h"
#include "engine/devices/policy.h"
#include "engine/notify/message.h"
#include "engine/notify/notifier.h"
#include "engine/notify/program.h"
#include "language/words.h"
#include "model/field.h"

#include <string.h>
#include <unistd.h>

#define KEY "notified"
#define USUAL_PATH "/usr/bin:/bin"

enum {
    MAX_TESTS = 4 /* at one time */
};

struct notifiers {
    struct notifier **items; /* in the order of the file */
    size_t count;
    struct state_file *file;
    bool is_newer; /* the file is, so it is never written */
    bool has_started;
    size_t test_count;
};

static bool can_run(const char *site_folder, const char *folder, const char *name)
{
    char *path = text_format("%s%s%s", folder, folder[0] != '\0' ? "/" : "", name);
    char *whole = path[0] == '/' ? text_copy(path) : text_format("%s/%s", site_folder, path);
    const bool can = access(whole, X_OK) == 0;

    free(whole);
    free(path);
    return can;
}

static bool is_program(const struct site_file *file, const char *name)
{
    const char *search = getenv("PATH") != NULL ? getenv("PATH") : USUAL_PATH;
    char *folders = text_copy(strchr(name, '/') != NULL ? "" : search);
    char *site_folder = file_folder_of(file->path);
    bool is_found = false;

    for (char *rest = folders; rest != NULL && !is_found;) {
        is_found = can_run(site_folder, strsep(&rest, ":"), name);
    }

    free(site_folder);
    free(folders);
    return is_found;
}

static bool has_shell_word(const struct strings *words)
{
    static const char *const shell_words[] = {"|", "||", "&&", ">", ">>", "<"};

    for (size_t i = 0; i < ARRAY_COUNT(shell_words); i++) {
        if (strings_has(words, shell_words[i])) {
            return true;
        }
    }
    return false;
}

static bool check_run(const struct site_file *file, const struct site_text *run,
                      struct strings *warnings, struct error *error)
{
    struct strings words = {0};
    struct error warning = {0};
    const bool is_sound =
        words_split(run->text, &words, error) &&
        (words.count > 0 || error_set(error, ERROR_WRONG, "run names no program"));

    if (is_sound && !is_program(file, words.items[0])) {
        error_write(&warning, ERROR_WRONG, "there is no program \"%.200s\" that can be run",
                    words.items[0]);
    } else if (is_sound && strings_has(&words, FIELD_MASK)) {
        error_write(&warning, ERROR_WRONG, "a backup has masked a part of run; write it in again");
    } else if (is_sound && has_shell_word(&words)) {
        error_write(&warning, ERROR_WRONG,
                    "run has no shell, so | and > are passed on as words; put them in a script");
    }
    if (warning.code != ERROR_NONE) {
        site_file_blame(file, run->line, &warning);
        strings_add(warnings, warning.message);
    }

    strings_free(&words);
    return is_sound || site_file_blame(file, run->line, error);
}

bool notify_check(const struct site_file *file, struct strings *warnings, struct error *error)
{
    for (size_t i = 0; i < file->notify_count; i++) {
        if (!check_run(file, &file->notifies[i].run, warnings, error)) {
            return false;
        }
    }
    return true;
}

static bool render(const void *source, struct buffer *content, struct error *error)
{
    const struct notifiers *all = source;
    json_t *records = json_array();

    (void)error;
    for (size_t i = 0; i < all->count; i++) {
        notifier_save(all->items[i], records);
    }
    state_json_render(content, KEY, records);
    return true;
}

/* A failure can cost a message too many after a restart, which is not worth an alarm. */
static void save(struct engine *engine)
{
    if (!engine->notifiers->is_newer) {
        state_file_save(engine->notifiers->file, NULL);
    }
}

static void on_open(struct engine *engine)
{
    struct notifiers *all = memory_allocate(1, sizeof *all);

    engine->notifiers = all;
    all->file = state_file_new(engine, KEY ".json",
                               &(struct state_file_owner){.subject = all, .render = render});
}

/* At the start there may be alarms that came and went before any section was in force. */
static struct notifier *start_notifier(struct engine *engine, const struct site_notify *section,
                                       const json_t *records)
{
    struct notifier *notifier = notifier_new(engine, section->heading.name, save);

    notifier_configure(notifier, section);
    for (size_t i = 0; i < json_array_size(records); i++) {
        notifier_load(notifier, json_array_get(records, i));
    }

    for (size_t i = 0; i < engine->site->alarm_count; i++) {
        const struct alarm *alarm = &engine->site->alarms[i];

        if (alarm->active || !engine->notifiers->has_started) {
            notifier_take(notifier, alarm, ALARM_RAISED);
        }
        if (!alarm->active) {
            notifier_take(notifier, alarm, ALARM_CLEARED);
        }
    }
    return notifier;
}

/* Takes it out of the list. NULL when there is none. */
static struct notifier *take_notifier(struct notifiers *all, const char *name)
{
    for (size_t i = 0; i < all->count; i++) {
        struct notifier *notifier = all->items[i];

        if (text_equal_ignoring_case(notifier_name(notifier), name)) {
            ARRAY_REMOVE(all->items, all->count, i);
            return notifier;
        }
    }
    return NULL;
}

static json_t *read_records(struct engine *engine)
{
    struct notifiers *all = engine->notifiers;
    struct error error;
    json_t *records = state_json_read(state_file_path(all->file), KEY, &all->is_newer, &error);

    if (records == NULL) {
        audit_note(engine, AUDIT_NOTICE, BOP_LOG_WARNING, "alarms may be told of again: %s",
                   error.message);
    }
    return records;
}

static void on_configured(struct engine *engine)
{
    const struct site_file *file = engine->policy->file;
    const size_t count = engine->only_device == NULL ? file->notify_count : 0;
    struct notifiers *all = engine->notifiers;
    struct notifiers old = *all;
    json_t *records = count > 0 && !all->has_started ? read_records(engine) : NULL;

    all->items = memory_allocate(count, sizeof *all->items);
    for (all->count = 0; all->count < count; all->count++) {
        const struct site_notify *section = &file->notifies[all->count];
        struct notifier *kept = take_notifier(&old, section->heading.name);

        all->items[all->count] = kept != NULL ? kept : start_notifier(engine, section, records);
        notifier_configure(all->items[all->count], section);
    }
    all->has_started = true;

    for (size_t i = 0; i < old.count; i++) {
        alarms_clear(engine, notifier_alarm(old.items[i]));
        notifier_free(old.items[i]);
        save(engine);
    }
    free(old.items);
    json_decref(records);
}

static void on_alarm(struct engine *engine, struct alarm *alarm, enum alarm_change change)
{
    const struct notifiers *all = engine->notifiers;

    for (size_t i = 0; all != NULL && !engine->stopping && i < all->count; i++) {
        notifier_take(all->items[i], alarm, change);
    }
}

static void on_stopping(struct engine *engine)
{
    for (size_t i = 0; i < engine->notifiers->count; i++) {
        notifier_halt(engine->notifiers->items[i]);
    }
}

static void on_close(struct engine *engine)
{
    struct notifiers *all = engine->notifiers;

    for (size_t i = 0; i < all->count; i++) {
        notifier_free(all->items[i]);
    }
    state_file_free(all->file);
    free(all->items);
    free(all);
    engine->notifiers = NULL;
}

const struct listener notify_listener = {
    .open = on_open,
    .configured = on_configured,
    .stopping = on_stopping,
    .close = on_close,
    .alarm = on_alarm,
};

struct test {
    struct request *request;
    struct program *program;
};

static void on_tested(void *subject, const char *failure)
{
    struct test *test = subject;

    if (failure != NULL) {
        request_refuse(test->request, ERROR_FAILED, "the program %s", failure);
    } else {
        request_remark(test->request, "the program took the test message; see that it arrives");
    }

    test->request->engine->notifiers->test_count--;
    request_end_task(test->request);
    free(test);
}

static void cancel_test(void *subject)
{
    program_abandon(((struct test *)subject)->program);
    on_tested(subject, "was cut short");
}

static void start_test(struct request *request, const struct site_notify *section)
{
    struct test *test = memory_allocate(1, sizeof *test);
    struct notify_message message = {.is_test = true};
    struct buffer input = {0};

    notify_message_add(&message, "test", "This is a test. Nothing is wrong.", clock_wall_ms());
    notify_message_finish(&message, request->engine, &input);

    test->request = request;
    test->program = program_start(request->engine, section->run.text, section->timeout.value,
                                  &input, on_tested, test);
    request->engine->notifiers->test_count++;
    request_start_task(request, (struct request_task){.cancel = cancel_test, .subject = test});
    buffer_free(&input);
}

void notify_test(struct request *request, const char *name)
{
    const struct engine *engine = request->engine;
    const struct site_file *file = engine->policy->file;
    const struct site_notify *section = NULL;
    struct suggestion suggestion = {.typed = name};
    struct error error;

    for (size_t i = 0; i < file->notify_count; i++) {
        suggest_consider(&suggestion, file->notifies[i].heading.name);
        if (text_equal_ignoring_case(file->notifies[i].heading.name, name)) {
            section = &file->notifies[i];
        }
    }

    if (section == NULL) {
        error_write(&error, ERROR_WRONG, "the site file has no [notify %.80s]", name);
        suggest_tell(&suggestion, &error);
        request_fail(request, &error);
    } else if (engine->rehearsed != NULL) {
        request_refuse(request, ERROR_FAILED, "a rehearsal notifies nobody");
    } else if (engine->notifiers->test_count == MAX_TESTS) {
        request_refuse(request, ERROR_FAILED, "%d tests are running; wait for them", MAX_TESTS);
    } else {
        start_test(request, section);
    }
}
