#include "author/samples.h"

#include "base/choices.h"
#include "base/number.h"
#include "base/text.h"
#include "driver/sample.h"
#include "model/field.h"

#include <boardop/led.h>
#include <math.h>
#include <string.h>

#define SIMULATOR_PREFIX "sim."

enum {
    SAMPLE_LEVEL = 200
};

static double number_in(const bop_field *field)
{
    const bool has_range = field->minimum != 0 || field->maximum != 0;

    return has_range ? fmin(fmax(1, field->minimum), field->maximum) : 1;
}

static void print_sample(struct buffer *out, const bop_field *field)
{
    switch (field->type) {
    case BOP_TYPE_CHOICE:
        buffer_append_text(out, choices_at(field->choices, 0).text);
        break;
    case BOP_TYPE_LED:
        buffer_append_text(out, "red");
        break;
    case BOP_TYPE_TEXT:
    case BOP_TYPE_BYTES:
        for (uint32_t i = 0; i < number_in(field); i++) {
            buffer_append_text(out, field->type == BOP_TYPE_TEXT ? "1" : "01");
        }
        break;
    default:
        buffer_append_text(out, number_format(number_in(field)).text);
        break;
    }
}

void samples_arguments(const bop_action *action, struct strings *words)
{
    for (uint32_t i = 0; i < action->arguments.count; i++) {
        const bop_field *field = &action->arguments.items[i];
        struct buffer word = {0};

        if (field_is_required(field)) {
            buffer_print(&word, "%s=", field->name);
            print_sample(&word, field);
            strings_add(words, word.data);
            buffer_free(&word);
        }
    }
}

static bool takes(const bop_field *field, const char *text)
{
    bop_value value;

    if (field == NULL || text == NULL || !field_parse(field, text, &value, NULL)) {
        return false;
    }

    field_free_value(&value);
    return true;
}

static const bop_field *field_named(bop_fields fields, const char *name)
{
    const int position = field_find(fields, name);

    return position >= 0 ? &fields.items[position] : NULL;
}

static void add_setting(const bop_field *field, const bop_field *twin, struct settings *device)
{
    struct buffer sample = {0};

    if (twin != NULL && takes(field, twin->preset)) {
        settings_add(device, field->name, twin->preset, 0);
    } else if (field->preset != NULL) {
        settings_add(device, field->name, field->preset, 0);
    } else if (field_is_required(field)) {
        print_sample(&sample, field);
        settings_add(device, field->name, buffer_text(&sample), 0);
    }
    buffer_free(&sample);
}

/* NULL for a key that is the device's. */
static const char *simulator_key(const struct plugin *plugin, const char *key)
{
    if (text_starts(key, SIMULATOR_PREFIX)) {
        return key + strlen(SIMULATOR_PREFIX);
    }

    const bool is_device_key =
        field_find(plugin->table.settings, key) >= 0 || field_find(setup_host_fields(), key) >= 0;

    return !is_device_key && field_find(plugin->simulator.settings, key) >= 0 ? key : NULL;
}

void samples_settings(const struct plugin *plugin, const struct settings *given,
                      struct settings *device, struct settings *simulator)
{
    const bop_fields fields = plugin->table.settings;

    for (size_t i = 0; i < given->count; i++) {
        const struct setting *setting = &given->items[i];
        const char *key = simulator_key(plugin, setting->key);

        settings_add(key != NULL ? simulator : device, key != NULL ? key : setting->key,
                     setting->value, 0);
    }
    sample_complete_link(device, plugin, plugin->table.links);

    for (uint32_t i = 0; i < fields.count; i++) {
        const bop_field *field = &fields.items[i];
        const bop_field *twin = field_named(plugin->simulator.settings, field->name);

        if (settings_find(device, field->name) == NULL) {
            add_setting(field, twin, device);
        }

        const struct setting *setting = settings_find(device, field->name);

        if (setting != NULL && takes(twin, setting->value) &&
            settings_find(simulator, twin->name) == NULL) {
            settings_add(simulator, twin->name, setting->value, 0);
        }
    }
}

double samples_value(const bop_group *shape, bool is_high)
{
    switch (shape->kind) {
    case BOP_KIND_LEVEL:
        return is_high ? SAMPLE_LEVEL : 0;
    case BOP_KIND_INDICATOR:
        return bop_led_value((bop_led){is_high ? BOP_LED_RED : BOP_LED_OFF, 4, BOP_LED_STEADY});
    case BOP_KIND_CHOICE:
        return is_high ? (double)choices_count(shape->choices) - 1 : 0;
    case BOP_KIND_NUMBER:
        return is_high ? shape->maximum : shape->minimum;
    default:
        return is_high;
    }
}
