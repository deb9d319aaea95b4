#include "console/modes/patch_form.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/mode.h"
#include "console/site/free_addresses.h"
#include "console/widgets/form.h"
#include "language/words.h"
#include "model/address.h"
#include "model/channel.h"
#include "model/json.h"

#include <stdlib.h>

enum patch_field {
    PATCH_COUNT,
    PATCH_CHANNEL,
    PATCH_MODE,
    PATCH_ADDRESS,
};

enum {
    MAX_FREE_RUNS = 6 /* that are listed */
};

static const bop_field fields[] = {
    [PATCH_COUNT] = {.name = "how many",
                     .help = "They take channels and addresses one after another.",
                     .type = BOP_TYPE_INTEGER,
                     .minimum = 1,
                     .maximum = CHANNEL_MAX_NUMBER,
                     .preset = "1"},
    [PATCH_CHANNEL] =
        {.name = "first channel",
         .help = "A channel that is already patched is moved, and its cues stay as they are.",
         .type = BOP_TYPE_INTEGER,
         .minimum = 1,
         .maximum = CHANNEL_MAX_NUMBER},
    [PATCH_MODE] = {.name = "mode", .help = "As it is set on the fixture.", .type = BOP_TYPE_TEXT},
    [PATCH_ADDRESS] = {.name = "first address",
                       .help = "A level or switch of any device, by its address or label.",
                       .type = BOP_TYPE_TEXT,
                       .preset = "the first that is free"},
};

struct profile_mode_size {
    char *name;
    uint32_t slots;
};

struct patch_form {
    struct mode mode;
    char *profile;
    struct form *form;
    struct profile_mode_size *modes;
    size_t mode_count;
    struct strings taken; /* addresses */
    bool knows_patch;
};

static uint32_t number_in(const struct patch_form *patch, enum patch_field field)
{
    int64_t number = 1;

    number_parse_integer(form_text(patch->form, field), &number);
    return number >= 1 && number <= CHANNEL_MAX_NUMBER ? (uint32_t)number : 1;
}

/* Of all the fixtures. 0 when the profile has no such mode. */
static uint32_t count_slots(const struct patch_form *patch)
{
    for (size_t i = 0; i < patch->mode_count; i++) {
        if (text_equal_ignoring_case(patch->modes[i].name, form_text(patch->form, PATCH_MODE))) {
            return patch->modes[i].slots * number_in(patch, PATCH_COUNT);
        }
    }
    return 0;
}

/* The addresses that the fixtures would take, as far as the first universe has them. */
static bool locate(const struct patch_form *patch, const struct selection *unused, struct span *run,
                   struct error *error)
{
    const char *typed = form_text(patch->form, PATCH_ADDRESS);
    const uint32_t slots = count_slots(patch);

    if (!patch->knows_patch) {
        return error_set(error, ERROR_FAILED, "the engine has not yet listed the patch");
    }
    if (slots == 0) {
        return error_set(error, ERROR_WRONG, "%s has no such mode", patch->profile);
    }
    if (typed[0] == '\0') {
        return free_addresses_fit(unused, slots, run) ||
               error_set(error, ERROR_WRONG, "no universe has %u free addresses in a row", slots);
    }
    if (!address_resolve_one(patch->mode.console->site, typed, run, error)) {
        return false;
    }

    run->count = slots;
    return slots <= group_row_end(run->group, run->first) - run->first ||
           error_set(error, ERROR_WRONG, "%u addresses from there run past the end", slots);
}

static void print_channels(struct buffer *out, const struct patch_form *patch)
{
    const uint32_t first = number_in(patch, PATCH_CHANNEL);
    const uint32_t count = number_in(patch, PATCH_COUNT);

    buffer_print(out, "%u", first);
    if (count > 1) {
        buffer_print(out, " thru %u", first + count - 1);
    }
}

static bool submit(struct patch_form *patch)
{
    struct selection unused = {0};
    struct buffer line = {0};
    struct error error;
    struct span run;

    free_addresses_find(patch->mode.console->site, &patch->taken, &unused);

    const bool fits = locate(patch, &unused, &run, &error);

    selection_free(&unused);
    if (!fits) {
        form_refuse(patch->form, count_slots(patch) == 0 ? PATCH_MODE : PATCH_ADDRESS,
                    error.message);
        return false;
    }

    buffer_append_text(&line, "patch ");
    print_channels(&line, patch);
    words_append(&line, patch->profile);
    words_append(&line, "--mode");
    words_append(&line, form_text(patch->form, PATCH_MODE));
    buffer_print(&line, " --at %s", address_of(run.group, run.first).text);
    sent_lines_send_typed(patch->mode.console, buffer_text(&line));
    buffer_free(&line);
    return true;
}

static bool on_key(struct mode *mode, const struct key *key)
{
    struct patch_form *patch = (struct patch_form *)mode;
    const enum widget_result result = form_key(patch->form, key);

    return result == WIDGET_ACCEPTED ? !submit(patch) : result == WIDGET_OPEN;
}

static void print_plan(struct buffer *out, const struct patch_form *patch)
{
    struct selection unused = {0};
    struct error error;
    struct span run;

    free_addresses_find(patch->mode.console->site, &patch->taken, &unused);
    buffer_append_text(out, unused.span_count > 0 ? "Free: " : "Free: none");
    for (size_t i = 0; i < unused.span_count && i < MAX_FREE_RUNS; i++) {
        buffer_append_text(out, i > 0 ? ", " : "");
        address_print_span(out, unused.spans[i]);
    }
    buffer_append_text(out, unused.span_count > MAX_FREE_RUNS ? " and more.\n" : ".\n");

    if (locate(patch, &unused, &run, &error)) {
        buffer_append_text(out, "Enter patches chan ");
        print_channels(out, patch);
        buffer_append_text(out, " to ");
        address_print_span(out, run);
        buffer_append_text(out, ".");
    } else {
        buffer_print(out, "Not yet: %s.", error.message);
    }
    selection_free(&unused);
}

static void draw(struct mode *mode, const struct regions *regions)
{
    const struct patch_form *patch = (struct patch_form *)mode;
    char *title = text_format("Patch %s", patch->profile);
    struct buffer plan = {0};

    print_plan(&plan, patch);
    form_draw(patch->form, mode->console->canvas, mode_box_area(regions), title, buffer_text(&plan),
              "patch");
    buffer_free(&plan);
    free(title);
}

static void clear(struct mode *mode)
{
    struct patch_form *patch = (struct patch_form *)mode;

    for (size_t i = 0; i < patch->mode_count; i++) {
        free(patch->modes[i].name);
    }
    free(patch->modes);
    free(patch->profile);
    form_free(patch->form);
    strings_free(&patch->taken);
}

static void take_modes(struct mode *mode, const char *profile, const json_t *rows)
{
    struct patch_form *patch = (struct patch_form *)mode;

    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        const char *name = text_or_empty(json_get_text(row, "mode"));

        if (text_equal_ignoring_case(json_get_text(row, "profile"), profile)) {
            *ARRAY_APPEND(patch->modes, patch->mode_count) =
                (struct profile_mode_size){text_copy(name), json_get_u32(row, "slots")};
            form_offer(patch->form, PATCH_MODE, name);
        }
    }
    if (patch->mode_count > 0 && form_text(patch->form, PATCH_MODE)[0] == '\0') {
        form_propose(patch->form, PATCH_MODE, patch->modes[0].name);
    }
}

static void take_patch(struct mode *mode, const char *subject, const json_t *rows)
{
    struct patch_form *patch = (struct patch_form *)mode;

    (void)subject;
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        struct span slots;

        if (!json_get_boolean(row, "missing") &&
            address_resolve_one(mode->console->site, text_or_empty(json_get_text(row, "address")),
                                &slots, NULL)) {
            struct buffer address = {0};

            slots.count = json_get_u32(row, "slots");
            address_print_span(
                &address, span_overlap(slots, (struct span){slots.group, 0, slots.group->count}));
            strings_add(&patch->taken, buffer_text(&address));
            buffer_free(&address);
        }
    }
    patch->knows_patch = true;
}

static uint32_t last_channel(const struct site *site)
{
    const struct device *device = channel_device(site);
    const struct group *group =
        device != NULL ? device_group_by_id(device, ATTRIBUTE_INTENSITY) : NULL;

    return group != NULL ? group_number_of(group, group->count - 1).row : 0;
}

void patch_form_open(struct console *console, const char *profile)
{
    static const struct mode_type type = {on_key, NULL, draw, clear};
    struct patch_form *patch = mode_open(sizeof *patch, &type, console);

    patch->profile = text_copy(profile);
    patch->form = form_new((bop_fields){fields, ARRAY_COUNT(fields)});
    form_propose(patch->form, PATCH_CHANNEL, number_format(last_channel(console->site) + 1).text);

    char *line = text_format("fixture list %s", profile);

    mode_query(&patch->mode, line, take_modes, profile);
    mode_query(&patch->mode, "patch", take_patch, NULL);
    free(line);
}
