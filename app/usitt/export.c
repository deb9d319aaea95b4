#include "base/memory.h"
#include "base/number.h"
#include "language/command.h"
#include "model/channel.h"
#include "model/value.h"
#include "usitt/convert.h"
#include "usitt/looks.h"

#include <math.h>
#include <string.h>

#define END "\r\n"

enum {
    NOT_HELD = -1,
    LEVELS_TO_A_LINE = 6, /* a line has 80 characters at most */
    MAX_PLAIN_TEXT = 74,
};

struct export
{
    struct usitt_conversion *conversion;
    struct buffer *out;
    int16_t *levels; /* by index in the group */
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

static struct group *choose_group(const struct usitt_conversion *conversion)
{
    static const char *const kinds[] = {"cue", "scene", "submaster", "group"};
    const struct ini_file *show = conversion->show;
    struct group *found = NULL;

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

/* --- Levels --- */

static void clear_levels(struct export *export)
{
    for (uint32_t i = 0; i < export->conversion->group->count; i++) {
        export->levels[i] = NOT_HELD;
    }
}

static void put_levels(struct export *export, const char *address, const char *value)
{
    struct usitt_conversion *conversion = export->conversion;
    struct selection points = {0};
    double level = 0;
    const bool is_level = value_parse(&conversion->group->shape, value, &level, NULL);

    if (!address_resolve_present(conversion->site, address, &points)) {
        omissions_add(&conversion->omissions, 0, "left out what the site lacks of %.100s", address);
    }

    for (struct walk at = {0}; selection_next(&points, &at);) {
        if (at.group == conversion->group && is_level && looks_dimmer_of(at.group, at.index) > 0) {
            export->levels[at.index] = (int16_t)round(level);
        } else {
            omissions_add(&conversion->omissions, 0, "left out a value of %s.%s",
                          at.group->device->name, at.group->shape.name);
        }
    }
    selection_free(&points);
}

/* `known` lists the other keys that the caller writes. */
static void put_section(struct export *export, const struct ini_section *section, const char *known)
{
    for (size_t i = 0; i < section->entry_count; i++) {
        const struct ini_entry *entry = &section->entries[i];

        if (is_value(entry)) {
            put_levels(export, entry->key, entry->value);
        } else if (ini_is_key(entry, "points")) {
            put_levels(export, entry->value, "full");
        } else if (choices_find(known, entry->key) < 0) {
            omissions_add(&export->conversion->omissions, 0, "left out the %s of a %s", entry->key,
                          section->kind);
        }
    }
}

static void write_levels(struct export *export, int least)
{
    const struct group *group = export->conversion->group;
    size_t written = 0;

    for (uint32_t i = 0; i < group->count; i++) {
        if (export->levels[i] >= least) {
            buffer_print(export->out, "%s %u@H%02X", written % LEVELS_TO_A_LINE == 0 ? "CHAN" : "",
                         looks_dimmer_of(group, i), (unsigned)export->levels[i]);
            buffer_append_text(export->out, ++written % LEVELS_TO_A_LINE == 0 ? END : "");
        }
    }
    buffer_append_text(export->out, written % LEVELS_TO_A_LINE != 0 ? END : "");
}

/* --- Records --- */

/* TEXT takes short ASCII with no "!". Any other text follows whole as $$TEXT. */
static void write_text(struct buffer *out, const char *text)
{
    char plain[MAX_PLAIN_TEXT + 1] = "";
    const char *cursor = text;

    for (size_t i = 0; i < MAX_PLAIN_TEXT && *cursor != '\0'; i++) {
        const uint32_t character = text_next(&cursor);

        plain[i] = (char)(character <= '~' && character != '!' ? character : '_');
    }

    buffer_print(out, "TEXT %s" END, plain);
    if (!text_equal(plain, text)) {
        buffer_print(out, "$$TEXT %s" END, text);
    }
}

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
static void write_cue(struct export *export, const struct ini_section *cue, const char *number,
                      size_t list)
{
    const struct ini_entry *label = ini_find_entry(cue, "label");
    const bool is_standard = list == 1 && strlen(number + strcspn(number, ".")) <= 2;

    buffer_print(export->out, END "%sCUE %s" END, is_standard ? "" : "$", number);
    if (label != NULL) {
        write_text(export->out, label->wording);
    }
    write_times(export->out, cue);
    write_setting(export->out, cue, "link", "LINK");
    write_setting(export->out, cue, "loop", "$$LOOPNUM");

    put_section(export, cue, "label|up|down|delay|follow|link|loop");
    write_levels(export, 1);
    export->conversion->cues++;
}

/* Levels build up from cue to cue, since ours track and the file's do not. */
static void write_list(struct export *export, const char *name, size_t list)
{
    const struct ini_file *show = export->conversion->show;
    char *prefix = text_format("%s/", name);

    buffer_print(export->out, END "$CUELIST %zu" END "$$BOARDOP" END, list);
    write_text(export->out, name);

    clear_levels(export);
    for (size_t i = 0; i < show->section_count; i++) {
        const struct ini_section *section = &show->sections[i];

        if (text_equal(section->kind, "cue") && text_starts(section->name, prefix)) {
            write_cue(export, section, strchr(section->name, '/') + 1, list);
        }
    }
    free(prefix);
}

/* The usual list comes first, since that is the one that every desk reads. */
static void write_lists(struct export *export)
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

static void write_look(struct export *export, const struct ini_section *section,
                       const char *keyword, size_t number)
{
    buffer_print(export->out, END "%s %zu" END, keyword, number);
    write_text(export->out, section->name);
    if (!text_equal(section->kind, "group")) {
        buffer_append_text(export->out, "$$BOARDOP" END);
    }

    clear_levels(export);
    put_section(export, section, NULL);
    write_levels(export, 0);
}

static void write_section(struct export *export, const struct ini_section *section)
{
    struct usitt_conversion *conversion = export->conversion;

    if (text_equal(section->kind, "group")) {
        write_look(export, section, "GROUP", ++conversion->groups + conversion->scenes);
    } else if (text_equal(section->kind, "scene")) {
        write_look(export, section, "GROUP", conversion->groups + ++conversion->scenes);
    } else if (text_equal(section->kind, "submaster")) {
        write_look(export, section, "SUB", ++conversion->submasters);
    } else if (choices_find("show|cue|end", section->kind) < 0) {
        omissions_add(&conversion->omissions, 0, "left out [%s] of the show", section->kind);
    }
}

bool usitt_export(struct usitt_conversion *conversion, struct error *error)
{
    struct export export = {conversion, &conversion->text, NULL};

    if (conversion->group == NULL) {
        conversion->group = choose_group(conversion);
    }
    if (conversion->group == NULL) {
        return error_set(error, ERROR_FAILED, "the show holds no levels; `cue save 1` stores some");
    }

    export.levels = memory_allocate(conversion->group->count + 1, sizeof *export.levels);
    buffer_append_text(export.out, "IDENT 3:0" END "MANUFACTURER boardop" END "CONSOLE boardop" END
                                   "CLEAR ALL" END "SET PATCH DEFAULT" END);
    write_lists(&export);
    for (size_t i = 0; i < conversion->show->section_count; i++) {
        write_section(&export, &conversion->show->sections[i]);
    }
    buffer_append_text(export.out, END "ENDDATA" END);

    free(export.levels);
    return true;
}
