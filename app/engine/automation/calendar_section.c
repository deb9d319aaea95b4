#include "engine/automation/calendar_section.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/automation/calendar_file.h"
#include "language/period.h"

enum {
    DAYS_BACK = 45,
    DAYS_AHEAD = 400,
};

static bool read_calendar(const struct site_file *file, const struct site_calendar *section,
                          struct almanac *almanac, struct error *error)
{
    const char *name = section->heading.name;

    if (period_knows_word(name, &(struct almanac){0})) {
        error_write(error, ERROR_WRONG,
                    "\"%s\" has a meaning of its own in times; give the calendar another name",
                    name);
        return site_file_blame(file, section->heading.line, error);
    }

    struct calendar *calendar = ARRAY_APPEND(almanac->calendars, almanac->calendar_count);

    calendar->name = text_copy(name);
    calendar->has_file = section->file.text != NULL;
    calendar->is_awaited = calendar->has_file;
    for (size_t i = 0; i < section->dates.count; i++) {
        if (!dates_parse(&calendar->dates, section->dates.items[i].text, error)) {
            return site_file_blame(file, section->dates.items[i].line, error);
        }
    }
    return true;
}

bool calendar_sections_read(const struct site_file *file, struct almanac *almanac,
                            struct error *error)
{
    almanac->place =
        (struct place){file->latitude.value, file->longitude.value, file->latitude.line != 0};

    for (size_t i = 0; i < file->calendar_count; i++) {
        if (!read_calendar(file, &file->calendars[i], almanac, error)) {
            return false;
        }
    }
    return true;
}

static bool load_calendar(const struct site_calendar *section, struct interval days,
                          struct calendar *calendar, struct error *error)
{
    struct calendar_query query = calendar_query_new(section->file.text, section->match.text, days);
    struct buffer content = {0};

    calendar->is_awaited =
        !calendar_file_read(&query, query.path, &content, &calendar->events, error);
    buffer_free(&content);
    calendar_query_free(&query);
    return !calendar->is_awaited;
}

bool calendar_sections_load(const struct site_file *file, struct almanac *almanac,
                            struct interval days, struct error *error)
{
    for (size_t i = 0; i < file->calendar_count; i++) {
        const struct site_calendar *section = &file->calendars[i];

        if (section->file.text != NULL &&
            !load_calendar(section, days, &almanac->calendars[i], error)) {
            return site_file_blame(file, section->file.line, error);
        }
    }
    return true;
}

static void warn_if_empty(const struct site_file *file, const struct site_calendar *section,
                          const struct events *events, struct strings *warnings)
{
    struct error warning;

    if (section->file.text == NULL || events->days.count + events->times.count > 0) {
        return;
    }

    error_write(&warning, ERROR_WRONG, "calendar %s has no events in the last %d or next %d days",
                section->heading.name, DAYS_BACK, DAYS_AHEAD);
    if (section->match.text != NULL) {
        error_append(&warning, " with \"%s\" in their title or place", section->match.text);
    }
    site_file_blame(file, section->file.line, &warning);
    strings_add(warnings, warning.message);
}

bool calendar_sections_check_files(const struct site_file *file, struct strings *warnings,
                                   struct error *error)
{
    struct almanac almanac = {0};
    const bool is_sound =
        calendar_sections_read(file, &almanac, error) &&
        calendar_sections_load(file, &almanac, calendar_sections_present_days(), error);

    for (size_t i = 0; is_sound && i < file->calendar_count; i++) {
        warn_if_empty(file, &file->calendars[i], &almanac.calendars[i].events, warnings);
    }
    almanac_free(&almanac);
    return is_sound;
}

struct interval calendar_sections_present_days(void)
{
    const int32_t today = clock_local_day(clock_wall_ms());

    return (struct interval){today - DAYS_BACK, today + DAYS_AHEAD};
}
