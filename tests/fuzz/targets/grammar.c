/* Each line as a command, as a keypad line, as something to complete, and as a rule's trigger. */
#include "fuzz/support/fuzz.h"
#include "fuzz/support/script.h"

#include "app/sample/sample.h"
#include "language/complete.h"
#include "language/keypad.h"
#include "language/trigger.h"
#include "model/value.h"

#define SELECTED "net.dmx.1/5-8"

/* The engine sends these on without another look. */
static void check_assignments(const struct assignments *assignments)
{
    for (size_t i = 0; i < assignments->count; i++) {
        const struct span span = assignments->items[i].span;

        CHECK(span.first < span.group->count && span.count <= span.group->count - span.first);
        CHECK(group_has(span.group, BOP_GROUP_WRITABLE));
        CHECK(value_is_writable(&span.group->shape, assignments->items[i].value));
    }
}

static void try_command(const struct site *site, const char *line)
{
    struct command command;
    struct buffer preview = {0};
    struct error error = {0};

    command_parse(NULL, line, NULL, &command, NULL);
    command_free(&command);
    if (command_parse(site, line, SELECTED, &command, &error)) {
        check_assignments(&command.assignments);
        command_preview(&preview, &command);
    } else {
        fuzz_check_refusal(&error);
    }

    buffer_free(&preview);
    command_free(&command);
}

static void try_keypad(const struct site *site, const char *place, const char *line)
{
    struct command command = {0};

    if (keypad_parse(site, place, line, SELECTED, &command, NULL)) {
        check_assignments(&command.assignments);
    }
    command_free(&command);
}

static void try_completion(const struct site *site, const char *line)
{
    struct completion completion = {0};

    complete_line(site, line, &completion);
    CHECK(completion.start <= strlen(line));
    completion_free(&completion);
}

static void try_trigger(const struct site *site, enum trigger_use use, const char *line)
{
    struct trigger trigger = {0};
    struct selection points = {0};

    if (trigger_parse(line, use, &(struct almanac){0}, &trigger, NULL)) {
        trigger_resolve(&trigger, site, &points, NULL);
    }

    selection_free(&points);
    trigger_free(&trigger);
}

void fuzz_target(bop_bytes input)
{
    const struct site *site = sample_site();
    bop_reader script = bop_reader_of(input);
    bop_reader reader;

    while (script_line(&script, &reader)) {
        const char *line = script_text(&reader);

        try_command(site, line);
        try_keypad(site, "net.dmx.1", line);
        try_keypad(site, "rack.relay", line);
        try_completion(site, line);
        try_trigger(site, TRIGGER_AS_WHEN, line);
        try_trigger(site, TRIGGER_AS_IF, line);
    }
}
