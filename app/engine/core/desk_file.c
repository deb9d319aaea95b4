#include "engine/core/desk_file.h"

#include "base/memory.h"
#include "base/number.h"
#include "engine/core/alarms.h"
#include "engine/core/state_file.h"

#include <unistd.h>

#define ALARM_SUBJECT "desk:file"

enum {
    FORMAT = 1,

    /* There can be two lines for each level of the site. */
    MAX_SIZE = 1024 * 1024 * 1024,
    MAX_LINES = 64 * 1024 * 1024,
};

struct desk_file {
    struct engine *engine;
    struct state_file *file;
    struct ini_file found; /* until the first site file is in force */
    struct error fault;    /* why it could not be read, until that has been told */
    bool is_newer;         /* so it is never written */
};

static bool render(const void *source, struct buffer *content, struct error *error)
{
    const struct desk_file *desk = source;

    (void)error;
    ini_write_section(content, "desk", NULL);
    ini_write_entry(content, "format", number_format(FORMAT).text);
    NOTIFY(saving_desk, desk->engine, content);
    return true;
}

static void tell_failure(struct request *request, const struct error *error)
{
    request_remark(request, "it would not survive a restart: %s", error->message);
}

const struct ini_section *desk_file_section(const struct engine *engine, const char *kind)
{
    static const struct ini_section none;
    const struct ini_section *section = ini_find_section(&engine->desk_file->found, kind);

    return section != NULL ? section : &none;
}

void desk_file_read_entries(const struct engine *engine, const char *kind, struct settings *entries)
{
    const struct ini_section *section = desk_file_section(engine, kind);

    for (size_t i = 0; i < section->entry_count; i++) {
        settings_add(entries, section->entries[i].key, section->entries[i].value, 0);
    }
}

void desk_file_write_entries(struct buffer *content, const struct settings *entries)
{
    for (size_t i = 0; i < entries->count; i++) {
        ini_write_entry(content, entries->items[i].key, entries->items[i].value);
    }
}

void desk_file_reject(struct engine *engine)
{
    struct desk_file *desk = engine->desk_file;

    error_write(&desk->fault, ERROR_WRONG,
                desk->is_newer
                    ? "%s is from a newer boardop; to start afresh, remove it and restart"
                    : "%s is damaged",
                state_file_path(desk->file));
    ini_file_free(&desk->found);
}

static void check_format(struct engine *engine)
{
    const struct ini_entry *entry = ini_find_entry(desk_file_section(engine, "desk"), "format");
    int64_t format = 0;

    if (entry == NULL || !number_parse_integer(entry->value, &format) || format != FORMAT) {
        engine->desk_file->is_newer = format > FORMAT;
        desk_file_reject(engine);
    }
}

static void on_open(struct engine *engine)
{
    struct desk_file *desk = memory_allocate(1, sizeof *desk);
    const struct state_file_owner owner = {
        .subject = desk,
        .render = render,
        .tell_failure = tell_failure,
        .alarm = ALARM_SUBJECT,
        .content = "masters and parks",
    };

    engine->desk_file = desk;
    desk->engine = engine;
    desk->file = state_file_new(engine, "desk.ini", &owner);

    const char *path = state_file_path(desk->file);
    struct buffer content = {0};

    if (file_exists(path) && file_read(path, MAX_SIZE, &content, &desk->fault) &&
        ini_file_parse_up_to(&desk->found, path, content.data, content.length, MAX_LINES,
                             &desk->fault)) {
        check_format(engine);
    }
    buffer_free(&content);
}

static void on_configured(struct engine *engine)
{
    struct desk_file *desk = engine->desk_file;

    ini_file_free(&desk->found);
    if (desk->fault.code == ERROR_NONE) {
        return;
    }

    alarms_raise(engine, ALARM_SUBJECT, "the desk starts with no master, blackout or park: %s",
                 desk->fault.message);
    if (!desk->is_newer) {
        alarms_clear(engine, ALARM_SUBJECT);
    }
    desk->fault.code = ERROR_NONE;
}

static void on_stopping(struct engine *engine)
{
    state_file_halt(engine->desk_file->file);
}

static void on_close(struct engine *engine)
{
    ini_file_free(&engine->desk_file->found);
    state_file_free(engine->desk_file->file);
    free(engine->desk_file);
}

const struct listener desk_file_listener = {
    .open = on_open,
    .configured = on_configured,
    .stopping = on_stopping,
    .close = on_close,
};

void desk_file_save(struct engine *engine, struct request *request)
{
    const struct desk_file *desk = engine->desk_file;

    if (!desk->is_newer) {
        state_file_save(desk->file, request != NULL && request->session != NULL ? request : NULL);
    } else if (request != NULL) {
        request_remark(request, "it would not survive a restart: %s is from a newer boardop",
                       state_file_path(desk->file));
    }
}