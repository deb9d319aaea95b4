/* The part of capture.h that reads. */
#include "capture/capture.h"

#include "base/choices.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "capture/bytes.h"
#include "config/encoding.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <time.h>

#define SPACES " \t"
#define NO_BREAK_SPACE "\xC2\xA0"
#define WRAPPED "if a mail program has wrapped the lines, ask for the file as an attachment"
#define MAX_SECONDS 1e9

enum {
    MAX_TIMEOUT_SECONDS = 86400
};

struct reader {
    struct captures *captures;
    struct capture *capture; /* NULL between an "end" and the next heading */
    unsigned line;
    struct error *error;
};

/* Cuts the first word off, and leaves `*rest` at the next. */
static char *take_word(char **rest)
{
    char *word = *rest;

    *rest += strcspn(word, SPACES);
    if (**rest != '\0') {
        *(*rest)++ = '\0';
        *rest += strspn(*rest, SPACES);
    }
    return word;
}

static bool read_name(struct reader *reader, const char *word, char **name)
{
    if (*name != NULL) {
        return error_set(reader->error, ERROR_WRONG, "this is given twice in one capture");
    }
    if (!text_is_name(word)) {
        return error_set(reader->error, ERROR_WRONG, "\"%.64s\" is not a name", word);
    }

    *name = text_copy(word);
    return true;
}

static bool read_device(struct reader *reader, char *rest)
{
    return read_name(reader, rest, &reader->capture->device);
}

static bool read_plugin(struct reader *reader, char *rest)
{
    const char *name = take_word(&rest);

    text_replace(&reader->capture->plugin_version, rest);
    return read_name(reader, name, &reader->capture->plugin);
}

static bool read_version(struct reader *reader, char *rest)
{
    text_replace(&reader->capture->boardop_version, rest);
    return true;
}

static bool read_model(struct reader *reader, char *rest)
{
    text_replace(&reader->capture->model, rest);
    return true;
}

static bool read_started(struct reader *reader, char *rest)
{
    struct tm moment = {0};
    const char *fraction = strptime(rest, "%Y-%m-%dT%H:%M:%S.", &moment);
    const char *end = fraction;
    uint32_t milliseconds = 0;

    if (fraction == NULL || !number_scan(&end, &milliseconds) || end != fraction + strlen("000") ||
        !text_equal_ignoring_case(end, "Z") || timegm(&moment) < 0) {
        return error_set(reader->error, ERROR_WRONG,
                         "\"%.40s\" is not a time such as 2026-03-01T21:00:05.120Z", rest);
    }

    reader->capture->started_ms = (int64_t)timegm(&moment) * 1000 + milliseconds;
    return true;
}

static bool read_seconds(struct reader *reader, const char *word, double most, uint64_t *time_ms)
{
    double seconds = 0;

    if (!number_parse_seconds(word, &seconds) || seconds > most) {
        return error_set(reader->error, ERROR_WRONG,
                         "\"%.40s\" is not a time in seconds, from 0 to %.0f; " WRAPPED, word,
                         most);
    }

    *time_ms = (uint64_t)llround(seconds * 1000);
    return true;
}

static bool read_timeout(struct reader *reader, char *rest)
{
    uint64_t timeout_ms = 0;
    const bool is_read = read_seconds(reader, rest, MAX_TIMEOUT_SECONDS, &timeout_ms);

    reader->capture->timeout_ms = (uint32_t)timeout_ms;
    return is_read;
}

static bool check_key(struct reader *reader, const char *key)
{
    const struct capture *capture = reader->capture;

    if (!text_is_name(key)) {
        return error_set(reader->error, ERROR_WRONG, "\"%.64s\" is not the key of a setting", key);
    }
    if (settings_find(&capture->settings, key) != NULL) {
        return error_set(reader->error, ERROR_WRONG, "the setting \"%s\" is given twice", key);
    }
    return capture->settings.count < CAPTURE_MAX_SETTINGS ||
           error_set(reader->error, ERROR_WRONG, "a capture has at most %d settings",
                     CAPTURE_MAX_SETTINGS);
}

static bool read_setting(struct reader *reader, char *rest)
{
    const char *key = text_trim(strsep(&rest, "="));

    if (rest == NULL) {
        return error_set(reader->error, ERROR_WRONG, "write: setting KEY = VALUE");
    }
    if (!check_key(reader, key)) {
        return false;
    }

    settings_add(&reader->capture->settings, key, text_trim(rest), reader->line);
    return true;
}

static bool read_point(struct reader *reader, char *rest)
{
    struct capture *capture = reader->capture;
    const char *address = take_word(&rest);

    if (rest[0] == '\0') {
        return error_set(reader->error, ERROR_WRONG, "write: point POINTS VALUE");
    }

    *ARRAY_APPEND(capture->points, capture->points_count) =
        (struct capture_points){text_copy(address), text_copy(rest), reader->line};
    return true;
}

static bool read_end(struct reader *reader, char *rest)
{
    const struct capture *capture = reader->capture;
    const char *missing = capture->device == NULL                             ? "device"
                          : capture->plugin == NULL                           ? "plugin"
                          : settings_find(&capture->settings, "link") == NULL ? "setting link"
                                                                              : NULL;

    if (rest[0] != '\0') {
        return error_set(reader->error, ERROR_WRONG, "nothing may follow \"end\"; " WRAPPED);
    }

    reader->capture = NULL;
    return missing == NULL ||
           error_set(reader->error, ERROR_WRONG, "this capture has no line \"%s\"", missing);
}

static bool read_choice(struct reader *reader, const char *choices, const char *word, int *position)
{
    struct buffer list = {0};

    *position = choices_find(choices, word);
    if (*position < 0) {
        choices_print(&list, choices);
        error_write(reader->error, ERROR_WRONG, "\"%.40s\" is not one of %s", word, list.data);
        buffer_free(&list);
    }
    return *position >= 0;
}

static bool read_frame(struct reader *reader, struct capture_event *event, char *rest)
{
    const bool is_out = event->kind == CAPTURE_OUT;
    int role = 0;

    if (!read_choice(reader, is_out ? CAPTURE_OUT_ROLES : CAPTURE_IN_ROLES, take_word(&rest),
                     &role)) {
        return false;
    }

    const char *cursor = rest;

    event->role = (enum capture_role)(is_out ? role : CAPTURE_REPLY + role);
    event->is_text = rest[0] == '"';
    if (!capture_scan_bytes(&cursor, &event->bytes, reader->error)) {
        return false;
    }
    if (event->bytes.length == 0 || event->bytes.length > CAPTURE_MAX_FRAME) {
        return error_set(reader->error, ERROR_WRONG, "a frame has 1 to %d bytes",
                         CAPTURE_MAX_FRAME);
    }

    if (*cursor != '\0' && *cursor != '#') {
        return error_set(reader->error, ERROR_WRONG, "only # and a remark may follow a frame");
    }

    free(event->text);
    event->text = text_copy(cursor + strspn(cursor, "#" SPACES));
    return true;
}

static bool read_event(struct reader *reader, const char *time, char *rest)
{
    struct capture *capture = reader->capture;
    uint64_t time_ms = 0;
    int kind = 0;

    /* The rest of a wrapped frame starts with a number too, but never with a fraction. */
    if (strchr(time, '.') == NULL) {
        return error_set(reader->error, ERROR_WRONG,
                         "\"%.40s\" is not a time such as 1.250; " WRAPPED, time);
    }
    if (!read_seconds(reader, time, MAX_SECONDS, &time_ms) ||
        !read_choice(reader, CAPTURE_KINDS, take_word(&rest), &kind)) {
        return false;
    }
    if (capture->event_count > 0 && time_ms < capture->events[capture->event_count - 1].time_ms) {
        return error_set(reader->error, ERROR_WRONG, "the time %s is before that of line %u", time,
                         capture->events[capture->event_count - 1].line);
    }

    struct capture_event *event = capture_add(capture, time_ms, (enum capture_kind)kind, rest);

    event->line = reader->line;
    return !capture_is_frame(event) || read_frame(reader, event, rest);
}

static bool read_inside(struct reader *reader, char *line)
{
    static const struct {
        const char *word;
        bool (*read)(struct reader *reader, char *rest);
    } LINES[] = {
        {"device", read_device},   {"version", read_version}, {"plugin", read_plugin},
        {"model", read_model},     {"started", read_started}, {"timeout", read_timeout},
        {"setting", read_setting}, {"point", read_point},     {"end", read_end},
    };
    const char *word = take_word(&line);

    if (isdigit((unsigned char)word[0])) {
        return read_event(reader, word, line);
    }

    for (size_t i = 0; i < ARRAY_COUNT(LINES); i++) {
        if (text_equal_ignoring_case(word, LINES[i].word)) {
            return LINES[i].read(reader, line);
        }
    }
    return error_set(reader->error, ERROR_WRONG,
                     "no line of a capture starts with \"%.40s\"; " WRAPPED, word);
}

/* 0 for a line that is no heading, such as a sentence that starts like one. */
static uint32_t format_of_heading(const char *line)
{
    uint32_t format = 0;

    if (!text_starts(line, CAPTURE_HEADING)) {
        return 0;
    }

    line += strlen(CAPTURE_HEADING);
    line += strspn(line, SPACES);
    return number_scan(&line, &format) && *line == '\0' ? format : 0;
}

static bool begin_capture(struct reader *reader, uint32_t format)
{
    if (reader->capture != NULL) {
        return error_set(reader->error, ERROR_WRONG, "the capture of line %u has no \"end\"",
                         reader->capture->line);
    }
    if (format > CAPTURE_FORMAT) {
        return error_set(reader->error, ERROR_WRONG,
                         "this capture has format %u, from a newer boardop; this one reads %d",
                         format, CAPTURE_FORMAT);
    }

    reader->capture = ARRAY_APPEND(reader->captures->items, reader->captures->count);
    reader->capture->line = reader->line;
    return true;
}

/* Text around the captures is passed over, so that a whole mail can be given. */
static bool read_line(struct reader *reader, char *line)
{
    const uint32_t format = format_of_heading(line);

    if (format != 0) {
        return begin_capture(reader, format);
    }
    if (reader->capture != NULL) {
        return line[0] == '\0' || line[0] == '#' || read_inside(reader, line);
    }
    if (line[0] == '>' && format_of_heading(line + strspn(line, ">" SPACES)) != 0 &&
        reader->captures->count == 0) {
        return error_set(reader->error, ERROR_WRONG,
                         "this capture is quoted; remove the \">\" from the start of its lines");
    }
    return !text_equal(line, "end") || error_set(reader->error, ERROR_WRONG,
                                                 "no line \"" CAPTURE_HEADING " %d\" begins the "
                                                 "capture that ends here",
                                                 CAPTURE_FORMAT);
}

/* Mail programs put these where several spaces stood. */
static void replace_no_break_spaces(char *line)
{
    char *out = line;

    while (*line != '\0') {
        const bool is_space = strncmp(line, NO_BREAK_SPACE, strlen(NO_BREAK_SPACE)) == 0;

        *out++ = (char)(is_space ? ' ' : *line);
        line += is_space ? strlen(NO_BREAK_SPACE) : 1;
    }
    *out = '\0';
}

static bool read_lines(struct reader *reader, char *text)
{
    while (text != NULL && *text != '\0') {
        char *line = strsep(&text, "\n");

        reader->line++;
        replace_no_break_spaces(line);
        text_clean(line);
        if (!read_line(reader, text_trim(line))) {
            return false;
        }
    }

    return reader->capture == NULL ||
           error_set(reader->error, ERROR_WRONG,
                     "the file is cut short: the capture of line %u has no \"end\"",
                     reader->capture->line);
}

bool captures_parse(const char *name, const void *bytes, size_t length, struct captures *captures,
                    struct error *error)
{
    struct reader reader = {.captures = captures, .error = error};
    const size_t count = captures->count;
    struct buffer text = {0};
    bool is_read = encoding_decode(name, bytes, length, &text, NULL, error);

    if (is_read && !read_lines(&reader, text.data)) {
        error_prefix(error, "%s:%u: ", name, reader.line);
        is_read = false;
    }

    buffer_free(&text);
    return is_read && (captures->count > count ||
                       error_set(error, ERROR_WRONG,
                                 "%s is not a capture: it has no line \"" CAPTURE_HEADING " %d\"",
                                 name, CAPTURE_FORMAT));
}

bool captures_read(const char *path, struct captures *captures, struct error *error)
{
    struct buffer bytes = {0};
    const bool is_read = file_read(path, CAPTURE_MAX_FILE, &bytes, error) &&
                         captures_parse(path, buffer_text(&bytes), bytes.length, captures, error);

    buffer_free(&bytes);
    return is_read;
}
