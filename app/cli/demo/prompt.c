#include "cli/demo/prompt.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "language/binding.h"
#include "language/words.h"
#include "model/address.h"

#include <string.h>

/* A label may be several words, so the last word is read as seconds only if the whole is no
 * label. */
static bool read_press(const struct site *site, const struct strings *words, struct span *point,
                       const char **seconds, struct error *error)
{
    const char *last = words->items[words->count - 1];
    char *whole = words_join(words, 1);
    bool found = address_resolve_one(site, whole, point, error);
    double time;

    if (!found && words->count > 2 && number_parse_seconds(last, &time)) {
        whole[strlen(whole) - strlen(last) - 1] = '\0';
        found = address_resolve_one(site, whole, point, error);
        *seconds = last;
    }

    free(whole);
    return found;
}

static bool press(void *simulators, const struct site *site, const struct strings *words,
                  struct buffer *reply, struct error *error)
{
    struct span point;
    const char *seconds = "";

    if (words->count < 2) {
        return error_set(error, ERROR_WRONG, "press needs a button; Tab lists them");
    }
    if (!read_press(site, words, &point, &seconds, error)) {
        return false;
    }

    const struct address_text address = address_of(point.group, point.first);

    if (!binding_takes_buttons_of(point.group)) {
        return error_set(error, ERROR_WRONG, "%s is no button or contact", address.text);
    }

    char *line = text_format("press %s.%s %s", point.group->shape.name,
                             address_number_of(point.group, point.first).text, seconds);
    const bool pressed = demo_simulators_tell(simulators, point.group->device->name, line, error);

    if (pressed) {
        buffer_print(reply, "Pressed %s", address.text);
    }
    free(line);
    return pressed;
}

static bool simulate(void *simulators, const struct site *site, const struct strings *words,
                     struct buffer *reply, struct error *error)
{
    const char *value = words->items[words->count - 1];
    struct span point;

    if (words->count < 3) {
        return error_set(error, ERROR_WRONG, "simulate needs a point and a value");
    }

    char *address = words_join(&(struct strings){words->items, words->count - 1}, 1);
    bool is_set = address_resolve_one(site, address, &point, error);

    if (is_set) {
        char *line = text_format("set %s.%s %s", point.group->shape.name,
                                 address_number_of(point.group, point.first).text, value);

        is_set = demo_simulators_tell(simulators, point.group->device->name, line, error);
        free(line);
    }
    if (is_set) {
        buffer_print(reply, "%s is now %s at the device", address, value);
    }
    free(address);
    return is_set;
}

static bool tell_simulator(void *simulators, const struct strings *words, const char *order,
                           struct error *error)
{
    if (words->count != 2) {
        return error_set(error, ERROR_WRONG, "%s needs one device; Tab lists them", order);
    }
    return demo_simulators_tell(simulators, words->items[1], order, error);
}

static bool unplug(void *simulators, const struct site *site, const struct strings *words,
                   struct buffer *reply, struct error *error)
{
    (void)site;
    if (!tell_simulator(simulators, words, "unplug", error)) {
        return false;
    }

    buffer_print(reply, "Unplugged %s; :replug %s brings it back", words->items[1],
                 words->items[1]);
    return true;
}

static bool replug(void *simulators, const struct site *site, const struct strings *words,
                   struct buffer *reply, struct error *error)
{
    (void)site;
    if (!tell_simulator(simulators, words, "replug", error)) {
        return false;
    }

    buffer_print(reply, "Plugged %s in again", words->items[1]);
    return true;
}

static void complete_button(void *simulators, const struct site *site, const struct strings *words,
                            struct strings *candidates)
{
    (void)simulators;
    for (size_t i = 0; i < site->device_count && words->count == 2; i++) {
        const struct device *device = site->devices[i];

        for (size_t j = 0; j < device->group_count; j++) {
            const struct group *group = device->groups[j];

            for (uint32_t index = 0; index < group->count && binding_takes_buttons_of(group);
                 index++) {
                strings_add(candidates, address_of(group, index).text);
            }
        }
    }
}

static void complete_device(void *simulators, const struct site *site, const struct strings *words,
                            struct strings *candidates)
{
    (void)simulators;
    for (size_t i = 0; i < site->device_count && words->count == 2; i++) {
        strings_add(candidates, site->devices[i]->name);
    }
}

static const struct console_command commands[] = {
    {"press", "BUTTON [SECONDS]", "Press a simulated button or contact", press, complete_button},
    {"simulate", "POINT VALUE", "Change a point at its simulated device", simulate, NULL},
    {"unplug", "DEVICE", "Pull a simulated device's cable", unplug, complete_device},
    {"replug", "DEVICE", "Plug it in again", replug, complete_device},
};

struct console_options demo_prompt_options(struct demo_simulators *simulators)
{
    return (struct console_options){
        .greeting = "All simulated. Tab changes view. Try :press, :unplug and :replug",
        .commands = commands,
        .command_count = ARRAY_COUNT(commands),
        .context = simulators,
    };
}
