#include "console/modes/value_picker.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/chooser.h"
#include "console/modes/led_picker.h"
#include "console/modes/prompt.h"
#include "model/value.h"

#include <stdlib.h>

static void send_line(struct console *console, const char *line)
{
    sent_lines_send(console, "%s", line);
}

/* The cursor starts on `present`. It is marked as the current value only if `certain`. */
static void choose_word(struct console *console, const char *address, const char *words,
                        const char *present, bool certain)
{
    struct chooser *chooser = chooser_open(console, address);

    for (size_t i = 0; i < choices_count(words); i++) {
        const struct choice word = choices_at(words, i);
        const bool is_present = text_equal(word.text, present);
        char *line = text_format("set %s %s", address, word.text);

        chooser_add(chooser, word.text, is_present && certain ? "as it is now" : NULL, send_line,
                    line);
        if (is_present) {
            chooser_select_last(chooser);
        }
        free(line);
    }
}

static void type_value(struct console *console, const char *address)
{
    char *line = text_format("set %s ", address);

    prompt_open(console, line);
    free(line);
}

void value_picker_open(struct console *console, const char *address)
{
    struct selection points = {0};
    struct walk first = {0};
    double value = 0;

    address_resolve_present(console->site, address, &points);
    if (!selection_next(&points, &first)) {
        return;
    }

    const bop_group *shape = &first.group->shape;
    const bool certain =
        selection_count(&points) == 1 && point_state(first.point) == POINT_CONFIRMED;
    const struct value_text present =
        point_intent(first.point, &value) ? value_format(shape, value) : (struct value_text){""};

    switch (shape->kind) {
    case BOP_KIND_INDICATOR:
        led_picker_open(console, address, value);
        break;
    case BOP_KIND_SWITCH:
        choose_word(console, address, "on|off", present.text, certain);
        break;
    case BOP_KIND_SHUTTER:
        choose_word(console, address, VALUE_SHUTTER_ORDERS, "", false);
        break;
    case BOP_KIND_CHOICE:
        choose_word(console, address, shape->choices, present.text, certain);
        break;
    default:
        type_value(console, address);
        break;
    }
    selection_free(&points);
}

void value_picker_open_override(struct console *console, const char *address, uint32_t kind)
{
    static const struct {
        bool is_on;
        const char *duration;
    } offers[] = {{true, "2h"}, {true, "30m"}, {true, "1h"},  {true, "8h"},
                  {true, NULL}, {false, "2h"}, {false, "8h"}, {false, NULL}};
    char *start = text_format("override %s ", address);

    if (kind != BOP_KIND_SWITCH && kind != BOP_KIND_LEVEL) {
        prompt_open(console, start);
        free(start);
        return;
    }

    struct chooser *chooser = chooser_open(console, start);

    for (size_t i = 0; i < ARRAY_COUNT(offers); i++) {
        const char *duration = offers[i].duration;
        const char *value = !offers[i].is_on ? "off" : kind == BOP_KIND_LEVEL ? "full" : "on";
        char *name = text_format("%s %s%s", value, duration != NULL ? "for " : "with no end",
                                 text_or_empty(duration));
        char *line = text_format("%s%s%s%s", start, value, duration != NULL ? " --for " : "",
                                 text_or_empty(duration));

        chooser_add(chooser, name, NULL, send_line, line);
        free(line);
        free(name);
    }
    chooser_add(chooser, "other", "type VALUE --for TIME", prompt_open, start);
    free(start);
}
