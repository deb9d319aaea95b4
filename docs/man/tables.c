#include "tables.h"

#include "base/memory.h"
#include "base/text.h"
#include "cli/commands.h"
#include "cli/describe.h"
#include "config/site_sections.h"
#include "console/keys/keymap.h"
#include "console/terminal/theme.h"
#include "language/verbs.h"
#include "model/field.h"
#include "model/setup.h"

#include <string.h>

/* Empties both buffers, for the next row. */
static void add_pair(struct manual_page *page, struct buffer *term, struct buffer *meaning)
{
    MANUAL_PAGE_ADD_ROW(page, text_trim(term->data), text_trim(meaning->data));
    buffer_free(term);
    buffer_free(meaning);
}

static bool add_subcommands(struct manual_page *page, const char *subject)
{
    const struct subcommand *subcommand;

    for (size_t i = 0; (subcommand = commands_at(i)) != NULL; i++) {
        struct buffer term = {0};
        struct buffer meaning = {0};

        buffer_print(&term, "%s %s", subcommand->name, subcommand->usage);
        buffer_print(&meaning, "%s %s", subcommand->help, text_or_empty(subcommand->more));
        add_pair(page, &term, &meaning);
    }
    return subject[0] == '\0';
}

static bool add_verbs(struct manual_page *page, const char *subject)
{
    const bool is_lighting = text_equal(subject, "lighting");

    for (enum verb_id id = 0; id < VERB_COUNT; id++) {
        const struct verb *verb = verb_by_id(id);
        struct buffer term = {0};
        struct buffer meaning = {0};

        if (verb->section == (is_lighting ? VERBS_FOR_LIGHTING : VERBS_FOR_POINTS)) {
            verb_print_usage(&term, verb);
            buffer_print(&meaning, "%s %s", verb->help, text_or_empty(verb->more_help));
            add_pair(page, &term, &meaning);
        }
    }
    return is_lighting || text_equal(subject, "points");
}

/* Appends " For console, demo.": the subcommands that take a flag which no verb takes. */
static void add_takers(struct buffer *meaning, enum flag_id id)
{
    const struct subcommand *subcommand;
    const char *separator = " For ";

    for (size_t i = 0; (subcommand = commands_at(i)) != NULL; i++) {
        if ((subcommand->flags & FLAG(id)) != 0) {
            buffer_print(meaning, "%s`%s`", separator, subcommand->name);
            separator = ", ";
        }
    }
    buffer_append_byte(meaning, '.');
}

static bool add_flags(struct manual_page *page, const char *subject)
{
    for (enum flag_id id = 0; id < FLAG_COUNT; id++) {
        struct buffer term = {0};
        struct buffer meaning = {0};

        if (flag_by_id(id)->help == NULL) {
            continue;
        }

        flag_print_usage(&term, flag_by_id(id));
        buffer_append_text(&meaning, flag_by_id(id)->help);
        if (((FLAGS_EVERYWHERE | FLAGS_OF_LINES) & FLAG(id)) == 0) {
            add_takers(&meaning, id);
        }
        add_pair(page, &term, &meaning);
    }
    return subject[0] == '\0';
}

/* The subject is one of the keymap's headings. */
static bool add_keys(struct manual_page *page, const char *subject)
{
    const char *heading = NULL;
    bool is_found = false;

    for (enum action action = ACTION_NONE + 1; action < ACTION_COUNT; action++) {
        const struct action_info *info = keymap_info(action);

        heading = info->heading != NULL ? info->heading : heading;
        if (text_equal(heading, subject)) {
            MANUAL_PAGE_ADD_ROW(page, info->keys, info->name, info->help);
            is_found = true;
        }
    }
    return is_found;
}

static bool add_styles(struct manual_page *page, const char *subject)
{
    for (enum style style = 0; style < STYLE_COUNT; style++) {
        MANUAL_PAGE_ADD_ROW(page, theme_style_info(style)->name, theme_style_info(style)->help);
    }
    return subject[0] == '\0';
}

static bool add_glyphs(struct manual_page *page, const char *subject)
{
    for (enum glyph glyph = 0; glyph < GLYPH_COUNT; glyph++) {
        const struct glyph_info *info = theme_glyph_info(glyph);
        char *unicode = text_format("`%s`", info->unicode);
        char *ascii = text_format("`%s`", info->ascii);

        MANUAL_PAGE_ADD_ROW(page, info->name, unicode, ascii, info->help);
        free(unicode);
        free(ascii);
    }
    return subject[0] == '\0';
}

/* The caller frees it. */
static char *default_cell(const struct manual_page *page, bool is_required, const char *preset)
{
    if (preset == NULL || preset[0] == '\0') {
        return text_copy(is_required ? "required" : "");
    }
    return text_format("%s`%s`", page->is_roff ? "default " : "", preset);
}

static bool add_section(struct manual_page *page, const char *subject)
{
    const struct site_section_kind *kind = site_section_kinds;

    while (kind->kind != NULL && !text_equal(kind->kind, subject)) {
        kind++;
    }

    for (const struct site_key *key = kind->keys; key != NULL && key->name != NULL; key++) {
        char *preset = default_cell(page, key->needed_as != NULL, key->preset);

        MANUAL_PAGE_ADD_ROW(page, key->name, preset, text_or_empty(key->help));
        free(preset);
    }
    return kind->keys != NULL;
}

static void add_fields(struct manual_page *page, bop_fields fields)
{
    for (const bop_field *field = fields.items; field < fields.items + fields.count; field++) {
        char *preset = default_cell(page, field_is_required(field), field->preset);
        struct buffer range = {0};

        field_print_range(&range, field);
        MANUAL_PAGE_ADD_ROW(page, field->name, buffer_text(&range), preset, field->help);
        buffer_free(&range);
        free(preset);
    }
}

/* The subject is a plugin, or nothing for the settings that every device has. */
static bool add_settings(struct manual_page *page, const char *subject)
{
    if (subject[0] == '\0') {
        add_fields(page, setup_host_fields());
        return true;
    }

    struct plugin_info *info = describe_plugin(subject, &(struct error){0});

    if (info == NULL) {
        return false;
    }

    add_fields(page, info->declared.settings);
    catalog_free(info);
    return true;
}

static const struct table {
    const char *name;
    const char *titles;

    /* `subject` is what follows the name in the marker. False when there is no such thing. */
    bool (*add_rows)(struct manual_page *page, const char *subject);
} tables[] = {
    {"program", "Command|What it does", add_subcommands},
    {"verbs", "Command|What it does", add_verbs},
    {"options", "Option|What it does", add_flags},
    {"keys", "Keys|Action|Does", add_keys},
    {"styles", "Style|Used for", add_styles},
    {"glyphs", "Glyph|Usually|In ASCII|Shows", add_glyphs},
    {"section", "Key|Default|Meaning", add_section},
    {"settings", "Key|Values|Default|Meaning", add_settings},

};

bool tables_add(struct manual_page *page, const char *marker, struct error *error)
{
    const size_t length = strcspn(marker, " ");
    const char *subject = marker + length + strspn(marker + length, " ");

    for (const struct table *table = tables; table < tables + ARRAY_COUNT(tables); table++) {
        if (strlen(table->name) == length && text_starts(marker, table->name)) {
            manual_page_add_head(page, table->titles);
            if (table->add_rows(page, subject)) {
                return true;
            }
        }
    }
    return error_set(error, ERROR_WRONG, "there is no table \"%s\"", marker);
}
