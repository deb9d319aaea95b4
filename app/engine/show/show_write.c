/* The part of show.h that writes the file. docs/lighting.md describes the format. */
#include "base/memory.h"
#include "base/number.h"
#include "engine/output/effects.h"
#include "engine/show/show.h"

#include <string.h>

/* A long address is cut at a comma into lines of about this length. */
enum {
    ADDRESS_LINE = 200
};

static void write_effects(struct buffer *out, const struct strings *effects)
{
    for (size_t i = 0; i < effects->count; i++) {
        ini_write_entry(out, "effect", effects->items[i]);
    }
}

static void write_cue(struct buffer *out, const char *list_name, const struct cue *cue,
                      bool with_values)
{
    char *name = text_format("%s/%s", list_name, number_format(cue->facts.number).text);

    ini_write_section(out, "cue", name);
    if (cue->facts.label != NULL) {
        ini_write_entry(out, "label", cue->facts.label);
    }
    ini_write_entry(out, "up", number_format(cue->facts.up).text);
    ini_write_entry(out, "down", number_format(cue->facts.down).text);
    if (cue->facts.delay > 0) {
        ini_write_entry(out, "delay", number_format(cue->facts.delay).text);
    }
    if (cue->facts.follow >= 0) {
        ini_write_entry(out, "follow", number_format(cue->facts.follow).text);
    }
    if (cue->facts.link > 0) {
        ini_write_entry(out, "link", number_format(cue->facts.link).text);
    }
    if (cue->facts.link > 0 && cue->facts.loop > 0) {
        ini_write_entry(out, "loop", number_format(cue->facts.loop).text);
    }
    write_effects(out, &cue->effects);

    if (with_values) {
        stored_write(out, cue->values);
    }
    free(name);
}

static void write_group(struct buffer *out, const struct named_points *group)
{
    ini_write_section(out, "group", group->name);

    for (const char *rest = group->address; *rest != '\0'; rest += *rest == ',' ? 1 : 0) {
        const size_t least = strnlen(rest, ADDRESS_LINE);
        const size_t length = least + strcspn(rest + least, ",");
        char *line = text_copy_part(rest, length);

        ini_write_entry(out, "points", line);
        rest += length;
        free(line);
    }
}

/* Every feature of a show that release 1.0 cannot read must be tested for here. */
static bool needs_format_2(const struct show *show)
{
    if (!patch_is_empty(&show->patch) || (show->list_count > 1 && !show->lists_overwrite)) {
        return true;
    }
    for (size_t i = 0; i < show->list_count; i++) {
        for (size_t c = 0; c < show->lists[i].count; c++) {
            if (show->lists[i].cues[c].facts.link > 0 || show->lists[i].cues[c].effects.count > 0) {
                return true;
            }
        }
    }
    return show->bindings.count > 0 || show->submaster_count > 0;
}

int show_format(const struct show *show)
{
    return needs_format_2(show) ? 2 : 1;
}

static void write_texts(struct buffer *out, const char *kind, const struct label_list *texts)
{
    if (texts->count > 0) {
        ini_write_section(out, kind, NULL);
    }
    for (size_t i = 0; i < texts->count; i++) {
        ini_write_entry(out, texts->items[i].point, texts->items[i].label);
    }
}

static void render(struct buffer *out, const struct show *show, bool with_values)
{
    ini_write_comment(out, "A boardop show. Each save writes it anew, and drops any comments.");
    ini_write_section(out, "show", NULL);
    ini_write_entry(out, "format", number_format(show_format(show)).text);
    if (show->lists_overwrite && show_format(show) > 1) {
        ini_write_entry(out, "lists", SHOW_LISTS_OVERWRITE);
    }

    write_texts(out, "labels", &show->labels);
    write_texts(out, "buttons", &show->bindings);

    patch_write(out, &show->patch);
    for (size_t i = 0; i < show->groups.count; i++) {
        write_group(out, &show->groups.items[i]);
    }
    for (size_t i = 0; i < show->scene_count; i++) {
        ini_write_section(out, "scene", show->scenes[i].name);
        if (with_values) {
            stored_write(out, show->scenes[i].values);
        }
    }
    for (size_t i = 0; i < show->submaster_count; i++) {
        ini_write_section(out, "submaster", show->submasters[i].name);
        write_effects(out, &show->submasters[i].effects);
        if (with_values) {
            stored_write(out, show->submasters[i].values);
        }
    }
    for (size_t i = 0; i < show->list_count; i++) {
        for (size_t c = 0; c < show->lists[i].count; c++) {
            write_cue(out, show->lists[i].name, &show->lists[i].cues[c], with_values);
        }
    }

    ini_write_section(out, "end", NULL);
}

void show_render(struct buffer *out, const struct show *show)
{
    render(out, show, true);
}

/* Stored values are left out of the test. They are nearly all of a large show, and the reader
 * accepts any text for them. */
bool show_reads_back(const struct show *show, struct error *error)
{
    struct buffer written = {0};
    struct buffer again = {0};
    struct show read = {0};

    render(&written, show, false);

    bool is_same = show_parse(&read, "the new show", &written, error);

    render(&again, &read, false);
    if (is_same &&
        (read.labels.count != show->labels.count || read.bindings.count != show->bindings.count ||
         !text_equal(again.data, written.data))) {
        is_same =
            error_set(error, ERROR_FAILED, "the new show would not read back as it was saved");
    }

    show_free(&read);
    buffer_free(&again);
    buffer_free(&written);
    return is_same;
}
