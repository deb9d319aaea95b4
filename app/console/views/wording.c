#include "console/views/wording.h"

#include "base/clock.h"
#include "base/text.h"
#include "model/address.h"

#include <stdlib.h>
#include <string.h>

enum {
    WEEKDAYS_APART = 6 /* up to which a weekday's name means one date */
};

static struct wording wording_of(const char *text)
{
    struct wording wording;

    text_store(wording.text, sizeof wording.text, text);
    return wording;
}

struct wording wording_of_point(struct point_ref place)
{
    const char *label = point_label(&place.group->points[place.index]);
    const struct device *device = place.group->device;

    if (label != NULL) {
        return wording_of(label);
    }
    return wording_of(device_is_built_in(device) && text_equal(device->name, SITE_VARIABLES_DEVICE)
                          ? place.group->shape.name
                          : address_of(place.group, place.index).text);
}

struct wording wording_of_line(const struct site *site, const char *line)
{
    char *copy = text_copy(text_starts(line, "set ") ? line + strlen("set ") : line);
    char *rest = copy;
    struct buffer words = {0};

    for (char *word = strsep(&rest, " "); word != NULL && !text_starts(word, "--");
         word = strsep(&rest, " ")) {
        struct span point;

        buffer_separate(&words, " ");
        if (strchr(word, '.') != NULL && address_resolve_one(site, word, &point, NULL)) {
            buffer_append_text(&words,
                               wording_of_point((struct point_ref){point.group, point.first}).text);
        } else {
            buffer_append_text(&words, word);
        }
    }

    const struct wording wording = wording_of(buffer_text(&words));

    buffer_free(&words);
    free(copy);
    return wording;
}

struct wording wording_of_time(int64_t time_ms)
{
    const int days_apart = abs(clock_local_day(time_ms) - clock_local_day(clock_wall_ms()));
    const char *format = days_apart == 0               ? "%H:%M"
                         : days_apart < WEEKDAYS_APART ? "%a %H:%M"
                                                       : "%d %b";

    return wording_of(clock_format_local(time_ms, format).text);
}
