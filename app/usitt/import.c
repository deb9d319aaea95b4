#include "base/memory.h"
#include "base/number.h"
#include "language/command.h"
#include "model/channel.h"
#include "model/value.h"
#include "usitt/attributes.h"
#include "usitt/looks.h"

#include <math.h>
#include <string.h>

enum {
    MAX_TEXT = 32 * 1024 * 1024,
    SPANS_TO_A_LINE = 8,
};

struct import {
    struct usitt_conversion *conversion;
    const struct usitt_file *file;
    struct buffer *out;
    struct omissions *omissions;
    struct look look;
    struct names names;
    struct fixtures fixtures;
    struct attributes attributes;
    struct group *intensities; /* stands for the file's own channels */
    char *list_name;           /* of the cues being written */
};

static void write_number(struct buffer *out, const char *key, double number)
{
    ini_write_entry(out, key, number_format(round(number * 1000) / 1000).text);
}

/* Whether the points of an entry that only boardop reads are to be had here. */
static bool check_outside(struct import *import, const char *address, unsigned line)
{
    struct selection points = {0};
    const bool is_present = address_resolve_present(import->conversion->site, address, &points) &&
                            points.span_count > 0;
    const bool is_channel = import->fixtures.count > 0 && text_starts(address, CHANNEL_DEVICE ".");

    if (is_present && !is_channel) {
        omissions_add(import->omissions, line,
                      "kept %.100s, which is not one of the file's dimmers", address);
    } else if (!is_channel) {
        omissions_add(import->omissions, line, "left out %.100s, which this site lacks", address);
    }
    selection_free(&points);
    return is_present || is_channel;
}

/* `keys` lists those that the section takes besides addresses, which a group does not take. */
static void write_entries(struct import *import, const struct usitt_record *record,
                          const char *keys)
{
    char *text = text_format("[entries]\n%s", buffer_text(&record->entries));
    const bool is_group = text_equal(keys, "points");
    struct ini_file parsed = {0};
    const bool is_parsed = ini_file_parse(&parsed, "", text, strlen(text), NULL);

    for (size_t i = 0; is_parsed && i < parsed.sections[0].entry_count; i++) {
        const struct ini_entry *entry = &parsed.sections[0].entries[i];
        const bool is_value = !is_group && strchr(entry->key, '.') != NULL;

        if (!is_value && choices_find(keys, entry->key) < 0) {
            omissions_add(import->omissions, record->line, "left out the entry %.40s", entry->key);
        } else if ((!is_value && !is_group) ||
                   check_outside(import, is_group ? entry->value : entry->key, record->line)) {
            ini_write_entry(import->out, entry->key, entry->wording);
        }
    }
    ini_file_free(&parsed);
    free(text);
}

static void write_values(struct import *import, const struct usitt_record *record, const char *keys)
{
    struct assignments values = {0};

    look_to_assignments(&import->look, &values);
    for (size_t i = 0; i < values.count; i++) {
        const struct assignment value = values.items[i];

        if (value.span.group != import->intensities) {
            address_print_span(import->out, value.span);
            buffer_print(import->out, " = %d\n", (int)value.value);
            continue;
        }
        for (uint32_t index = value.span.first; index < span_end(value.span); index++) {
            attributes_add_intensity(&import->attributes, index + 1, value.value);
        }
    }
    assignments_free(&values);

    attributes_write(&import->attributes, record);
    write_entries(import, record, keys);
}

/* --- Cues --- */

/* Lists keep their numbers as names, which is how OSC for an Eos addresses them. */
static char *name_list(struct import *import, uint32_t list)
{
    const struct usitt_file *file = import->file;
    struct usitt_record unnamed = {.text = (char[sizeof(struct number_text)]){USITT_USUAL_LIST}};

    for (size_t i = 0; i < file->record_count && file->records[i].kind == USITT_CUE_LIST; i++) {
        const struct usitt_record *record = &file->records[i];

        if (record->list == list && record->mark != NULL) {
            return names_choose(&import->names, record, "list", "list");
        }
        if (record->list == list && record->text != NULL) {
            omissions_add(import->omissions, record->line, "left out the label of a cue list");
        }
    }

    if (list != 1) {
        text_store(unnamed.text, sizeof(struct number_text), number_format(list).text);
    }
    return names_choose(&import->names, &unnamed, "list", "list");
}

static void write_times(struct import *import, const struct usitt_record *cue)
{
    const struct number_text number = number_format(cue->number);
    const struct usitt_fade up = cue->up.time >= 0 ? cue->up : cue->down;
    const struct usitt_fade down = cue->down.time >= 0 ? cue->down : up;
    const double duration = up.delay + fmax(fmax(up.time, down.time), 0);

    write_number(import->out, "up", fmax(up.time, 0));
    write_number(import->out, "down", fmax(down.time, 0));
    write_number(import->out, "delay", up.delay);
    if (down.delay != up.delay) {
        omissions_add(import->omissions, cue->line,
                      "cue %s has the delay of its UP for its DOWN too", number.text);
    }

    if (cue->hang >= 0) {
        write_number(import->out, "follow", cue->hang);
    } else if (cue->follow_on >= 0) {
        write_number(import->out, "follow", fmax(cue->follow_on - duration, 0));
        if (round((duration - cue->follow_on) * 1000) > 0) {
            omissions_add(import->omissions, cue->line,
                          "cue %s follows on when its fade ends, and not during it", number.text);
        }
    }
}

static bool is_cue_number(double number)
{
    double parsed = 0;

    return command_parse_cue_number(number_format(number).text, &parsed, NULL) && parsed == number;
}

static void write_link(struct import *import, const struct usitt_record *cue)
{
    if (cue->link_list != cue->list || !is_cue_number(cue->link)) {
        omissions_add(import->omissions, cue->line,
                      "left out the link of cue %s, which leads to no cue of its list",
                      number_format(cue->number).text);
        return;
    }

    write_number(import->out, "link", cue->link);
    if (cue->loops > 0) {
        write_number(import->out, "loop", cue->loops);
    }
}

static void write_cue(struct import *import, const struct usitt_record *cue)
{
    if (!is_cue_number(cue->number)) {
        omissions_add(import->omissions, cue->line, "left out cue %s, whose number no cue can have",
                      number_format(cue->number).text);
        return;
    }

    char *name = text_format("%s/%s", import->list_name, number_format(cue->number).text);

    ini_write_section(import->out, "cue", name);
    if (cue->text != NULL) {
        ini_write_entry(import->out, "label", cue->text);
    }
    write_times(import, cue);
    if (cue->link_list != 0) {
        write_link(import, cue);
    }

    look_take_cue(&import->look, cue, import->omissions);
    write_values(import, cue, "effect");
    import->conversion->cues++;
    free(name);
}

/* A cue in the file is a whole look, and omits its zeros. So each gets all the list's channels. */
static void start_list(struct import *import, const struct usitt_record *first)
{
    const struct usitt_record *end = import->file->records + import->file->record_count;

    free(import->list_name);
    import->list_name = name_list(import, first->list);

    look_clear(&import->look);
    for (const struct usitt_record *cue = first;
         cue < end && cue->kind == USITT_CUE && cue->list == first->list; cue++) {
        look_add(&import->look, cue, NULL);
    }
    look_take_out(&import->look);
}

/* --- Groups --- */

static bool is_all_full(const struct usitt_record *record)
{
    for (size_t i = 0; i < record->level_count; i++) {
        if (record->levels[i].level != VALUE_FULL) {
            return false;
        }
    }
    return true;
}

/* Some desks write each group twice, as GROUP and as $GROUP. */
static bool repeats_group(const struct usitt_file *file, const struct usitt_record *record)
{
    for (const struct usitt_record *other = file->records; other < record; other++) {
        if (other->kind == USITT_GROUP && other->number == record->number) {
            bool is_same =
                text_equal(other->text, record->text) && other->level_count == record->level_count;

            for (size_t i = 0; is_same && i < record->level_count; i++) {
                is_same = other->levels[i].channel == record->levels[i].channel &&
                          other->levels[i].level == record->levels[i].level;
            }
            return is_same;
        }
    }
    return false;
}

static void start_section(struct import *import, const struct usitt_record *record,
                          const char *kind)
{
    char *name = names_choose(&import->names, record, kind, kind);

    ini_write_section(import->out, kind, name);
    free(name);
}

static void write_points(struct import *import, const struct selection *points)
{
    for (size_t i = 0; i < points->span_count; i++) {
        buffer_append_text(import->out, i % SPANS_TO_A_LINE == 0 ? "points = " : ",");
        address_print_span(import->out, points->spans[i]);
        if (i + 1 == points->span_count || (i + 1) % SPANS_TO_A_LINE == 0) {
            buffer_append_byte(import->out, '\n');
        }
    }
}

/* False, with nothing written, when it has none here. */
static bool write_members(struct import *import, const struct usitt_record *record,
                          const struct selection *points)
{
    const size_t before = import->out->length;

    if (points->span_count == 0 && record->entries.length == 0) {
        return false;
    }
    start_section(import, record, "group");

    const size_t heading_end = import->out->length;

    write_points(import, points);
    write_entries(import, record, "points");
    if (import->out->length == heading_end) {
        buffer_truncate(import->out, before);
        return false;
    }
    import->conversion->groups++;
    return true;
}

/* A group in the file has levels too. Where they say anything, a scene keeps them. */
static void write_group(struct import *import, const struct usitt_record *record)
{
    const bool is_scene = text_equal(record->mark, "");
    struct selection points = {0};

    look_clear(&import->look);
    look_add(&import->look, record, import->omissions);
    look_select(&import->look, record, &points);

    const bool has_points = points.span_count > 0;
    const bool has_settings = record->setting_count > 0 && import->fixtures.count > 0;
    const bool is_group = !is_scene && write_members(import, record, &points);

    if (is_scene || has_settings || (has_points && !is_all_full(record))) {
        start_section(import, record, "scene");
        write_values(import, record, NULL);
        import->conversion->scenes++;
    } else if (!is_group) {
        omissions_add(import->omissions, record->line, "left out a group that has no dimmers");
    }
    selection_free(&points);
}

/* --- Submasters --- */

/* One of the first page is named by its number, which is how OSC for an Eos addresses it. */
static void write_submaster(struct import *import, const struct usitt_record *record)
{
    const struct number_text number = number_format(record->number);
    struct usitt_record numbered = {.text = record->list == 1
                                                ? text_copy(number.text)
                                                : text_format("%u-%s", record->list, number.text)};

    if (record->mark == NULL && record->text != NULL) {
        omissions_add(import->omissions, record->line, "left out the label of submaster %s: %s",
                      numbered.text, record->text);
    }

    look_clear(&import->look);
    look_add(&import->look, record, import->omissions);
    start_section(import, record->mark != NULL ? record : &numbered, "submaster");
    write_values(import, record, "effect");

    import->conversion->submasters++;
    free(numbered.text);
}

static void write_record(struct import *import, const struct usitt_record *record)
{
    const bool is_first = record == import->file->records || record[-1].kind != record->kind ||
                          record[-1].list != record->list;

    switch (record->kind) {
    case USITT_CUE:
        if (is_first) {
            start_list(import, record);
        }
        write_cue(import, record);
        break;
    case USITT_GROUP:
    case USITT_CHANNEL_GROUP:
        if (!repeats_group(import->file, record)) {
            write_group(import, record);
        }
        break;
    case USITT_SUB:
        write_submaster(import, record);
        break;
    default:
        break;
    }
}

bool usitt_import(struct usitt_conversion *conversion, const struct usitt_file *file,
                  struct error *error)
{
    struct import import = {.conversion = conversion,
                            .file = file,
                            .out = &conversion->text,
                            .omissions = &conversion->omissions,
                            .names.conversion = conversion};

    /* The channels have no points until the engine has the patch, so this group only names them. */
    struct device device = {.name = (char[]){CHANNEL_DEVICE}};
    struct group intensities = {.device = &device,
                                .shape.name = attribute_info(ATTRIBUTE_INTENSITY)->name,
                                .count = CHANNEL_MAX_NUMBER + 1};

    import.intensities = &intensities;
    fixtures_open(&import.fixtures, conversion, file);
    attributes_open(&import.attributes, conversion, &import.fixtures, &import.names);
    conversion->fixtures = import.fixtures.count;

    look_open(&import.look, file, conversion->group, import.fixtures.count > 0, import.omissions);
    look_wire_channels(&import.look, import.fixtures.channels, import.fixtures.count, &intensities);

    for (size_t i = 0; i < file->record_count && import.out->length <= MAX_TEXT; i++) {
        write_record(&import, &file->records[i]);
    }

    look_close(&import.look);
    attributes_close(&import.attributes);
    fixtures_close(&import.fixtures);
    map_free(&import.names.given);
    free(import.list_name);

    if (import.out->length == 0) {
        return error_set(error, ERROR_WRONG, "it holds nothing that can be imported");
    }
    return import.out->length <= MAX_TEXT ||
           error_set(error, ERROR_WRONG, "it would add over 32 MiB to the show");
}
