#include "ical/file.h"

#include "base/memory.h"
#include "base/strings.h"
#include "base/text.h"
#include "base/time_zone.h"
#include "config/encoding.h"
#include "ical/properties.h"

#include <string.h>

#define EXPORT_AGAIN "export the calendar again"

enum {
    MAX_DEPTH = 8,
    MAX_ZONES = 1000,
};

struct reader {
    struct ical_file *file;
    const char *match;
    struct error *error;
    unsigned line;

    struct strings open; /* the components that have begun and not ended */
    struct buffer zone;  /* the lines so far of a VTIMEZONE */
    bool has_calendar;
    bool is_cancellation; /* METHOD:CANCEL */
};

bool ical_file_blame(const struct ical_file *file, unsigned line, struct error *error)
{
    error_prefix(error, "%s:%u: ", file->name, line);
    return false;
}

/* --- Time zones --- */

struct ical_zone *ical_file_zone(struct ical_file *file, const char *name)
{
    struct ical_zone *zone = map_get(&file->zones_by_name, name);

    if (zone == NULL) {
        zone = memory_allocate(1, sizeof *zone);
        zone->name = text_copy(name);
        *ARRAY_APPEND(file->zones, file->zone_count) = zone;
        map_put(&file->zones_by_name, name, zone);
    }
    return zone;
}

/* One that cannot be used is passed over, since the system may know its name. */
static void define_zone(struct ical_file *file, const char *text)
{
    icalcomponent *component = icalcomponent_new_from_string(text);
    icaltimezone *rules = icaltimezone_new();

    if (component == NULL || icalcomponent_count_components(component, ICAL_ANY_COMPONENT) == 0 ||
        icaltimezone_set_component(rules, component) == 0) {
        if (component != NULL) {
            icalcomponent_free(component);
        }
        icaltimezone_free(rules, 1);
        return;
    }

    struct ical_zone *zone = ical_file_zone(file, icaltimezone_get_tzid(rules));

    if (zone->is_own) {
        icaltimezone_free(zone->rules, 1);
    }
    zone->rules = rules;
    zone->is_own = true;
}

static bool find_system_zones(struct ical_file *file, struct error *error)
{
    for (size_t i = 0; i < file->zone_count; i++) {
        struct ical_zone *zone = file->zones[i];

        if (zone->rules == NULL && time_zone_check(zone->name, NULL)) {
            zone->rules = icaltimezone_get_builtin_timezone(zone->name);
        }
        if (zone->rules == NULL) {
            error_write(
                error, ERROR_WRONG,
                "the time zone \"%.60s\" is neither in the file nor on this machine; export "
                "the calendar with its time zones, or write one such as Europe/London",
                zone->name);
            return ical_file_blame(file, zone->line, error);
        }
    }
    return true;
}

/* --- Components --- */

/* Whether the calendar's own component that is open, if any, is of this kind. */
static bool is_within(const struct reader *reader, const char *kind)
{
    return reader->open.count > 1 && text_equal_ignoring_case(reader->open.items[1], kind);
}

static bool begin(struct reader *reader, const char *kind)
{
    struct ical_file *file = reader->file;

    if (reader->open.count == MAX_DEPTH ||
        (reader->open.count > 1 && text_starts(kind, "VEVENT"))) {
        return error_set(reader->error, ERROR_WRONG,
                         "END:%.20s is missing before this line; " EXPORT_AGAIN,
                         reader->open.items[reader->open.count - 1]);
    }

    strings_add(&reader->open, kind);
    if (reader->open.count == 2 && is_within(reader, "VEVENT")) {
        *ARRAY_APPEND(file->events, file->event_count) = (struct ical_event){
            .line = reader->line,
            .matches = reader->match[0] == '\0',
            .is_cancelled = reader->is_cancellation,
        };
    }
    return true;
}

static bool end(struct reader *reader, const char *kind)
{
    char *innermost = reader->open.items[reader->open.count - 1];

    if (!text_equal_ignoring_case(innermost, kind)) {
        return error_set(reader->error, ERROR_WRONG,
                         "END:%.20s is missing before this line; " EXPORT_AGAIN, innermost);
    }
    if (reader->open.count == 2 && is_within(reader, "VTIMEZONE")) {
        buffer_append_text(&reader->zone, "END:VTIMEZONE\n");
        define_zone(reader->file, buffer_text(&reader->zone));
        buffer_truncate(&reader->zone, 0);
    }

    free(innermost);
    reader->open.count--;
    return true;
}

static bool begin_calendar(struct reader *reader, const char *text)
{
    if (!text_equal_ignoring_case(text, "BEGIN:VCALENDAR")) {
        return error_set(reader->error, ERROR_WRONG,
                         "this is not iCalendar, which starts with BEGIN:VCALENDAR; export the "
                         "calendar as an .ics file");
    }

    reader->has_calendar = true;
    reader->is_cancellation = false;
    return begin(reader, "VCALENDAR");
}

static bool read_property(struct reader *reader, const char *text)
{
    struct ical_file *file = reader->file;

    reader->is_cancellation |= text_equal_ignoring_case(text, "METHOD:CANCEL");
    if (reader->open.count != 2 || !is_within(reader, "VEVENT")) {
        return true;
    }
    return properties_read(&(struct property_reading){file, &file->events[file->event_count - 1],
                                                      reader->match, reader->line, reader->error},
                           text);
}

static bool read_line(struct reader *reader, const char *text)
{
    if (text[0] == '\0') {
        return true;
    }
    if (reader->open.count == 0) {
        return begin_calendar(reader, text);
    }
    if (reader->file->zone_count > MAX_ZONES) {
        return error_set(reader->error, ERROR_WRONG,
                         "a calendar has %d time zones at most; " EXPORT_AGAIN, MAX_ZONES);
    }

    const bool is_sound = text_starts(text, "BEGIN:") ? begin(reader, strchr(text, ':') + 1)
                          : text_starts(text, "END:") ? end(reader, strchr(text, ':') + 1)
                                                      : read_property(reader, text);

    if (is_within(reader, "VTIMEZONE")) {
        buffer_print(&reader->zone, "%s\n", text);
    }
    return is_sound;
}

/* --- Lines --- */

static bool is_blank(char byte)
{
    return byte == ' ' || byte == '\t';
}

/* Some programs fold a line in the middle of a character. Its bytes are moved before the fold. */
static void mend_folds(char *bytes, size_t length)
{
    for (size_t i = 1; i + 2 < length; i++) {
        if (bytes[i] == '\n' && is_blank(bytes[i + 1]) && (bytes[i + 2] & 0xC0) == 0x80) {
            const size_t fold = bytes[i - 1] == '\r' ? i - 1 : i;
            const char rest = bytes[i + 2];

            memmove(bytes + fold + 1, bytes + fold, i + 2 - fold);
            bytes[fold] = rest;
        }
    }
}

/* Appends one line with its continuations, steps past them, and returns how many they were. */
static unsigned unfold(const char **cursor, struct buffer *line)
{
    unsigned count = 0;

    do {
        const char *start = count == 0 ? *cursor : *cursor + 1;
        const size_t length = strcspn(start, "\n");

        buffer_append(line, start, length);
        *cursor = start + length + (start[length] == '\n');
        count++;
    } while (is_blank(**cursor));
    return count;
}

static bool read_lines(struct reader *reader, const char *text)
{
    struct buffer line = {0};
    bool is_sound = true;

    for (unsigned next = 1; is_sound && *text != '\0';) {
        reader->line = next;
        buffer_truncate(&line, 0);
        next += unfold(&text, &line);
        is_sound = line.length == 0 || read_line(reader, text_trim(line.data));
    }
    buffer_free(&line);

    return is_sound && ((reader->has_calendar && reader->open.count == 0) ||
                        error_set(reader->error, ERROR_WRONG, "the file %s; " EXPORT_AGAIN,
                                  reader->has_calendar ? "ends before END:VCALENDAR" : "is empty"));
}

bool ical_file_read(struct ical_file *file, const char *name, const struct buffer *content,
                    const char *match, struct error *error)
{
    struct reader reader = {.file = file, .match = match, .error = error, .line = 1};
    char *bytes = memory_copy(buffer_text(content), content->length + 1);
    struct buffer text = {0};

    icalerror_set_errors_are_fatal(0);
    file->name = name;
    mend_folds(bytes, content->length);

    const bool is_sound =
        encoding_decode(name, bytes, content->length, &text, NULL, error) &&
        (read_lines(&reader, buffer_text(&text)) || ical_file_blame(file, reader.line, error)) &&
        find_system_zones(file, error);

    strings_free(&reader.open);
    buffer_free(&reader.zone);
    buffer_free(&text);
    free(bytes);
    return is_sound;
}

static void free_event(struct ical_event *event)
{
    for (size_t i = 0; i < event->rule_count; i++) {
        free(event->rules[i].text);
    }
    free(event->rules);
    free(event->additions);
    free(event->removals);
    free(event->uid);
}

void ical_file_free(struct ical_file *file)
{
    for (size_t i = 0; i < file->event_count; i++) {
        free_event(&file->events[i]);
    }
    for (size_t i = 0; i < file->zone_count; i++) {
        if (file->zones[i]->is_own) {
            icaltimezone_free(file->zones[i]->rules, 1);
        }
        free(file->zones[i]->name);
        free(file->zones[i]);
    }

    map_free(&file->zones_by_name);
    free(file->zones);
    free(file->events);
    *file = (struct ical_file){0};
}
