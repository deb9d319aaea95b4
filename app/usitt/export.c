#include "base/memory.h"
#include "base/number.h"
#include "language/command.h"
#include "model/channel.h"
#include "model/value.h"
#include "usitt/export_rig.h"
#include "usitt/looks.h"
#include "usitt/parameters.h"
#include "usitt/transfer.h"
#include "usitt/writer.h"

#include <limits.h>
#include <math.h>
#include <string.h>

enum {
    SPARE_CHANNEL_STEP = 1000
};

enum dimmer_use {
    DIMMER_UNUSED,
    DIMMER_OF_FIXTURE,
    DIMMER_UNPATCHED, /* the show holds its level by address */
};

struct export_state {
    struct usitt_conversion *conversion;
    struct buffer *out;
    struct rig rig;

    /* With a patch, an unpatched dimmer is the channel this far above its own number. */
    bool is_patched;
    uint32_t spare_channels;
    uint8_t *dimmer_uses; /* an enum dimmer_use for each */

    uint8_t *levels; /* by channel */
    uint32_t last_channel;
    uint32_t *held; /* the channels of the section in hand, in its order */
    size_t held_count;
    struct buffer entries; /* those of its lines that only boardop reads */
};

static bool is_value(const struct ini_entry *entry)
{
    return strchr(entry->key, '.') != NULL;
}

static struct group *first_levels(const struct site *site, const struct ini_section *section)
{
    struct group *found = NULL;

    for (size_t i = 0; found == NULL && i < section->entry_count; i++) {
        const struct ini_entry *entry = &section->entries[i];
        struct selection points = {0};

        address_resolve_present(site, ini_is_key(entry, "points") ? entry->value : entry->key,
                                &points);
        if (points.span_count > 0 && points.spans[0].group->shape.kind == BOP_KIND_LEVEL) {
            found = points.spans[0].group;
        }
        selection_free(&points);
    }
    return found;
}

static struct group *choose_group(const struct usitt_conversion *conversion, const struct rig *rig)
{
    static const char *const kinds[] = {"cue", "scene", "submaster", "group"};
    const struct ini_file *show = conversion->show;
    struct group *found = NULL;

    for (size_t i = 0; i < rig->count; i++) {
        if (rig->channels[i].slots.group != NULL &&
            group_is_level_output(rig->channels[i].slots.group)) {
            return rig->channels[i].slots.group;
        }
    }

    for (size_t kind = 0; kind < ARRAY_COUNT(kinds); kind++) {
        for (size_t i = 0; found == NULL && i < show->section_count; i++) {
            if (text_equal(show->sections[i].kind, kinds[kind])) {
                found = first_levels(conversion->site, &show->sections[i]);
            }
        }
    }
    return found != NULL && channel_is_group(found)
               ? device_group_by_id(found->device, ATTRIBUTE_INTENSITY)
               : found;
}

/* --- The patch --- */

static void find_fixtures(struct export_state *export)
{
    for (size_t i = 0; i < export->rig.count; i++) {
        const struct rig_channel *channel = &export->rig.channels[i];
        const uint32_t first = rig_dimmer_of(&export->rig, channel);

        for (uint32_t dimmer = first;
             first > 0 && dimmer < first + channel->slots.count && dimmer <= USITT_MAX_CHANNEL;
             dimmer++) {
            export->dimmer_uses[dimmer] = DIMMER_OF_FIXTURE;
            export->is_patched = true;
        }
    }
    if (export->is_patched) {
        const uint32_t highest = export->rig.channels[export->rig.count - 1].number;

        export->spare_channels = (highest / SPARE_CHANNEL_STEP + 1) * SPARE_CHANNEL_STEP;
    }
}

/* A desk that reads only the standard gets each fixture's dimmer from PATCH. */
static void write_patch(const struct export_state *export, struct buffer *out)
{
    struct item_lines lines = {out, "PATCH 1", 0};

    for (size_t i = 0; i < export->rig.count; i++) {
        const struct rig_channel *channel = &export->rig.channels[i];
        const uint32_t first = rig_dimmer_of(&export->rig, channel);
        const uint32_t slot = channel->mode->parts[0].slots[0];

        if (first > 0 && slot > 0) {
            writer_add_item(&lines, "%u<%u@HFF", channel->number, first + slot - 1);
        }
    }
    for (uint32_t dimmer = 1; dimmer <= USITT_MAX_CHANNEL; dimmer++) {
        if (export->dimmer_uses[dimmer] == DIMMER_UNPATCHED) {
            writer_add_item(&lines, "%u<%u@HFF", export->spare_channels + dimmer, dimmer);
        }
    }
    writer_end_items(&lines);
    rig_write_patch(&export->rig, out);
}

/* --- Levels --- */

/* 0 for a point that is no channel of the file. */
static uint32_t channel_of(struct export_state *export, const struct group *group, uint32_t index)
{
    if (export->is_patched && channel_is_group(group)) {
        return looks_dimmer_of(group, index);
    }

    const uint32_t dimmer = group == export->conversion->group ? looks_dimmer_of(group, index) : 0;

    if (dimmer == 0 || export->dimmer_uses[dimmer] == DIMMER_OF_FIXTURE ||
        export->spare_channels + dimmer > USITT_MAX_CHANNEL) {
        return 0;
    }
    export->dimmer_uses[dimmer] = DIMMER_UNPATCHED;
    return export->spare_channels + dimmer;
}

/* `value` is NULL for a member of a group. False when the format has no place for it. */
static bool put_point(struct export_state *export, const struct group *group, uint32_t index,
                      const char *value)
{
    const uint32_t channel = channel_of(export, group, index);
    double level = VALUE_FULL;

    if (value != NULL && export->is_patched && channel_is_group(group)) {
        const bool is_put = rig_put_value(&export->rig, group, index, value);

        if (!is_put || channel == 0) {
            return is_put;
        }
    }
    if (channel == 0 || (value != NULL && !value_parse(&group->shape, value, &level, NULL))) {
        return false;
    }

    export->levels[channel] = (uint8_t)round(level);
    export->last_channel = channel > export->last_channel ? channel : export->last_channel;
    *ARRAY_APPEND(export->held, export->held_count) = channel;
    return true;
}

static void put_points(struct export_state *export, const char *address, const char *value)
{
    struct usitt_conversion *conversion = export->conversion;
    struct selection points = {0};
    struct selection others = {0};

    if (!address_resolve_present(conversion->site, address, &points)) {
        omissions_add(&conversion->omissions, 0, "left out what the site lacks of %.100s", address);
    }
    for (struct walk at = {0}; selection_next(&points, &at);) {
        if (!put_point(export, at.group, at.index, value)) {
            selection_append(&others, (struct span){at.group, at.index, 1});
        }
    }

    for (size_t i = 0; i < others.span_count; i++) {
        const struct group *group = others.spans[i].group;
        struct buffer span = {0};

        address_print_span(&span, others.spans[i]);
        writer_entry(&export->entries, value != NULL ? span.data : "points",
                     value != NULL ? value : span.data);
        omissions_add(&conversion->omissions, 0, "only boardop reads a value of %s.%s",
                      group->device->name, group->shape.name);
        buffer_free(&span);
    }
    selection_free(&others);
    selection_free(&points);
}

/* `known` lists the other keys that the caller writes. */
static void put_section(struct export_state *export, const struct ini_section *section,
                        const char *known)
{
    export->held_count = 0;
    buffer_truncate(&export->entries, 0);

    for (size_t i = 0; i < section->entry_count; i++) {
        const struct ini_entry *entry = &section->entries[i];

        if (is_value(entry)) {
            put_points(export, entry->key, entry->value);
        } else if (ini_is_key(entry, "points")) {
            put_points(export, entry->value, NULL);
        } else if (choices_find(known, entry->key) < 0) {
            writer_entry(&export->entries, entry->key, entry->wording);
            omissions_add(&export->conversion->omissions, 0, "only boardop reads the %s of a %s",
                          entry->key, section->kind);
        }
    }
}

static int compare_channels(const void *left, const void *right)
{
    const uint32_t first = *(const uint32_t *)left;
    const uint32_t second = *(const uint32_t *)right;

    return (first > second) - (first < second);
}

/* The order of a group's members matters, as that of a chase. */
static void write_held(struct export_state *export, const char *keyword, bool keeps_order)
{
    struct item_lines lines = {export->out, keyword, 0};

    if (!keeps_order && export->held_count > 0) {
        qsort(export->held, export->held_count, sizeof *export->held, compare_channels);
    }
    for (size_t i = 0; i < export->held_count; i++) {
        if (i == 0 || export->held[i] != export->held[i - 1]) {
            writer_add_item(&lines, "%u@H%02X", export->held[i], export->levels[export->held[i]]);
        }
    }
    writer_end_items(&lines);
}

static void write_whole_look(struct export_state *export)
{
    struct item_lines lines = {export->out, "CHAN", 0};

    for (uint32_t channel = 1; channel <= export->last_channel; channel++) {
        if (export->levels[channel] > 0) {
            writer_add_item(&lines, "%u@H%02X", channel, export->levels[channel]);
        }
    }
    writer_end_items(&lines);
}

static void write_rest(struct export_state *export)
{
    rig_write_values(&export->rig, export->out, UINT_MAX);
    buffer_append_text(export->out, buffer_text(&export->entries));
}

/* --- Records --- */

static double seconds_of(const struct ini_section *cue, const char *key, double otherwise)
{
    const struct ini_entry *entry = ini_find_entry(cue, key);
    double seconds = 0;

    return entry != NULL && number_parse_seconds(entry->value, &seconds) ? seconds : otherwise;
}

static void write_times(struct buffer *out, const struct ini_section *cue)
{
    const double up = seconds_of(cue, "up", 0);
    const double down = seconds_of(cue, "down", up);
    const double delay = seconds_of(cue, "delay", 0);
    const double follow = seconds_of(cue, "follow", -1);
    const double from_start = delay + fmax(up, down) + follow;

    buffer_print(out, "UP %s %s" END, number_format(up).text, number_format(delay).text);
    buffer_print(out, "DOWN %s %s" END, number_format(down).text, number_format(delay).text);
    if (follow >= 0 && from_start <= COMMAND_MAX_SECONDS) {
        buffer_print(out, "FOLLOWON %s" END, number_format(from_start).text);
    } else if (follow >= 0) {
        buffer_print(out, "$$HANG %s" END, number_format(follow).text);
    }
}

static void write_setting(struct buffer *out, const struct ini_section *cue, const char *key,
                          const char *keyword)
{
    const struct ini_entry *entry = ini_find_entry(cue, key);

    if (entry != NULL) {
        buffer_print(out, "%s %s" END, keyword, entry->value);
    }
}

/* The standard has one list, and one decimal. As on an Eos, any other cue is a $CUE. */
static void write_cue(struct export_state *export, const struct ini_section *cue,
                      const char *number, size_t list)
{
    const struct ini_entry *label = ini_find_entry(cue, "label");
    const bool is_standard = list == 1 && strlen(number + strcspn(number, ".")) <= 2;

    buffer_print(export->out, END "%sCUE %s" END, is_standard ? "" : "$", number);
    if (label != NULL) {
        writer_text(export->out, label->wording);
    }
    write_times(export->out, cue);
    write_setting(export->out, cue, "link", "LINK");
    write_setting(export->out, cue, "loop", "$$LOOPNUM");

    put_section(export, cue, "label|up|down|delay|follow|link|loop");
    write_whole_look(export);
    buffer_append_text(export->out, "$$BOARDOP" END);
    write_held(export, "$$CHANMOVE", false);
    write_rest(export);
    export->conversion->cues++;
}

/* Levels build up from cue to cue, since ours track and the file's do not. */
static void write_list(struct export_state *export, const char *name, size_t list)
{
    const struct ini_file *show = export->conversion->show;
    char *prefix = text_format("%s/", name);

    buffer_print(export->out, END "$CUELIST %zu" END "$$BOARDOP" END, list);
    writer_text(export->out, name);

    memset(export->levels, 0, export->last_channel + 1);
    for (size_t i = 0; i < show->section_count; i++) {
        const struct ini_section *section = &show->sections[i];

        if (text_equal(section->kind, "cue") && text_starts(section->name, prefix)) {
            write_cue(export, section, strchr(section->name, '/') + 1, list);
        }
    }
    free(prefix);
}

/* The usual list comes first, since that is the one that every desk reads. */
static void write_lists(struct export_state *export)
{
    const struct ini_file *show = export->conversion->show;
    struct strings names = {0};

    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < show->section_count; i++) {
            const struct ini_section *section = &show->sections[i];
            char *name = text_copy_part(section->name, strcspn(section->name, "/"));

            if (text_equal(section->kind, "cue") && !strings_has(&names, name) &&
                (pass > 0 || text_equal_ignoring_case(name, USITT_USUAL_LIST))) {
                strings_add(&names, name);
                write_list(export, name, names.count);
            }
            free(name);
        }
    }
    strings_free(&names);
}

static void write_look(struct export_state *export, const struct ini_section *section,
                       const char *keyword, size_t number)
{
    const bool is_group = text_equal(section->kind, "group");

    buffer_print(export->out, END "%s %zu" END, keyword, number);
    writer_text(export->out, section->name);
    buffer_append_text(export->out, is_group ? "$$BOARDOP group" END : "$$BOARDOP" END);

    put_section(export, section, NULL);
    write_held(export, "CHAN", is_group);
    write_rest(export);
}

/* The file has a kind of palette for each family, and one of ours can hold several. */
static void write_palette(struct export_state *export, const struct ini_section *section)
{
    put_section(export, section, NULL);
    for (enum attribute_family family = FAMILY_INTENSITY; family <= FAMILY_BEAM; family++) {
        if ((rig_families(&export->rig) & 1U << family) != 0) {
            buffer_print(export->out, END "%s %zu" END, parameter_palette_kind(family)->keyword,
                         rig_palette_number(&export->rig, section));
            writer_text(export->out, section->name);
            buffer_append_text(export->out, "$$BOARDOP" END);
            rig_write_values(&export->rig, export->out, 1U << family);
        }
    }
    export->conversion->palettes++;
}

/* $PATCH has the labels of channels. */
static void check_labels(struct usitt_conversion *conversion, const struct ini_section *labels)
{
    for (size_t i = 0; i < labels->entry_count; i++) {
        if (!text_starts(labels->entries[i].key, CHANNEL_DEVICE ".intensity.")) {
            omissions_add(&conversion->omissions, 0,
                          "left out the label of a point that is no channel");
        }
    }
}

static void write_section(struct export_state *export, const struct ini_section *section)
{
    struct usitt_conversion *conversion = export->conversion;

    if (text_equal(section->kind, "group")) {
        write_look(export, section, "GROUP", ++conversion->groups + conversion->scenes);
    } else if (text_equal(section->kind, "scene")) {
        write_look(export, section, "GROUP", conversion->groups + ++conversion->scenes);
    } else if (text_equal(section->kind, "submaster")) {
        write_look(export, section, "SUB", ++conversion->submasters);
    } else if (text_equal(section->kind, "labels") && export->is_patched) {
        check_labels(conversion, section);
    } else if (choices_find(export->is_patched ? "show|cue|end|profile|patch|palette"
                                               : "show|cue|end",
                            section->kind) < 0) {
        omissions_add(&conversion->omissions, 0, "left out [%s] of the show", section->kind);
    }
}

/* The head comes last, when the unpatched dimmers that are in use are known. */
static void write_file(struct export_state *export)
{
    const struct ini_file *show = export->conversion->show;
    struct buffer *text = &export->conversion->text;

    for (size_t i = 0; export->is_patched && i < show->section_count; i++) {
        if (text_equal(show->sections[i].kind, "palette")) {
            write_palette(export, &show->sections[i]);
        }
    }
    write_lists(export);
    for (size_t i = 0; i < show->section_count; i++) {
        write_section(export, &show->sections[i]);
    }

    buffer_append_text(text, "IDENT 3:0" END "MANUFACTURER boardop" END "CONSOLE boardop" END
                             "CLEAR ALL" END);
    if (export->is_patched) {
        write_patch(export, text);
        export->conversion->fixtures = export->rig.count;
    } else {
        buffer_append_text(text, "SET PATCH DEFAULT" END);
    }
    buffer_print(text, "%s" END "ENDDATA" END, buffer_text(export->out));
}

bool usitt_export(struct usitt_conversion *conversion, struct error *error)
{
    struct buffer records = {0};
    struct export_state export = {.conversion = conversion, .out = &records};

    rig_open(&export.rig, conversion);
    if (conversion->group == NULL) {
        conversion->group = choose_group(conversion, &export.rig);
    }
    if (conversion->group != NULL) {
        export.levels = memory_allocate(USITT_MAX_CHANNEL + 1, sizeof *export.levels);
        export.dimmer_uses = memory_allocate(USITT_MAX_CHANNEL + 1, sizeof *export.dimmer_uses);
        find_fixtures(&export);
        write_file(&export);
    }

    free(export.levels);
    free(export.dimmer_uses);
    free(export.held);
    buffer_free(&export.entries);
    buffer_free(&records);
    rig_close(&export.rig);
    return conversion->group != NULL ||
           error_set(error, ERROR_FAILED, "the show holds no levels; `cue save 1` stores some");
}
