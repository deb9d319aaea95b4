#include "ical/properties.h"

#include "base/memory.h"
#include "base/text.h"
#include "language/dates.h"

#include <string.h>

#define TIME_EXAMPLE "20270326T180000"

enum {
    MAX_DURATION_DAYS = 40000
};

bool properties_convert_time(struct icaltimetype given, struct ical_time *time)
{
    if (given.year < 1 || given.month < 1 || given.month > 12 || given.day < 1 ||
        given.day > icaltime_days_in_month(given.month, given.year) || (unsigned)given.hour > 24 ||
        (unsigned)given.minute > 59 || (unsigned)given.second > 60) {
        return false;
    }

    time->day = dates_day_of(given.year, given.month, given.day);
    time->is_date = given.is_date != 0;
    time->is_utc = icaltime_is_utc(given) != 0;
    time->seconds = time->is_date ? 0 : (given.hour * 60 + given.minute) * 60 + given.second;
    return true;
}

static bool take_time(const struct property_reading *reading, icalproperty *property,
                      struct icaltimetype given, struct ical_time *time)
{
    const icalparameter *tzid = icalproperty_get_first_parameter(property, ICAL_TZID_PARAMETER);

    *time = (struct ical_time){.line = reading->line};
    if (!properties_convert_time(given, time)) {
        return false;
    }
    if (tzid != NULL && !time->is_date && !time->is_utc) {
        time->zone = ical_file_zone(reading->file, text_or_empty(icalparameter_get_tzid(tzid)));
        time->zone->line = time->zone->line != 0 ? time->zone->line : reading->line;
    }
    return true;
}

static bool take_duration(struct icaldurationtype given, struct ical_span *span)
{
    const int64_t days = given.weeks * INT64_C(7) + given.days;

    span->has_duration = true;
    span->duration_days = days < MAX_DURATION_DAYS ? (int32_t)days : MAX_DURATION_DAYS;
    span->duration_seconds = (given.hours * INT64_C(60) + given.minutes) * 60 + given.seconds;
    return given.is_neg == 0;
}

static bool read_start(const struct property_reading *reading, icalproperty *property)
{
    return take_time(reading, property, icalproperty_get_dtstart(property),
                     &reading->event->span.start);
}

static bool read_end(const struct property_reading *reading, icalproperty *property)
{
    return take_time(reading, property, icalproperty_get_dtend(property),
                     &reading->event->span.end);
}

static bool read_duration(const struct property_reading *reading, icalproperty *property)
{
    return take_duration(icalproperty_get_duration(property), &reading->event->span);
}

static bool read_rule(const struct property_reading *reading, icalproperty *property)
{
    struct ical_event *event = reading->event;

    *ARRAY_APPEND(event->rules, event->rule_count) =
        (struct ical_rule){icalproperty_get_value_as_string_r(property), reading->line};
    return event->rules[event->rule_count - 1].text != NULL;
}

static bool read_addition(const struct property_reading *reading, icalproperty *property)
{
    const struct icaldatetimeperiodtype given = icalproperty_get_rdate(property);
    struct ical_span *span =
        ARRAY_APPEND(reading->event->additions, reading->event->addition_count);

    if (!icaltime_is_null_time(given.time)) {
        return take_time(reading, property, given.time, &span->start);
    }
    return take_time(reading, property, given.period.start, &span->start) &&
           (icaltime_is_null_time(given.period.end)
                ? take_duration(given.period.duration, span)
                : take_time(reading, property, given.period.end, &span->end));
}

static bool read_removal(const struct property_reading *reading, icalproperty *property)
{
    return take_time(reading, property, icalproperty_get_exdate(property),
                     ARRAY_APPEND(reading->event->removals, reading->event->removal_count));
}

static bool read_replaced(const struct property_reading *reading, icalproperty *property)
{
    const icalparameter *range = icalproperty_get_first_parameter(property, ICAL_RANGE_PARAMETER);

    reading->event->replaces_later_ones =
        range != NULL && icalparameter_get_range(range) == ICAL_RANGE_THISANDFUTURE;
    return take_time(reading, property, icalproperty_get_recurrenceid(property),
                     &reading->event->replaces);
}

static bool read_uid(const struct property_reading *reading, icalproperty *property)
{
    text_replace(&reading->event->uid, icalproperty_get_uid(property));
    return true;
}

static bool read_sequence(const struct property_reading *reading, icalproperty *property)
{
    reading->event->sequence = icalproperty_get_sequence(property);
    return true;
}

static bool read_status(const struct property_reading *reading, icalproperty *property)
{
    reading->event->is_cancelled |= icalproperty_get_status(property) == ICAL_STATUS_CANCELLED;
    return true;
}

static bool read_words(const struct property_reading *reading, icalproperty *property)
{
    const char *words = icalvalue_get_text(icalproperty_get_value(property));

    reading->event->has_words = true;
    reading->event->matches |= text_contains(text_or_empty(words), reading->match);
    return true;
}

static const struct property_reader {
    const char *name;
    bool (*read)(const struct property_reading *reading, icalproperty *property);
    const char *example; /* NULL when a wrong one can be passed over */
    bool is_list;
} readers[] = {
    {"DTSTART", read_start, TIME_EXAMPLE, false},
    {"DTEND", read_end, TIME_EXAMPLE, false},
    {"DURATION", read_duration, "PT1H30M", false},
    {"RRULE", read_rule, "FREQ=WEEKLY;BYDAY=MO", false},
    {"RDATE", read_addition, TIME_EXAMPLE, true},
    {"EXDATE", read_removal, TIME_EXAMPLE, true},
    {"RECURRENCE-ID", read_replaced, TIME_EXAMPLE, false},
    {"UID", read_uid, NULL, false},
    {"SEQUENCE", read_sequence, NULL, false},
    {"STATUS", read_status, NULL, false},
    {"SUMMARY", read_words, NULL, false},
    {"LOCATION", read_words, NULL, false},
};

static bool read_one(const struct property_reading *reading, const struct property_reader *reader,
                     const char *text)
{
    icalproperty *property = icalproperty_new_from_string(text);
    const bool is_sound = property != NULL &&
                          icalproperty_isa(property) == icalproperty_string_to_kind(reader->name) &&
                          reader->read(reading, property);

    if (property != NULL) {
        icalproperty_free(property);
    }
    return is_sound || reader->example == NULL ||
           error_set(reading->error, ERROR_WRONG,
                     "\"%.100s\" cannot be read; write it like %s:%s, or export the calendar again",
                     text, reader->name, reader->example);
}

/* Each value is read as a property of its own, since libical drops all beyond the 500th. */
static bool read_list(const struct property_reading *reading, const struct property_reader *reader,
                      const char *text)
{
    const char *colon = strrchr(text, ':');
    bool is_sound = colon != NULL || read_one(reading, reader, text);

    for (const char *mark = colon; is_sound && mark != NULL; mark = strchr(mark + 1, ',')) {
        const int length = (int)strcspn(mark + 1, ",");
        char *one = text_format("%.*s:%.*s", (int)(colon - text), text, length, mark + 1);

        is_sound = length == 0 || read_one(reading, reader, one);
        free(one);
    }
    return is_sound;
}

/* No time has a space in it, but an editor can leave one at the end of a folded line. */
static bool read_without_spaces(const struct property_reading *reading,
                                const struct property_reader *reader, const char *text)
{
    const char *value = strrchr(text, ':');
    struct buffer plain = {0};

    for (const char *each = text; *each != '\0'; each++) {
        if (*each != ' ' || value == NULL || each < value) {
            buffer_append_byte(&plain, *each);
        }
    }

    const bool is_sound =
        (reader->is_list ? read_list : read_one)(reading, reader, buffer_text(&plain));

    buffer_free(&plain);
    return is_sound;
}

bool properties_read(const struct property_reading *reading, const char *text)
{
    const size_t length = strcspn(text, ":;");

    for (const struct property_reader *reader = readers; reader < readers + ARRAY_COUNT(readers);
         reader++) {
        if (strlen(reader->name) == length && text_starts(text, reader->name)) {
            return (reader->example != NULL ? read_without_spaces : read_one)(reading, reader,
                                                                              text);
        }
    }
    return true;
}
