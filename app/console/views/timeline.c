#include "console/views/timeline.h"

#include "base/number.h"
#include "base/strings.h"
#include "base/text.h"
#include "console/context.h"
#include "model/json.h"

#include <stdlib.h>
#include <string.h>

enum {
    NAME_WIDTH = 24,
    HOURS = 24,
    HOUR_MINUTES = 60,
    DAY_MINUTES = HOURS * HOUR_MINUTES,
    HOUR_MARK_WIDTH = 4, /* two digits, and room to tell them from the next */
    VALUE_WIDTH = 6,
    BOX_SIDE = 5, /* its place in GLYPH_BOX */
};

int timeline_minute_of(const json_t *change)
{
    const char *clock = strchr(text_or_empty(json_get_text(change, "time")), 'T');
    uint32_t hour = 0;
    uint32_t minute = 0;

    if (clock == NULL) {
        return 0;
    }

    clock++;
    if (number_scan(&clock, &hour) && *clock++ == ':') {
        number_scan(&clock, &minute);
    }
    return (int)(hour % HOURS * HOUR_MINUTES + minute % HOUR_MINUTES);
}

json_t *timeline_changes_on(const json_t *changes, const char *date)
{
    json_t *chosen = json_array();

    for (size_t i = 0; i < json_array_size(changes); i++) {
        json_t *change = json_array_get(changes, i);

        if (text_starts(text_or_empty(json_get_text(change, "time")), date)) {
            json_array_append(chosen, change);
        }
    }
    return chosen;
}

static bool is_today(int past_minute)
{
    return past_minute >= 0 && past_minute < DAY_MINUTES;
}

/* An hour's number gives way to the mark of the present time. */
static void draw_hours(struct pen pen, int width, int past_minute)
{
    const int now = is_today(past_minute) ? past_minute * width / DAY_MINUTES : -1;
    int step = 1;

    while (step < HOURS && (HOURS % step != 0 || step * width / HOURS < HOUR_MARK_WIDTH)) {
        step++;
    }
    for (int hour = 0; hour < HOURS; hour += step) {
        const int column = hour * width / HOURS;
        struct pen mark = pen;

        pen_take(&mark, column);
        if (now < 0 || now < column - 1 || now > column + 2) {
            pen_print(&mark, STYLE_MUTED, "%02d", hour);
        }
    }
    if (now >= 0) {
        pen_take(&pen, now);
        pen_glyph(&pen, STYLE_WARNING, GLYPH_PRESSED);
    }
}

/* Whether a change leaves its points on; -1 when it is no switching, as with a set-point. */
static int switches_on(const json_t *change)
{
    const json_t *value = json_object_get(change, "value");

    return json_is_boolean(value) ? json_is_true(value) : -1;
}

/* A switch is drawn as a bar while it is on. Any other change is a mark. */
static void draw_strip(struct pen pen, int width, const json_t *changes, const char *source,
                       int past_minute)
{
    const int now = is_today(past_minute) ? past_minute * width / DAY_MINUTES : -1;
    int column = 0;
    int is_on = -1;

    for (size_t i = 0; i <= json_array_size(changes); i++) {
        const json_t *change = json_array_get(changes, i);

        if (change != NULL && !text_equal(json_get_text(change, "source"), source)) {
            continue;
        }

        const int end = change != NULL ? timeline_minute_of(change) * width / DAY_MINUTES : width;
        const bool is_schedule = text_starts(source, "schedule ");

        /* Before its first change, a schedule's switch was the other way. */
        is_on = is_on < 0 && is_schedule ? switches_on(change) == 0 : is_on;
        for (; column < end; column++) {
            if (is_on > 0) {
                pen_step(&pen, STYLE_ON, GLYPH_BAR, 1);
            } else if (column == now) {
                pen_part(&pen, STYLE_WARNING, GLYPH_BOX, BOX_SIDE);
            } else {
                pen_glyph(&pen, STYLE_RULE, GLYPH_DOT);
            }
        }

        is_on = is_schedule && switches_on(change) > 0;
        if (change != NULL && column == end && (!is_schedule || switches_on(change) < 0)) {
            pen_glyph(&pen, STYLE_KEY, GLYPH_ON);
            column++;
        }
    }
}

int timeline_draw_strips(struct canvas *canvas, struct area area, const json_t *changes,
                         int past_minute, const char *chosen)
{
    const int width = area.width - NAME_WIDTH - 2;
    struct strings sources = {0};

    for (size_t i = 0; i < json_array_size(changes) && (int)sources.count < area.height / 2; i++) {
        const char *source = text_or_empty(json_get_text(json_array_get(changes, i), "source"));

        if (!strings_has(&sources, source)) {
            strings_add(&sources, source);
        }
    }

    strings_sort(&sources);

    const int count = width >= HOURS ? (int)sources.count : 0;

    for (int line = 0; count > 0 && line <= count; line++) {
        const char *source = line > 0 ? sources.items[line - 1] : "";
        struct pen pen = pen_at(canvas, area, line);

        pen_space(&pen, 1);
        pen_field(&pen, text_equal(source, chosen) ? STYLE_TITLE : STYLE_TEXT, source,
                  NAME_WIDTH - 1);
        pen_space(&pen, 1);
        if (line == 0) {
            draw_hours(pen, width, past_minute);
        } else {
            draw_strip(pen, width, changes, source, past_minute);
        }
    }
    strings_free(&sources);
    return count > 0 ? count + 2 : 0;
}

static void draw_points(struct pen *pen, const struct site *site, const char *points, bool is_past)
{
    struct span point;
    const char *label = address_resolve_one(site, points, &point, NULL)
                            ? point_label(&point.group->points[point.first])
                            : NULL;

    pen_print(pen, is_past ? STYLE_MUTED : STYLE_TITLE, "%s", label != NULL ? label : points);
    if (label != NULL) {
        pen_print(pen, STYLE_MUTED, "  %s", points);
    }
}

static void draw_value(struct pen *pen, const json_t *value, enum style plain)
{
    const int start = pen->x;

    if (json_is_boolean(value)) {
        pen_text(pen, json_is_true(value) && plain == STYLE_TEXT ? STYLE_ON : plain,
                 json_is_true(value) ? "on" : "off");
    } else if (json_is_number(value)) {
        pen_text(pen, plain, number_format(json_number_value(value)).text);
    } else {
        pen_text(pen, plain, text_or_empty(json_string_value(value)));
    }
    pen_space(pen, box_clamp(start + VALUE_WIDTH - pen->x, 1, VALUE_WIDTH));
}

void timeline_draw_change(const struct console *console, struct pen pen, const json_t *change,
                          int past_minute)
{
    const json_t *value = json_object_get(change, "value");
    const char *points = text_or_empty(json_get_text(change, "points"));
    const int minute = timeline_minute_of(change);
    const bool is_past = minute < past_minute;
    const enum style plain = is_past ? STYLE_MUTED : STYLE_TEXT;
    struct pen ground = pen;

    pen_clear(&ground, STYLE_TEXT);
    pen_print(&pen, is_past ? STYLE_MUTED : STYLE_KEY, " %02d:%02d  ", minute / HOUR_MINUTES,
              minute % HOUR_MINUTES);
    pen_field(&pen, plain, text_or_empty(json_get_text(change, "source")), NAME_WIDTH - 1);
    pen_space(&pen, 1);

    if (value != NULL && !json_is_null(value)) {
        draw_value(&pen, value, plain);
    } else {
        pen_print(&pen, plain, "%s  ", text_or_empty(json_get_text(change, "do")));
    }
    if (points[0] != '\0') {
        draw_points(&pen, console->site, points, is_past);
    }
    if (json_object_get(change, "if") != NULL) {
        pen_text(&pen, STYLE_MUTED, "  if its conditions hold");
    }
}
