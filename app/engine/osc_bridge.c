#include "engine/osc_bridge.h"

#include "api/protocol.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/bridge_kind.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "language/command.h"
#include "language/pattern.h"
#include "model/json.h"

#define SUBJECT "osc"

static bool suits_osc(const struct command *command, struct error *error)
{
    const struct verb *verb = verb_by_id(command->verb);

    if (command_right(command) != RIGHT_OPERATE || verb->needs_operator) {
        return error_set(error, ERROR_WRONG, "OSC cannot run this \"%s\", which %s", verb->name,
                         command_right(command) > RIGHT_OPERATE ? "takes the right to administer"
                                                                : "needs a console or a shell");
    }
    return true;
}

static bool check_line(const char *pattern, const struct site *trial, struct error *error)
{
    char *line = pattern_fill(pattern, 1);
    struct command command;

    /* ERROR_FAILED is for points that are known only once their device has connected. */
    const bool is_sound = command_parse(trial, line, NULL, &command, error)
                              ? suits_osc(&command, error)
                              : error->code == ERROR_FAILED;

    command_free(&command);
    free(line);
    return is_sound;
}

bool osc_bridge_check_lines(const struct site_file *file, const struct site *trial,
                            struct error *error)
{
    for (size_t i = 0; i < file->osc.mapping_count; i++) {
        const struct site_text *line = &file->osc.mappings[i].command;

        if (!check_line(line->text, trial, error)) {
            return site_file_blame(file, line->line, error);
        }
    }
    return true;
}

bool osc_bridge_check_machine(const struct site_file *file, struct error *error)
{
    return bridge_find_program(&osc_bridge_kind, error) ||
           site_file_blame(file, file->osc.line, error);
}

static json_t *settings_of(const struct site_file *file, const char *socket_path)
{
    const struct site_osc *osc = &file->osc;

    if (osc->line == 0) {
        return NULL;
    }

    json_t *allow = json_array();
    json_t *mappings = json_object();

    for (size_t i = 0; i < osc->allow.count; i++) {
        json_array_append_new(allow, json_text(osc->allow.items[i].text));
    }
    for (size_t i = 0; i < osc->mapping_count; i++) {
        json_put(mappings, osc->mappings[i].address, json_text(osc->mappings[i].command.text));
    }
    return json_pack("{s:s, s:o, s:s, s:i, s:o, s:o}", "type", "settings", "socket",
                     json_text(socket_path), "listen", osc->listen.text, "feedback",
                     (int)osc->feedback.value, "allow", allow, "mappings", mappings);
}

static void hear(struct engine *engine, const json_t *settings, const json_t *message)
{
    const char *address = json_get_text(settings, "listen");

    if (protocol_is(message, "listening")) {
        audit_note(engine, AUDIT_NOTICE, BOP_LOG_INFO, "osc: listening on %s", address);
        alarms_clear(engine, SUBJECT);
    } else if (protocol_is(message, "trouble")) {
        alarms_raise(engine, SUBJECT, "OSC cannot listen on %s: %s; it keeps trying", address,
                     text_or_empty(json_get_text(message, "text")));
    }
}

const struct bridge_kind osc_bridge_kind = {
    .section = SUBJECT,
    .title = "OSC bridge",
    .program = "boardop-osc",
    .packages = "liblo-dev",
    .settings_of = settings_of,
    .hear = hear,
};
