#include "cli/backup/stale_state.h"

#include "base/choices.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "cli/backup/journal_files.h"
#include "config/ini_lines.h"
#include "engine/output/owed_records.h"

#include <stdlib.h>
#include <unistd.h>

#define LEVEL_SECTIONS "behind|parked|released|channels|submasters|effects"

enum {
    FILE_MODE = 0600,
};

static void note_loss(struct strings *dropped, const char *words)
{
    if (!strings_has(dropped, words)) {
        strings_add(dropped, words);
    }
}

static void calm_record(json_t *record, void *dropped)
{
    if (owed_record_disarm(record)) {
        note_loss(dropped, "overrides that hold a load on");
    }
}

/* `left` lists the addresses that channels have left, and that are yet to be put out. */
static bool is_dark(const struct ini_walk *at)
{
    return text_equal(at->entry->value, "0") ||
           (text_equal(at->section->kind, "channels") && ini_is_key(at->entry, "left"));
}

/* The engine sends the levels of these sections when their device answers, or a master moves. */
static bool calm_desk(const char *path, struct strings *dropped, struct error *error)
{
    struct ini_lines desk = {0};
    struct buffer calmed = {0};
    bool is_done = true;

    if (ini_lines_read(&desk, path, NULL)) {
        for (struct ini_walk at = {0}; ini_next(&desk.ini, &at);) {
            const bool is_level = choices_find(LEVEL_SECTIONS, at.section->kind) >= 0;

            if (is_level && !is_dark(&at)) {
                ini_lines_replace(&desk, at.entry->line, "");
                note_loss(dropped,
                          "parks, running effects, and the levels of channels, of submasters "
                          "and behind a master");
            }
        }
        ini_lines_render(&desk, &calmed);
        is_done = file_replace(path, &calmed, FILE_MODE, FILE_FORGET_PREVIOUS, error);
    } else {
        unlink(path);
        note_loss(dropped, "desk.ini, which cannot be read");
    }

    buffer_free(&calmed);
    ini_lines_free(&desk);
    return is_done;
}

static bool drop_last_values(const char *path, struct strings *dropped, struct error *error)
{
    (void)error;
    note_loss(dropped, "the outputs' last values");
    unlink(path);
    return true;
}

static bool drop_silently(const char *path, struct strings *dropped, struct error *error)
{
    (void)dropped;
    (void)error;
    unlink(path);
    return true;
}

bool stale_state_drop(const char *folder, struct strings *dropped, struct error *error)
{
    static const struct {
        const char *name;
        bool (*treat)(const char *path, struct strings *dropped, struct error *error);
    } files[] = {
        {"outputs.json", drop_last_values},   {"desk.ini", calm_desk},
        {"memos.1.jsonl", drop_silently},     {"memos.jsonl", drop_silently},
        {"acknowledged.json", drop_silently}, {"notified.json", drop_silently},
    };
    bool is_done = journal_files_edit(folder, "owed", calm_record, dropped, error);

    for (size_t i = 0; is_done && i < ARRAY_COUNT(files); i++) {
        char *path = text_format("%s/%s", folder, files[i].name);

        is_done = !file_exists(path) || files[i].treat(path, dropped, error);
        free(path);
    }
    return is_done;
}
