#include "base/memory.h"
#include "base/number.h"
#include "language/command.h"
#include "model/channel.h"
#include "model/value.h"
#include "usitt/convert.h"
#include "usitt/fixtures.h"
#include "usitt/looks.h"

#include <math.h>
#include <string.h>

enum {
    MAX_TEXT = 32 * 1024 * 1024,
    MAX_NAME = 48, /* leaves room for a number */
    SPANS_TO_A_LINE = 8,
};

struct import {
    struct usitt_conversion *conversion;
    const struct usitt_file *file;
    struct buffer *out;
    struct omissions *omissions;
    struct look look;
    struct map names; /* those given so far, each behind its kind of section */
    char *list_name;  /* of the cues being written */
};

static void write_number(struct buffer *out, const char *key, double number)
{
    ini_write_entry(out, key, number_format(round(number * 1000) / 1000).text);
}

static void write_values(struct import *import, const struct usitt_record *record)
{
    struct assignments values = {0};

    look_to_assignments(&import->look, &values);
    for (size_t i = 0; i < values.count; i++) {
        address_print_span(import->out, values.items[i].span);
        buffer_print(import->out, " = %d\n", (int)values.items[i].value);
    }
    assignments_free(&values);

    fixtures_write_values(import->conversion, import->file, record,
                          import->conversion->fixtures > 0 ? import->look.is_wired : NULL);
}

/* --- Names --- */

static bool is_stored_group(const struct ini_file *show, const char *name)
{
    for (size_t i = 0; i < show->section_count; i++) {
        if (text_equal(show->sections[i].kind, "group") &&
            text_equal_ignoring_case(show->sections[i].name, name)) {
            return true;
        }
    }
    return false;
}

/* A group must not take over the name of a device, a label or a group of the site file. */
static bool take_name(struct import *import, const char *kind, const char *name)
{
    const struct usitt_conversion *conversion = import->conversion;
    char *key = text_format("%s %s", kind, name);
    struct selection points = {0};
    bool is_free = command_check_name(name, NULL) && map_get(&import->names, key) == NULL;

    if (is_free && text_equal(kind, "group") && !is_stored_group(conversion->show, name)) {
        is_free = site_find_device(conversion->site, name) == NULL &&
                  named_list_find(&conversion->site->groups, name) == NULL &&
                  !address_resolve(conversion->site, name, &points, NULL);
    }
    if (is_free) {
        map_put(&import->names, key, import);
    }

    selection_free(&points);
    free(key);
    return is_free;
}

/* The record's text with a hyphen for whatever a name cannot hold. The caller frees it. */
static char *name_from_text(const struct usitt_record *record, const char *kind)
{
    struct buffer name = {0};
    char text[MAX_NAME];

    text_store(text, sizeof text, text_or_empty(record->text));
    for (char *rest = text, *word; (word = strsep(&rest, " []\"'=;#,./\\-+@")) != NULL;) {
        if (word[0] != '\0') {
            buffer_separate(&name, "-");
            buffer_append_text(&name, word);
        }
    }
    if (name.length == 0) {
        buffer_print(&name, "%s-%s", kind, number_format(record->number).text);
        for (char *mark = name.data; (mark = strpbrk(mark, ".+")) != NULL;) {
            *mark = '-';
        }
    }
    return buffer_release(&name);
}

/* The caller frees it. */
static char *choose_name(struct import *import, const struct usitt_record *record, const char *kind)
{
    if (record->is_exact && record->text != NULL && take_name(import, kind, record->text)) {
        return text_copy(record->text);
    }

    char *stem = name_from_text(record, kind);
    char *name = text_copy(stem);

    for (unsigned number = 2; !take_name(import, kind, name); number++) {
        free(name);
        name = text_format("%s-%u", stem, number);
    }
    free(stem);
    return name;
}

/* Lists keep their numbers as names, which is how OSC for an Eos addresses them. */
static char *name_list(struct import *import, uint32_t list)
{
    const struct usitt_file *file = import->file;
    struct usitt_record unnamed = {.text = (char[sizeof(struct number_text)]){USITT_USUAL_LIST}};

    for (size_t i = 0; i < file->record_count && file->records[i].kind == USITT_CUE_LIST; i++) {
        const struct usitt_record *record = &file->records[i];

        if (record->list == list && record->is_exact) {
            return choose_name(import, record, "list");
        }
        if (record->list == list && record->text != NULL) {
            omissions_add(import->omissions, record->line, "left out the label of a cue list");
        }
    }

    if (list != 1) {
        text_store(unnamed.text, sizeof(struct number_text), number_format(list).text);
    }
    return choose_name(import, &unnamed, "list");
}

/* --- Cues --- */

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

    look_clear(&import->look, true);
    look_add(&import->look, cue, import->omissions);
    write_values(import, cue);
    import->conversion->cues++;
    free(name);
}

/* A cue in the file is a whole look, and omits its zeros. So each gets all the list's channels. */
static void start_list(struct import *import, const struct usitt_record *first)
{
    const struct usitt_record *end = import->file->records + import->file->record_count;

    free(import->list_name);
    import->list_name = name_list(import, first->list);

    look_clear(&import->look, false);
    for (const struct usitt_record *cue = first;
         cue < end && cue->kind == USITT_CUE && cue->list == first->list; cue++) {
        look_add(&import->look, cue, NULL);
    }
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
    char *name = choose_name(import, record, kind);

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

/* A group in the file has levels too. Where they say anything, a scene keeps them. */
static void write_group(struct import *import, const struct usitt_record *record)
{
    struct assignments values = {0};
    struct selection points = {0};

    look_clear(&import->look, false);
    look_add(&import->look, record, import->omissions);
    look_to_assignments(&import->look, &values);
    assignments_select(&values, &points);

    const bool has_settings = record->setting_count > 0 && import->conversion->fixtures > 0;

    if (values.count == 0 && !has_settings) {
        omissions_add(import->omissions, record->line, "left out a group that has no dimmers");
    }
    if (values.count > 0 && !record->is_exact) {
        start_section(import, record, "group");
        write_points(import, &points);
        import->conversion->groups++;
    }
    if (has_settings || (values.count > 0 && (record->is_exact || !is_all_full(record)))) {
        start_section(import, record, "scene");
        write_values(import, record);
        import->conversion->scenes++;
    }

    selection_free(&points);
    assignments_free(&values);
}

/* --- Submasters --- */

/* One of the first page is named by its number, which is how OSC for an Eos addresses it. */
static void write_submaster(struct import *import, const struct usitt_record *record)
{
    const struct number_text number = number_format(record->number);
    struct usitt_record numbered = {.text = record->list == 1
                                                ? text_copy(number.text)
                                                : text_format("%u-%s", record->list, number.text)};

    if (!record->is_exact && record->text != NULL) {
        omissions_add(import->omissions, record->line, "left out the label of submaster %s: %s",
                      numbered.text, record->text);
    }

    look_clear(&import->look, false);
    look_add(&import->look, record, import->omissions);
    start_section(import, record->is_exact ? record : &numbered, "submaster");
    write_values(import, record);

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
                            .omissions = &conversion->omissions};

    /* The channels have no points until the engine has the patch, so this group only names them. */
    struct device device = {.name = (char[]){CHANNEL_DEVICE}};
    struct group intensities = {.device = &device,
                                .shape.name = attribute_info(ATTRIBUTE_INTENSITY)->name,
                                .count = CHANNEL_MAX_NUMBER + 1};
    uint32_t *channels = NULL;

    if (!channel_is_group(conversion->group)) {
        fixtures_write_patch(conversion, file, &channels, &conversion->fixtures);
    }
    if (conversion->fixtures > 0) {
        look_open_channels(&import.look, channels, conversion->fixtures, &intensities);
    } else {
        look_open(&import.look, file, conversion->group);
        look_check_patch(&import.look, file, import.omissions);
    }
    free(channels);

    for (size_t i = 0; i < file->record_count && import.out->length <= MAX_TEXT; i++) {
        write_record(&import, &file->records[i]);
    }

    look_close(&import.look);
    map_free(&import.names);
    free(import.list_name);

    if (import.out->length == 0) {
        return error_set(error, ERROR_WRONG, "it holds nothing that can be imported");
    }
    return import.out->length <= MAX_TEXT ||
           error_set(error, ERROR_WRONG, "it would add over 32 MiB to the show");
}
