#include "engine/automation/own_alarms.h"

#include "base/text.h"
#include "engine/core/alarms.h"
#include "engine/core/desk_file.h"

#include <stdlib.h>
#include <string.h>

#define SECTION "raised"
#define PREFIX "site:" /* of their subjects, so that none can stand for a device or the engine */

enum {
    MAX_ALARMS = 256,
    MAX_TEXT = 400,
};

static bool is_raised(const struct alarm *alarm)
{
    return alarm->active && text_starts(alarm->subject, PREFIX);
}

static size_t count_others(const struct site *site, const char *subject)
{
    size_t count = 0;

    for (size_t i = 0; i < site->alarm_count; i++) {
        count += text_starts(site->alarms[i].subject, PREFIX) &&
                 !text_equal_ignoring_case(site->alarms[i].subject, subject);
    }
    return count;
}

void own_alarms_raise(struct request *request, const char *name, const char *text)
{
    char *subject = text_format(PREFIX "%s", name);
    char words[MAX_TEXT];

    text_store(words, sizeof words, text != NULL ? text : name);
    if (count_others(request->engine->site, subject) < MAX_ALARMS) {
        alarms_raise(request->engine, subject, "%s", words);
        desk_file_save(request->engine, request);
    } else {
        request_refuse(request, ERROR_FAILED,
                       "%d such alarms are up; clear and acknowledge some first", MAX_ALARMS);
    }
    free(subject);
}

void own_alarms_clear(struct request *request, const char *name)
{
    const struct site *site = request->engine->site;
    char *subject = text_format(PREFIX "%s", name);
    bool was_raised = false;

    for (size_t i = 0; i < site->alarm_count; i++) {
        was_raised |=
            site->alarms[i].active && text_equal_ignoring_case(site->alarms[i].subject, subject);
    }

    if (was_raised) {
        alarms_clear(request->engine, subject);
        desk_file_save(request->engine, request);
    } else {
        request_remark(request, "no alarm \"%s\" was raised", name);
    }
    free(subject);
}

static void on_open(struct engine *engine)
{
    const struct ini_section *section = desk_file_section(engine, SECTION);

    for (size_t i = 0; i < section->entry_count && i < MAX_ALARMS; i++) {
        char *subject = text_format(PREFIX "%s", section->entries[i].key);

        alarms_raise(engine, subject, "%s", section->entries[i].value);
        free(subject);
    }
}

static void on_saving_desk(struct engine *engine, struct buffer *content)
{
    bool has_section = false;

    for (size_t i = 0; i < engine->site->alarm_count; i++) {
        const struct alarm *alarm = &engine->site->alarms[i];

        if (is_raised(alarm)) {
            has_section = has_section || ini_write_section(content, SECTION, NULL);
            ini_write_entry(content, alarm->subject + strlen(PREFIX), text_or_empty(alarm->text));
        }
    }
}

const struct listener own_alarms_listener = {.open = on_open, .saving_desk = on_saving_desk};
