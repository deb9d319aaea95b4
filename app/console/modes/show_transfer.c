#include "console/modes/show_transfer.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/form_box.h"
#include "console/notice.h"
#include "console/site/file_arguments.h"
#include "language/words.h"
#include "model/channel.h"
#include "usitt/transfer.h"

#include <string.h>

#define EXTENSIONS "asc"

enum {
    FIRST_ARGUMENT = 2,
    FILE_MODE = 0644,
};

enum transfer_field {
    FIELD_FILE,
    FIELD_DIMMERS,
    FIELD_REPLACE,
};

/* What a line asks for. The texts are borrowed from its words, and NULL where it has none. */
struct transfer {
    bool is_import;
    const char *file;
    const char *dimmers;
    bool is_agreed;
};

static bool is_import(const struct strings *words)
{
    return text_equal_ignoring_case(words->items[1], "import");
}

static const char *dimmers_option(bool imports)
{
    return imports ? "--to" : "--from";
}

static bool parse(const struct strings *words, struct transfer *transfer, struct error *error)
{
    *transfer = (struct transfer){.is_import = is_import(words)};

    for (size_t i = FIRST_ARGUMENT; i < words->count; i++) {
        const char *word = words->items[i];

        if (text_equal(word, dimmers_option(transfer->is_import)) && i + 1 < words->count) {
            transfer->dimmers = words->items[++i];
        } else if (text_equal(word, "--yes")) {
            transfer->is_agreed = true;
        } else if (transfer->file == NULL && word[0] != '-') {
            transfer->file = word;
        } else {
            return error_set(error, ERROR_WRONG, "write: show %s FILE %s DEVICE.GROUP",
                             words->items[1], dimmers_option(transfer->is_import));
        }
    }
    return true;
}

static bool exists(const char *file)
{
    char *path = file_arguments_path(file);
    const bool is_there = file_exists(path);

    free(path);
    return is_there;
}

/* --- The answers of the engine --- */

/* The first line says what was done, and any others what was left out. */
static void show_summary(struct console *console, struct sent_line *sent_line, const char *summary)
{
    char *copy = text_copy(summary);
    char *rest = copy;
    const char *first = strsep(&rest, "\n");

    notice_show(console, STYLE_GOOD, "%s", first);
    if (text_or_empty(rest)[0] != '\0') {
        table_add_text(&sent_line->rows, STYLE_GOOD, first);
    }
    for (const char *line; (line = strsep(&rest, "\n")) != NULL && line[0] != '\0';) {
        table_add_text(&sent_line->rows, STYLE_TEXT, line);
        sent_line->result_count = sent_line->rows.row_count;
        sent_line->typed = true;
    }
    free(copy);
}

/* The caller frees it. */
static char *summarise(struct usitt_conversion *conversion, const struct transfer *transfer)
{
    const char *slash = strrchr(transfer->file, '/');
    struct buffer summary = {0};

    buffer_append_text(&summary, transfer->is_import ? "Imported " : "Exported ");
    usitt_print_counts(&summary, conversion, transfer->is_import ? "to" : "from");
    buffer_append_byte(&summary, '\n');
    omissions_print(&summary, &conversion->omissions, slash != NULL ? slash + 1 : transfer->file);
    return buffer_release(&summary);
}

static void on_imported(struct console *console, struct sent_line *sent_line)
{
    undo_keys_note_edit(console);
    show_summary(console, sent_line, sent_line->subject);
}

static bool convert(struct usitt_conversion *conversion, const struct transfer *transfer,
                    struct error *error)
{
    char *path = file_arguments_path(transfer->file);
    struct buffer bytes = {0};
    const bool is_done =
        transfer->is_import
            ? file_read(path, CONFIG_MAX_FILE, &bytes, error) &&
                  usitt_import_bytes(conversion, transfer->file, buffer_text(&bytes), bytes.length,
                                     error)
            : usitt_export(conversion, error) &&
                  file_replace(path, &conversion->text, FILE_MODE, FILE_FORGET_PREVIOUS, error);

    buffer_free(&bytes);
    free(path);
    return is_done;
}

static void finish(struct console *console, struct sent_line *sent_line,
                   struct usitt_conversion *conversion, const struct transfer *transfer)
{
    char *summary = summarise(conversion, transfer);

    if (transfer->is_import) {
        sent_lines_send_requests(console, &(struct line_requests){
                                              .line = sent_line->line,
                                              .requests = usitt_import_requests(conversion),
                                              .is_agreed = transfer->is_agreed,
                                              .then = on_imported,
                                              .subject = summary,
                                          });
    } else {
        show_summary(console, sent_line, summary);
    }
    free(summary);
}

static void on_show(struct console *console, struct sent_line *sent_line)
{
    struct strings words = {0};
    struct transfer transfer = {0};
    struct ini_file show = {0};
    struct usitt_conversion conversion = {.site = console->site, .show = &show};
    struct error error;

    if (words_split(sent_line->line, &words, &error) && parse(&words, &transfer, &error) &&
        usitt_read_show(&show, sent_line->answer, &error) &&
        (transfer.dimmers == NULL || usitt_find_group(&conversion, transfer.dimmers, &error)) &&
        convert(&conversion, &transfer, &error)) {
        finish(console, sent_line, &conversion, &transfer);
    } else {
        notice_fail(console, &error);
    }

    usitt_conversion_free(&conversion);
    ini_file_free(&show);
    strings_free(&words);
}

/* Both ways start from the show as it is now. */
static void start(struct console *console, const struct transfer *transfer)
{
    struct buffer line = {0};

    buffer_append_text(&line, transfer->is_import ? "show import" : "show export");
    words_append(&line, transfer->file);
    if (transfer->dimmers != NULL) {
        words_append(&line, dimmers_option(transfer->is_import));
        words_append(&line, transfer->dimmers);
    }
    buffer_append_text(&line, transfer->is_import && transfer->is_agreed ? " --yes" : "");

    sent_lines_send_requests(console, &(struct line_requests){
                                          .line = line.data,
                                          .requests = json_pack("[{s:s}]", "op", "show"),
                                          .then = on_show,
                                      });
    buffer_free(&line);
}

/* --- What can be chosen --- */

static void add_groups(const struct site *site, struct strings *names)
{
    for (size_t i = 0; i < site->device_count; i++) {
        for (size_t position = 0; position < site->devices[i]->group_count; position++) {
            const struct group *group = site->devices[i]->groups[position];

            if (group_is_level_output(group) && group_has(group, BOP_GROUP_INTENSITY) &&
                !channel_is_group(group)) {
                char *name = text_format("%s.%s", group->device->name, group->shape.name);

                strings_add(names, name);
                free(name);
            }
        }
    }
    if (channel_device(site) != NULL) {
        strings_add(names, CHANNEL_DEVICE ".intensity");
    }
}

/* The show files of the working folder. */
static void add_files(struct strings *files)
{
    struct strings all = {0};

    file_arguments_complete("", EXTENSIONS, &all);
    for (size_t i = 0; i < all.count; i++) {
        if (strchr(all.items[i], '/') == NULL) {
            strings_add(files, all.items[i]);
        }
    }
    strings_free(&all);
}

void show_transfer_complete(void *console, const struct site *site, const struct strings *words,
                            struct strings *candidates)
{
    const char *option = dimmers_option(is_import(words));

    (void)console;
    if (text_equal(words->items[words->count - 2], option)) {
        add_groups(site, candidates);
    } else if (words->count == FIRST_ARGUMENT + 1) {
        file_arguments_complete(words->items[FIRST_ARGUMENT], EXTENSIONS, candidates);
    } else {
        strings_add(candidates, option);
    }
}

/* --- The forms --- */

static bool take_form(struct console *console, const char *subject, struct form *form)
{
    const char *dimmers = form_text(form, FIELD_DIMMERS);
    struct transfer transfer = {.is_import = text_equal(subject, "import"),
                                .file = form_text(form, FIELD_FILE),
                                .dimmers = dimmers[0] != '\0' ? dimmers : NULL};
    struct error error;

    if (!transfer.is_import) {
        number_parse_boolean(form_text(form, FIELD_REPLACE), &transfer.is_agreed);
    }

    if (transfer.is_import && !exists(transfer.file)) {
        form_refuse(form, FIELD_FILE, "There is no such file on this machine.");
    } else if (!transfer.is_import && !transfer.is_agreed && exists(transfer.file)) {
        form_refuse(form, FIELD_REPLACE, "That file exists. Say yes here, or choose another name.");
    } else if (transfer.dimmers != NULL &&
               !usitt_find_group(&(struct usitt_conversion){.site = console->site}, dimmers,
                                 &error)) {
        form_refuse(form, FIELD_DIMMERS, error.message);
    } else {
        start(console, &transfer);
        return true;
    }
    return false;
}

static void offer(struct form *form, size_t field, struct strings *texts, const char *proposal)
{
    for (size_t i = 0; i < texts->count; i++) {
        form_offer(form, field, texts->items[i]);
    }
    form_propose(form, field,
                 proposal != NULL   ? proposal
                 : texts->count > 0 ? texts->items[0]
                                    : "");
    strings_free(texts);
}

static void open_form(struct console *console, const struct transfer *transfer)
{
    static const bop_field import_fields[] = {
        [FIELD_FILE] = {.name = "file",
                        .help = "The other desk's USITT ASCII export, on this machine.",
                        .type = BOP_TYPE_TEXT},
        [FIELD_DIMMERS] = {.name = "to",
                           .help = "The levels that are the file's dimmers.",
                           .type = BOP_TYPE_TEXT},
    };
    static const bop_field export_fields[] = {
        [FIELD_FILE] = {.name = "file",
                        .help = "The USITT ASCII file to write, on this machine.",
                        .type = BOP_TYPE_TEXT},
        [FIELD_DIMMERS] = {.name = "from",
                           .help = "The levels that become its dimmers. Empty means those in use.",
                           .type = BOP_TYPE_TEXT,
                           .flags = BOP_FIELD_OPTIONAL},
        [FIELD_REPLACE] = {.name = "replace",
                           .help = "With yes, a file of that name is overwritten.",
                           .type = BOP_TYPE_BOOLEAN,
                           .preset = "no"},
    };
    static const struct form_box_options import = {
        .title = "Import a show",
        .about = "You are asked before anything is replaced. No cue is played, but a new patch "
                 "puts out the addresses that your channels leave.",
        .verb = "import",
        .fields = {import_fields, ARRAY_COUNT(import_fields)},
        .subject = "import",
        .take = take_form};
    static const struct form_box_options export = {
        .title = "Export the show",
        .verb = "export",
        .fields = {export_fields, ARRAY_COUNT(export_fields)},
        .subject = "export",
        .take = take_form};
    struct form *form = form_box_open(console, transfer->is_import ? &import : &export);
    const char *dimmers =
        transfer->is_import ? transfer->dimmers : text_or_empty(transfer->dimmers);
    struct strings files = {0};
    struct strings groups = {0};

    if (transfer->is_import) {
        add_files(&files);
    } else {
        strings_add(&files, "show.asc");
    }
    add_groups(console->site, &groups);
    offer(form, FIELD_FILE, &files, transfer->file);
    offer(form, FIELD_DIMMERS, &groups, dimmers);
}

bool show_transfer_run(void *console, const struct site *site, const struct strings *words,
                       struct buffer *reply, struct error *error)
{
    struct transfer transfer;

    (void)site;
    (void)reply;
    if (!parse(words, &transfer, error)) {
        return false;
    }

    if (transfer.file == NULL || (transfer.is_import && transfer.dimmers == NULL)) {
        open_form(console, &transfer);
    } else if (!transfer.is_import && !transfer.is_agreed && exists(transfer.file)) {
        return error_set(error, ERROR_WRONG, "%s exists; add --yes to replace it", transfer.file);
    } else {
        start(console, &transfer);
    }
    return true;
}
