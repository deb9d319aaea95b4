#include "engine/automation/row.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/automation/conditions.h"
#include "engine/core/request.h"
#include "model/address.h"
#include "model/json.h"

#include <stdarg.h>
#include <stdlib.h>

static json_t *json_of_moment(int64_t wall_ms, const char *text)
{
    return json_pack("{s:I, s:o}", "time", (json_int_t)wall_ms, "text", json_text(text));
}

json_t *automation_row(const struct automation *automation)
{
    json_t *row =
        json_pack("{s:s, s:s, s:b, s:s, s:I, s:s, s:[], s:n, s:n, s:[], s:[]}", "rule",
                  automation->name, "kind", automation->kind->name, "enabled", automation->enabled,
                  "summary", automation->summary, "line", (json_int_t)automation->line, "state",
                  "ready", "conditions", "last", "next", "sources", "targets");

    if (automation->last_action != NULL) {
        json_put(row, "last", json_of_moment(automation->last_action_ms, automation->last_action));
    }
    conditions_describe(automation->conditions, row);
    automation->kind->describe(automation, row);

    if (!automation->enabled) {
        row_set_state(row, "disabled");
        json_put(row, "next", json_null());
    } else if (automation->is_lost) {
        row_set_state(row, "has lost its points");
    }
    return row;
}

void row_set_state(json_t *row, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    json_put(row, "state", json_vsprintf(format, arguments));
    va_end(arguments);
}

static json_t *json_of_condition(const char *text, enum truth holds)
{
    return json_pack("{s:o, s:o}", "text", json_text(text), "holds",
                     holds == TRUTH_UNKNOWN ? json_null() : json_boolean(holds == TRUTH_TRUE));
}

void row_add_condition(json_t *row, const char *text, enum truth holds)
{
    json_array_append_new(json_object_get(row, "conditions"), json_of_condition(text, holds));
}

void row_add_term(json_t *row, const char *text, enum truth holds)
{
    const json_t *conditions = json_object_get(row, "conditions");
    json_t *condition = json_array_get(conditions, json_array_size(conditions) - 1);

    if (json_object_get(condition, "terms") == NULL) {
        json_put(condition, "terms", json_array());
    }
    json_array_append_new(json_object_get(condition, "terms"), json_of_condition(text, holds));
}

void row_offer_next(json_t *row, int64_t wall_ms, const char *text)
{
    const json_t *next = json_object_get(row, "next");

    if (json_is_null(next) || wall_ms < json_get_integer(next, "time")) {
        json_put(row, "next", json_of_moment(wall_ms, text));
    }
}

static void add_address(json_t *addresses, const struct selection *points)
{
    char *address = address_of_selection(points);
    bool is_new = points->span_count > 0;

    for (size_t i = 0; is_new && i < json_array_size(addresses); i++) {
        is_new = !text_equal(json_string_value(json_array_get(addresses, i)), address);
    }
    if (is_new) {
        json_array_append_new(addresses, json_text(address));
    }
    free(address);
}

void row_add_sources(json_t *row, const struct selection *points)
{
    add_address(json_object_get(row, "sources"), points);
}

void row_add_targets(json_t *row, const struct selection *points)
{
    add_address(json_object_get(row, "targets"), points);
}

/* --- For people --- */

/* Takes the text over. */
static void show_line(struct request *request, const char *name, char *text)
{
    const char *const cells[] = {name, text};

    request_row(request, NULL, cells, ARRAY_COUNT(cells));
    free(text);
}

static void show_condition(struct request *request, const json_t *condition, bool is_term)
{
    const json_t *holds = json_object_get(condition, "holds");
    const char *word = json_is_null(holds) ? "unknown" : json_is_true(holds) ? "true" : "false";

    show_line(request, is_term ? "" : "condition",
              text_format("%s%s: %s", is_term ? "  " : "", word, json_get_text(condition, "text")));
}

static void show_conditions(struct request *request, const json_t *conditions)
{
    for (size_t i = 0; i < json_array_size(conditions); i++) {
        const json_t *terms = json_object_get(json_array_get(conditions, i), "terms");

        show_condition(request, json_array_get(conditions, i), false);
        for (size_t term = 0; term < json_array_size(terms); term++) {
            show_condition(request, json_array_get(terms, term), true);
        }
    }
}

static void show_texts(struct request *request, const json_t *row, const char *key)
{
    const json_t *texts = json_object_get(row, key);

    for (size_t i = 0; i < json_array_size(texts); i++) {
        show_line(request, key, text_copy(json_string_value(json_array_get(texts, i))));
    }
}

static void show_moment(struct request *request, const json_t *row, const char *key)
{
    const json_t *moment = json_object_get(row, key);

    if (json_is_object(moment)) {
        show_line(
            request, key,
            text_format(
                "%s  %s",
                clock_format_local(json_get_integer(moment, "time"), "%a %d %b %H:%M:%S").text,
                json_get_text(moment, "text")));
    }
}

void row_show(struct request *request, const struct automation *automation)
{
    json_t *row = automation_row(automation);
    char *title = automation->line > 0
                      ? text_format("%s, on line %u", automation->name, automation->line)
                      : text_format("%s, stored by bind", automation->name);
    const char *const cells[] = {automation->kind->name, title};

    request_row(request, json_incref(row), cells, ARRAY_COUNT(cells));
    show_line(request, "summary", text_copy(automation->summary));
    show_line(request, "state", text_copy(json_get_text(row, "state")));
    show_conditions(request, json_object_get(row, "conditions"));
    show_texts(request, row, "do");
    show_moment(request, row, "last");
    show_moment(request, row, "next");
    show_texts(request, row, "sources");
    show_texts(request, row, "targets");

    json_decref(row);
    free(title);
}
