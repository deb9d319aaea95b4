#include "console/modes/cue_forms.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/keys/channel_keys.h"
#include "console/modes/colour_picker.h"
#include "console/modes/form_box.h"
#include "console/modes/keypad.h"
#include "language/command.h"
#include "language/words.h"
#include "model/address.h"
#include "model/colour.h"
#include "model/value.h"

#include <stdlib.h>
#include <string.h>

enum time_field {
    TIME_LABEL,
    TIME_UP,
    TIME_DOWN,
    TIME_DELAY,
    TIME_FOLLOW,
    TIME_LINK,
    TIME_LOOP,
};

enum blind_field {
    BLIND_POINTS,
    BLIND_VALUE,
    BLIND_CUE_ONLY,
};

/* Each is the option of `cue edit` with that name. */
static const bop_field time_fields[] = {
    [TIME_LABEL] = {.name = "label",
                    .help = "A name for the cue.",
                    .type = BOP_TYPE_TEXT,
                    .flags = BOP_FIELD_OPTIONAL},
    [TIME_UP] = {.name = "up",
                 .help = "The time of rising levels, colours and positions.",
                 .type = BOP_TYPE_SECONDS},
    [TIME_DOWN] = {.name = "down", .help = "The time of falling levels.", .type = BOP_TYPE_SECONDS},
    [TIME_DELAY] = {.name = "delay",
                    .help = "The wait between Go and the fade.",
                    .type = BOP_TYPE_SECONDS,
                    .preset = "0"},
    [TIME_FOLLOW] = {.name = "follow",
                     .help = "The next cue starts by itself this long after the fade.",
                     .type = BOP_TYPE_SECONDS,
                     .flags = BOP_FIELD_OPTIONAL},
    [TIME_LINK] = {.name = "link",
                   .help = "The cue that comes next, in place of the following one.",
                   .type = BOP_TYPE_REAL,
                   .flags = BOP_FIELD_OPTIONAL},
    [TIME_LOOP] = {.name = "loop",
                   .help = "How often the linked cues play in all. Leave it empty for no end.",
                   .type = BOP_TYPE_INTEGER,
                   .flags = BOP_FIELD_OPTIONAL},
};

static const bop_field blind_fields[] = {
    [BLIND_POINTS] =
        {.name = "points",
         .help = "Channels as on the keypad, such as 1 thru 4 + 9, or any address or label.",
         .type = BOP_TYPE_TEXT},
    [BLIND_VALUE] =
        {.name = "value",
         .help = "A level in percent, full, on or off. Channels also take settings, such as "
                 "pan 25% or palette NAME. Leave it empty to pick a colour.",
         .type = BOP_TYPE_TEXT,
         .preset = "pick a colour"},
    [BLIND_CUE_ONLY] = {.name = "cue only",
                        .help = "With yes, the change does not track into later cues.",
                        .type = BOP_TYPE_BOOLEAN,
                        .preset = "no"},
};

static const struct cue_summary *find_cue(const struct desk_summary *desk, const char *name)
{
    const struct cue_summary *found = NULL;

    for (size_t i = 0; i < desk->cue_list_count; i++) {
        const struct cue_list_summary *list = &desk->cue_lists[i];

        for (size_t position = 0; found == NULL && position < list->cue_count; position++) {
            char *own =
                text_format("%s/%s", list->name, number_format(list->cues[position].number).text);

            found = text_equal(own, name) ? &list->cues[position] : NULL;
            free(own);
        }
    }
    return found;
}

/* Sends the line if it parses, and otherwise shows why not at the field. Frees the line. */
static bool send_or_refuse(struct console *console, struct buffer *line, struct form *form,
                           size_t field)
{
    struct command command = {0};
    struct error error;
    const bool parses = command_parse(console->site, buffer_text(line), NULL, &command, &error);

    if (parses) {
        sent_lines_send_typed(console, buffer_text(line));
    } else {
        form_refuse(form, field, error.message);
    }
    command_free(&command);
    buffer_free(line);
    return parses;
}

static bool take_times(struct console *console, const char *cue, struct form *form)
{
    static const char *const when_empty[] = {[TIME_LABEL] = "",
                                             [TIME_DELAY] = "0",
                                             [TIME_FOLLOW] = "none",
                                             [TIME_LINK] = "none",
                                             [TIME_LOOP] = "forever"};
    const bool has_link = form_text(form, TIME_LINK)[0] != '\0';
    struct buffer line = {0};

    if (!has_link && form_text(form, TIME_LOOP)[0] != '\0') {
        form_refuse(form, TIME_LINK, "A loop needs a link: the cue to go back to.");
        return false;
    }

    buffer_append_text(&line, "cue edit");
    words_append(&line, cue);
    for (size_t i = 0; i < (has_link ? ARRAY_COUNT(time_fields) : TIME_LOOP); i++) {
        const char *text = form_text(form, i);

        buffer_print(&line, " --%s", time_fields[i].name);
        words_append(&line, text[0] != '\0' ? text : when_empty[i]);
    }
    return send_or_refuse(console, &line, form, has_link ? TIME_LOOP : TIME_UP);
}

static void propose_number(struct form *form, size_t field, double number, bool has_one)
{
    form_propose(form, field, has_one ? number_format(number).text : "");
}

void cue_forms_open_times(struct console *console, const char *cue)
{
    const struct cue_summary *facts = find_cue(&console->site->desk, cue);

    if (facts == NULL) {
        return;
    }

    char *title = text_format("Cue %s", cue);
    struct form *form = form_box_open(
        console, &(struct form_box_options){.title = title,
                                            .verb = "store",
                                            .fields = {time_fields, ARRAY_COUNT(time_fields)},
                                            .subject = cue,
                                            .take = take_times});

    form_propose(form, TIME_LABEL, text_or_empty(facts->label));
    propose_number(form, TIME_UP, facts->up, true);
    propose_number(form, TIME_DOWN, facts->down, true);
    propose_number(form, TIME_DELAY, facts->delay, true);
    propose_number(form, TIME_FOLLOW, facts->follow, facts->follow >= 0);
    propose_number(form, TIME_LINK, facts->link, facts->link > 0);
    propose_number(form, TIME_LOOP, facts->loop, facts->loop > 0);
    free(title);
}

/* Appends what follows the cue. `channels` is "" for points that are no channels. */
static void print_change(struct buffer *line, const struct selection *points, const char *channels,
                         const char *value)
{
    struct colour colour;
    double number = 0;

    /* A bare level is percent, as on the keypad. */
    const bool is_percent =
        points->spans[0].group->shape.kind == BOP_KIND_LEVEL && number_parse_real(value, &number);

    if (channels[0] == '\0' || is_percent || value_parse_level(value, &number, NULL)) {
        buffer_append_byte(line, ' ');
        address_print(line, points);
        buffer_print(line, " %s%s", value, is_percent ? "%" : "");
    } else {
        buffer_print(line, " chan %s %s%s", channels,
                     colour_parse(value, &colour, NULL) ? "colour " : "", value);
    }
}

/* A keypad line such as "3 @ 70" brings its own level. */
static const char *blind_value(struct form *form)
{
    const char *value = form_text(form, BLIND_VALUE);
    const char *level = strchr(form_text(form, BLIND_POINTS), '@');

    return value[0] == '\0' && level != NULL ? level + 1 + strspn(level + 1, " ") : value;
}

static bool take_blind(struct console *console, const char *cue, struct form *form)
{
    const char *value = blind_value(form);
    struct selection points = {0};
    struct buffer channels = {0};
    struct buffer line = {0};
    struct error error;
    bool is_cue_only = false;
    bool is_taken = keypad_mode_resolve(console, form_text(form, BLIND_POINTS), &points, &error);

    number_parse_boolean(form_text(form, BLIND_CUE_ONLY), &is_cue_only);
    if (!channel_keys_print(&channels, &points)) {
        buffer_truncate(&channels, 0);
    }

    if (!is_taken) {
        form_refuse(form, BLIND_POINTS, error.message);
    } else if (value[0] != '\0') {
        buffer_append_text(&line, "cue set");
        words_append(&line, cue);
        print_change(&line, &points, buffer_text(&channels), value);
        buffer_append_text(&line, is_cue_only ? " --cue-only" : "");
        is_taken = send_or_refuse(console, &line, form, BLIND_VALUE);
    } else if (channels.length > 0 && channel_keys_have(console->site, &points, FAMILY_COLOUR)) {
        colour_picker_open_blind(console, channels.data, cue, is_cue_only);
    } else {
        form_refuse(form, BLIND_VALUE, "Give them a level in percent, full, on or off.");
        is_taken = false;
    }

    buffer_free(&channels);
    selection_free(&points);
    return is_taken;
}

void cue_forms_open_blind(struct console *console, const char *cue)
{
    char *title = text_format("Cue %s, blind", cue);

    form_box_open(console, &(struct form_box_options){
                               .title = title,
                               .about = "This changes the cue. The stage stays as it is.",
                               .verb = "store",
                               .fields = {blind_fields, ARRAY_COUNT(blind_fields)},
                               .subject = cue,
                               .take = take_blind});
    free(title);
}
