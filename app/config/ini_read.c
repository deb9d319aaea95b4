/* inih recognises entries and finds their keys. But it splits lines after 198 bytes, cuts headings
 * after 49, never reports an empty section, joins indented lines and knows no quotes. So the stream
 * gives it each line unindented and cut off at the '='. Comments, headings and values are parsed
 * here. */
#include "config/ini.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "config/syntax.h"

#include <ini.h>
#include <string.h>

enum {
    MAX_ITEMS = 1000000 /* sections and entries, so that memory stays in proportion */
};

#define SEPARATORS "=:"
#define STAND_IN "key="

struct ini_stream {
    struct ini_file *file;
    struct error *error;
    char *next_line; /* in the decoded text, which is cut into lines in place */
    unsigned line;
    size_t item_count;
    size_t max_items;
    bool failed;

    /* Of the line that inih has been shown and has not yet delivered. */
    const char *shown;
    const char *value;
    char *key; /* when inih has been shown a stand-in for it */
};

static bool fail(struct ini_stream *stream)
{
    stream->failed = true;
    return ini_blame(stream->file, stream->line, stream->error);
}

/* The name of a section is what stands before `closing`, or one quotation. */
static char *copy_name(const char *start, const char *closing)
{
    const char *after = syntax_skip_quotation(start);

    if (after != NULL && syntax_skip_spaces(after) == closing) {
        return syntax_unquote(start);
    }
    return syntax_copy_plain(start, (size_t)(closing - start));
}

static const char *skip_kind(const char *text)
{
    while (*text != '\0' && *text != ']' && syntax_skip_spaces(text) == text) {
        text_next(&text);
    }
    return text;
}

static bool read_heading(struct ini_stream *stream, const char *line)
{
    const char *kind = syntax_skip_spaces(line + 1);
    const char *kind_end = skip_kind(kind);
    const char *name = syntax_skip_spaces(kind_end);
    const char *after_quotation = syntax_skip_quotation(name);
    const char *closing = strchr(after_quotation != NULL ? after_quotation : name, ']');

    if (closing == NULL) {
        return error_set(stream->error, ERROR_WRONG,
                         "this heading has no \"]\"; add it at the end");
    }
    if (kind == kind_end) {
        return error_set(stream->error, ERROR_WRONG, "this heading is empty; name the section");
    }
    if (!syntax_is_line_end(closing + 1) && *syntax_skip_spaces(closing + 1) != '#') {
        return error_set(stream->error, ERROR_WRONG,
                         "\"%.40s\" follows the heading; put it on a line of its own",
                         syntax_skip_spaces(closing + 1));
    }

    struct ini_section *section = ARRAY_APPEND(stream->file->sections, stream->file->section_count);

    section->kind = syntax_copy_plain(kind, (size_t)(kind_end - kind));
    section->name = copy_name(name, closing);
    section->line = stream->line;
    syntax_lower(section->kind);
    return true;
}

static bool read_value(struct ini_entry *entry, const char *text, struct error *error)
{
    const char *start = syntax_skip_spaces(text);
    const char *after_quotation = syntax_skip_quotation(start);

    if (after_quotation != NULL && syntax_is_line_end(after_quotation)) {
        entry->value = syntax_unquote(start);
        entry->wording = text_copy(entry->value);
        return true;
    }
    if (after_quotation == NULL && *start == '"') {
        return error_set(error, ERROR_WRONG,
                         "the value of \"%.60s\" opens a quote and never closes it; add a \" at "
                         "its end",
                         entry->key);
    }

    entry->value = syntax_copy_plain(text, syntax_value_length(text, SYNTAX_HASH_COMMENTS));
    entry->wording = syntax_copy_plain(text, syntax_value_length(text, SYNTAX_HASH_IS_TEXT));
    return true;
}

static bool add_entry(struct ini_stream *stream, const char *key)
{
    struct ini_file *file = stream->file;

    if (file->section_count == 0) {
        return error_set(stream->error, ERROR_WRONG,
                         "\"%.60s\" is in no section; put a [heading] above it", stream->shown);
    }

    struct ini_section *section = &file->sections[file->section_count - 1];
    struct ini_entry *entry = ARRAY_APPEND(section->entries, section->entry_count);
    const bool is_quoted = stream->key != NULL;

    entry->key = is_quoted ? stream->key : syntax_copy_plain(key, strlen(key));
    entry->line = stream->line;
    stream->key = NULL;

    if (!is_quoted && entry->key[0] == '\0') {
        return error_set(stream->error, ERROR_WRONG, "this line has no key; write KEY = VALUE");
    }
    return read_value(entry, stream->value, stream->error);
}

static int on_entry(void *context, const char *section, const char *key, const char *value)
{
    struct ini_stream *stream = context;
    const bool added = add_entry(stream, key) || fail(stream);

    (void)section;
    (void)value;
    stream->shown = NULL;
    return added;
}

/* Writes what inih is to see of an entry. A line with no separator is left for it to refuse. */
static void show_entry(struct ini_stream *stream, const char *line, char *out, size_t size)
{
    const char *after_quotation = syntax_skip_quotation(line);
    const char *separator = strpbrk(after_quotation != NULL ? after_quotation : line, SEPARATORS);

    stream->shown = line;
    if (separator == NULL || strncmp(separator, "://", strlen("://")) == 0) {
        text_store(out, size, "no separator");
        return;
    }

    const size_t key_length = (size_t)(separator - line);

    stream->value = separator + 1;
    if (after_quotation != NULL && syntax_skip_spaces(after_quotation) == separator) {
        stream->key = syntax_unquote(line);
    } else if (key_length + sizeof "=\n" >= size) {
        stream->key = syntax_copy_plain(line, key_length);
    }

    if (stream->key != NULL) {
        text_store(out, size, STAND_IN);
    } else {
        snprintf(out, size, "%.*s", (int)key_length + 1, line);
    }
}

static bool check_limits(struct ini_stream *stream, const char *line)
{
    if (strlen(line) > CONFIG_MAX_LINE) {
        return error_set(stream->error, ERROR_WRONG,
                         "this line is longer than the limit of %d bytes; shorten it",
                         CONFIG_MAX_LINE);
    }
    if (++stream->item_count > stream->max_items) {
        return error_set(stream->error, ERROR_WRONG,
                         "the file has more than the limit of %zu entries", stream->max_items);
    }
    return true;
}

/* Delivers lines the way fgets does. It stops after a line that inih could not parse. */
static char *on_next_line(char *out, int size, void *context)
{
    struct ini_stream *stream = context;

    if (stream->failed || stream->shown != NULL || stream->next_line == NULL) {
        return NULL;
    }

    const char *line = syntax_skip_spaces(strsep(&stream->next_line, "\n"));

    stream->line++;
    out[0] = '\0';

    if (*line == '\0' || *line == ';' || *line == '#') {
        return out;
    }
    if (!check_limits(stream, line) || (*line == '[' && !read_heading(stream, line))) {
        fail(stream);
        return NULL;
    }

    if (*line != '[') {
        show_entry(stream, line, out, (size_t)size);
    }
    return out;
}

static bool refuse_line(struct ini_stream *stream)
{
    const char *line = text_or_empty(stream->shown);

    error_write(stream->error, ERROR_WRONG, "\"%.60s\" is neither KEY = VALUE nor a [heading]; %s",
                line,
                strchr(line, ']') != NULL ? "add the \"[\""
                                          : "add the \"=\", or put \";\" in front of a comment");
    return fail(stream);
}

bool ini_file_parse(struct ini_file *file, const char *name, const void *bytes, size_t length,
                    struct error *error)
{
    return ini_file_parse_up_to(file, name, bytes, length, MAX_ITEMS, error);
}

bool ini_file_parse_up_to(struct ini_file *file, const char *name, const void *bytes, size_t length,
                          size_t max_items, struct error *error)
{
    struct buffer text = {0};

    *file = (struct ini_file){0};
    if (!encoding_decode(name, bytes, length, &text, NULL, error)) {
        return false;
    }

    struct ini_stream stream = {
        .file = file, .error = error, .next_line = text.data, .max_items = max_items};

    file->name = text_copy(name);
    if (ini_parse_stream(on_next_line, &stream, on_entry, &stream) != 0 && !stream.failed) {
        refuse_line(&stream);
    }

    free(stream.key);
    buffer_free(&text);
    if (stream.failed) {
        ini_file_free(file);
    }
    return !stream.failed;
}

bool ini_file_read(struct ini_file *file, const char *path, struct error *error)
{
    struct buffer bytes = {0};

    *file = (struct ini_file){0};

    const bool is_read = file_read(path, CONFIG_MAX_FILE, &bytes, error) &&
                         ini_file_parse(file, path, bytes.data, bytes.length, error);

    buffer_free(&bytes);
    return is_read;
}
