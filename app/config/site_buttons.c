#include "config/site_buttons.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "model/value.h"

static const struct {
    const char *key;
    size_t offset;
    const char *usual;
} looks[] = {
    {"led_on", offsetof(struct site_buttons, led_on), "green"},
    {"led_off", offsetof(struct site_buttons, led_off), "white 25%"},
    {"led_stale", offsetof(struct site_buttons, led_stale), "red slow"},
    {"led_overridden", offsetof(struct site_buttons, led_overridden), "yellow"},
};

static struct site_number *look_at(struct site_buttons *buttons, size_t position)
{
    return (struct site_number *)(void *)((char *)buttons + looks[position].offset);
}

void site_buttons_set_defaults(struct site_buttons *buttons)
{
    buttons->leds.value = true;
    for (size_t i = 0; i < ARRAY_COUNT(looks); i++) {
        value_parse_led(looks[i].usual, &look_at(buttons, i)->value, NULL);
    }
}

static bool set_once(const struct ini_entry *entry, unsigned *line, struct error *error)
{
    const unsigned earlier = *line;

    *line = entry->line;
    return earlier == 0 ||
           error_set(error, ERROR_WRONG, "%s stands twice, here and on line %u; remove one",
                     entry->key, earlier);
}

static bool add_binding(struct label_list *bindings, const struct ini_entry *entry,
                        struct error *error)
{
    if (text_starts(entry->key, "led_")) {
        return error_set(error, ERROR_WRONG,
                         "unknown key \"%.60s\"; the LEDs have led_on, led_off, led_stale and "
                         "led_overridden",
                         entry->key);
    }
    for (size_t i = 0; i < bindings->count; i++) {
        if (text_equal_ignoring_case(bindings->items[i].point, entry->key)) {
            return error_set(error, ERROR_WRONG,
                             "%.100s is bound twice, here and on line %u; remove one, or bind it "
                             "to a group",
                             entry->key, bindings->items[i].line);
        }
    }
    if (bindings->count == SITE_FILE_MAX_BINDINGS) {
        return error_set(error, ERROR_WRONG, "[buttons] can have %d lines; join some in ranges",
                         SITE_FILE_MAX_BINDINGS);
    }

    label_list_add(bindings, entry->key, entry->value, entry->line);
    return true;
}

static bool read_entry(struct site_buttons *buttons, const struct ini_entry *entry,
                       struct error *error)
{
    if (ini_is_key(entry, "leds")) {
        return set_once(entry, &buttons->leds.line, error) &&
               (number_parse_boolean(entry->value, &buttons->leds.value) ||
                error_set(error, ERROR_WRONG, "leds takes yes or no"));
    }
    for (size_t i = 0; i < ARRAY_COUNT(looks); i++) {
        if (ini_is_key(entry, looks[i].key)) {
            return set_once(entry, &look_at(buttons, i)->line, error) &&
                   value_parse_led(entry->value, &look_at(buttons, i)->value, error);
        }
    }
    return add_binding(&buttons->bindings, entry, error);
}

bool site_buttons_read(struct site_reading *reading)
{
    for (size_t i = 0; i < reading->section->entry_count; i++) {
        const struct ini_entry *entry = &reading->section->entries[i];

        if (!read_entry(&reading->file->buttons, entry, reading->error)) {
            return ini_blame(reading->ini, entry->line, reading->error);
        }
    }
    return true;
}
