#include "engine/automation/row.h"

#include "base/text.h"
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

void row_add_condition(json_t *row, const char *text, enum truth holds)
{
    json_t *value = holds == TRUTH_UNKNOWN ? json_null() : json_boolean(holds == TRUTH_TRUE);

    json_array_append_new(json_object_get(row, "conditions"),
                          json_pack("{s:o, s:o}", "text", json_text(text), "holds", value));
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
