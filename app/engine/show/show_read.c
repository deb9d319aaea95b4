/* The part of show.h that reads the file. docs/lighting.md describes the format. */
#include "base/memory.h"
#include "base/number.h"
#include "engine/output/effects.h"
#include "engine/show/show.h"
#include "language/command.h"

#include <string.h>

#define CUE_KEYS "label|up|down|delay|follow|link|loop|effect"

struct reader {
    struct show *show;
    const struct ini_file *file;
    const struct ini_section *section;
    struct error *error;
};

static bool refuse_repeat(const struct reader *reader)
{
    error_write(reader->error, ERROR_WRONG, "[%s %s] stands twice", reader->section->kind,
                reader->section->name);
    return ini_blame(reader->file, reader->section->line, reader->error);
}

/* Every key is an address, or one of `others`. */
static bool check_entries(const struct reader *reader, const char *others)
{
    for (size_t i = 0; i < reader->section->entry_count; i++) {
        const struct ini_entry *entry = &reader->section->entries[i];

        if (!stored_is_entry(entry) && choices_find(others, entry->key) < 0) {
            error_write(reader->error, ERROR_WRONG, "\"%s\" is no address", entry->key);
            return ini_blame(reader->file, entry->line, reader->error);
        }
    }
    return true;
}

static bool check_name(const struct reader *reader)
{
    return command_check_name(reader->section->name, reader->error) ||
           ini_blame(reader->file, reader->section->line, reader->error);
}

static bool read_scene(const struct reader *reader)
{
    if (!check_name(reader) || !check_entries(reader, NULL)) {
        return false;
    }
    if (show_find_scene(reader->show, reader->section->name) != NULL) {
        return refuse_repeat(reader);
    }

    show_put_scene(reader->show, reader->section->name)->values =
        stored_read(show_pool(reader->show), reader->section);
    return true;
}

static bool read_effects(const struct reader *reader, struct strings *effects)
{
    for (size_t i = 0; i < reader->section->entry_count; i++) {
        const struct ini_entry *entry = &reader->section->entries[i];
        struct effect_plan plan;

        if (!ini_is_key(entry, "effect")) {
            continue;
        }
        if (!effect_parse(entry->value, &plan, reader->error)) {
            return ini_blame(reader->file, entry->line, reader->error);
        }
        strings_add(effects, entry->value);
    }
    return true;
}

static bool read_submaster(const struct reader *reader)
{
    if (!check_name(reader) || !check_entries(reader, "effect")) {
        return false;
    }
    if (show_find_submaster(reader->show, reader->section->name) != NULL) {
        return refuse_repeat(reader);
    }

    struct scene *submaster = show_put_submaster(reader->show, reader->section->name);

    submaster->values = stored_read(show_pool(reader->show), reader->section);
    return read_effects(reader, &submaster->effects);
}

/* Leaves the time as it is when the key is absent. */
static bool read_time(const struct reader *reader, const char *key, double *seconds)
{
    const struct ini_entry *entry = ini_find_entry(reader->section, key);

    if (entry != NULL &&
        (!number_parse_seconds(entry->value, seconds) || *seconds > COMMAND_MAX_SECONDS)) {
        error_write(reader->error, ERROR_WRONG, "%s takes 0 to %d seconds, not \"%s\"", key,
                    COMMAND_MAX_SECONDS, entry->value);
        return ini_blame(reader->file, entry->line, reader->error);
    }
    return true;
}

static bool read_link(const struct reader *reader, struct cue_summary *facts)
{
    const struct ini_entry *link = ini_find_entry(reader->section, "link");
    const struct ini_entry *loop = ini_find_entry(reader->section, "loop");

    if (link != NULL && !command_parse_cue_number(link->value, &facts->link, reader->error)) {
        return ini_blame(reader->file, link->line, reader->error);
    }
    return loop == NULL || command_parse_loop(loop->value, &facts->loop, reader->error) ||
           ini_blame(reader->file, loop->line, reader->error);
}

static bool fill_cue(const struct reader *reader, struct cue *cue)
{
    const struct ini_entry *label = ini_find_entry(reader->section, "label");

    cue->values = stored_read(show_pool(reader->show), reader->section);
    cue->facts.point_count = cue->values->point_count;
    cue->facts.label = label != NULL ? text_clean_copy(label->wording) : NULL;
    if (!check_entries(reader, CUE_KEYS) || !read_time(reader, "up", &cue->facts.up)) {
        return false;
    }

    cue->facts.down = cue->facts.up;
    return read_time(reader, "down", &cue->facts.down) &&
           read_time(reader, "delay", &cue->facts.delay) &&
           read_time(reader, "follow", &cue->facts.follow) && read_link(reader, &cue->facts) &&
           read_effects(reader, &cue->effects);
}

static bool read_cue(const struct reader *reader)
{
    char *typed_list = NULL;
    double number = 0;
    bool read = command_parse_cue(reader->section->name, &typed_list, &number, reader->error) ||
                ini_blame(reader->file, reader->section->line, reader->error);
    const char *list = typed_list != NULL ? typed_list : SHOW_USUAL_LIST;

    if (read && show_find_cue(show_find_list(reader->show, list), number) != NULL) {
        read = refuse_repeat(reader);
    }
    read = read && fill_cue(reader, show_put_cue(reader->show, list, number));

    free(typed_list);
    return read;
}

static bool read_group(const struct reader *reader)
{
    struct buffer address = {0};

    if (!check_name(reader) ||
        !ini_check_keys(reader->file, reader->section, "points", "points", reader->error)) {
        return false;
    }
    if (named_list_find(&reader->show->groups, reader->section->name) != NULL) {
        return refuse_repeat(reader);
    }

    for (size_t i = 0; i < reader->section->entry_count; i++) {
        buffer_separate(&address, ",");
        buffer_append_text(&address, reader->section->entries[i].value);
    }

    named_list_put(&reader->show->groups, reader->section->name, buffer_text(&address));
    buffer_free(&address);
    return true;
}

static bool read_texts(const struct reader *reader,
                       void (*put)(struct show *show, const struct label_list *texts))
{
    struct label_list labels = {0};

    if (!check_entries(reader, NULL)) {
        return false;
    }

    for (size_t i = 0; i < reader->section->entry_count; i++) {
        const struct ini_entry *entry = &reader->section->entries[i];

        label_list_add(&labels, entry->key, entry->wording, entry->line);
    }

    put(reader->show, &labels);
    label_list_free(&labels);
    return true;
}

static bool read_labels(const struct reader *reader)
{
    return read_texts(reader, show_put_labels);
}

static bool read_buttons(const struct reader *reader)
{
    return read_texts(reader, show_put_bindings);
}

static bool read_patch(const struct reader *reader)
{
    return (!text_equal(reader->section->kind, "palette") || check_entries(reader, NULL)) &&
           patch_read(&reader->show->patch, show_pool(reader->show), reader->file, reader->section,
                      reader->error);
}

static bool read_head(const struct reader *reader)
{
    const struct ini_entry *format = ini_find_entry(reader->section, "format");
    const struct ini_entry *lists = ini_find_entry(reader->section, "lists");
    int64_t number = 0;

    if (lists != NULL && choices_find(SHOW_LISTS_OVERWRITE "|share", lists->value) < 0) {
        error_write(reader->error, ERROR_WRONG,
                    "lists takes share or " SHOW_LISTS_OVERWRITE ", not \"%s\"", lists->value);
        return ini_blame(reader->file, lists->line, reader->error);
    }

    reader->show->lists_overwrite =
        lists != NULL
            ? text_equal_ignoring_case(lists->value, SHOW_LISTS_OVERWRITE)
            : format != NULL && number_parse_integer(format->value, &number) && number == 1;
    return ini_check_keys(reader->file, reader->section, "format|lists", NULL, reader->error);
}

static bool read_end(const struct reader *reader)
{
    return ini_check_keys(reader->file, reader->section, "", NULL, reader->error);
}

static bool read_section(const struct reader *reader)
{
    static const struct {
        const char *kind;
        bool (*read)(const struct reader *reader);
    } kinds[] = {
        {"show", read_head},           {"scene", read_scene},   {"cue", read_cue},
        {"group", read_group},         {"labels", read_labels}, {"buttons", read_buttons},
        {"submaster", read_submaster}, {"profile", read_patch}, {"patch", read_patch},
        {"palette", read_patch},       {"end", read_end},
    };

    for (size_t i = 0; i < ARRAY_COUNT(kinds); i++) {
        if (strcmp(kinds[i].kind, reader->section->kind) == 0) {
            return kinds[i].read(reader);
        }
    }

    error_write(reader->error, ERROR_WRONG, "a show has no [%s] section", reader->section->kind);
    return ini_blame(reader->file, reader->section->line, reader->error);
}

static bool check_frame(const struct ini_file *file, struct error *error)
{
    const struct ini_section *head = ini_find_section(file, "show");
    const struct ini_entry *format = head != NULL ? ini_find_entry(head, "format") : NULL;
    int64_t number = 0;

    if (format == NULL || !number_parse_integer(format->value, &number) || number < 1) {
        error_write(error, ERROR_WRONG, "it is damaged: it has no [show] with a format number");
        return ini_blame(file, 1, error);
    }
    if (number > SHOW_FORMAT) {
        error_write(error, ERROR_WRONG,
                    "it has format %s, from a newer boardop; this one reads format %d",
                    format->value, SHOW_FORMAT);
        return ini_blame(file, format->line, error);
    }
    if (ini_find_section(file, "end") == NULL) {
        error_write(error, ERROR_WRONG, "it is damaged: it stops before its closing [end]");
        return ini_blame(file, file->sections[file->section_count - 1].line, error);
    }
    return true;
}

bool show_parse(struct show *show, const char *name, const struct buffer *content,
                struct error *error)
{
    struct ini_file file = {0};
    bool read = ini_file_parse_up_to(&file, name, buffer_text(content), content->length,
                                     SHOW_MAX_LINES, error) &&
                check_frame(&file, error);

    *show = (struct show){0};
    for (size_t i = 0; read && i < file.section_count; i++) {
        read = read_section(&(struct reader){show, &file, &file.sections[i], error});
    }

    /* With one list the setting makes no difference. It is dropped then, so that a second list
     * which is added later shares the rig. */
    show->lists_overwrite &= show->list_count > 1;
    if (!read) {
        show_free(show);
    }
    ini_file_free(&file);
    return read;
}
