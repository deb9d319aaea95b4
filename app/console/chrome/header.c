#include "console/chrome/header.h"

#include "base/text.h"
#include "console/context.h"
#include "model/value.h"

#include <stdarg.h>
#include <stdio.h>

enum {
    MAX_BADGES = 13,
    NO_GLYPH = -1,
    MIN_NAME_ROOM = 8,
};

/* `text` is always shown. `word` is added only if every badge has room for its word. */
struct badge {
    enum style style;
    int glyph;
    char text[48];
    const char *word;
};

struct badges {
    struct badge items[MAX_BADGES];
    size_t count;
};

__attribute__((format(printf, 5, 6))) static void
add(struct badges *badges, enum style style, int glyph, const char *word, const char *format, ...)
{
    struct badge *badge = &badges->items[badges->count++];
    va_list arguments;

    *badge = (struct badge){.style = style, .glyph = glyph, .word = word};
    va_start(arguments, format);
    vsnprintf(badge->text, sizeof badge->text, format, arguments);
    va_end(arguments);
}

static void add_desk(struct badges *badges, const struct desk_summary *desk)
{
    if (desk->blackout) {
        add(badges, STYLE_ALARM, NO_GLYPH, "", " BLACKOUT ");
    }
    for (size_t i = 0; i < desk->overlay_count; i++) {
        if (desk->overlays[i].kind == OVERLAY_MERGE && desk->overlays[i].level > 0) {
            add(badges, STYLE_NOTICE, NO_GLYPH, "", " visiting desk ");
            break;
        }
    }
    if (desk->master != VALUE_FULL) {
        add(badges, STYLE_NOTICE, NO_GLYPH, "", " master %u%% ",
            value_percent_of_level(desk->master));
    }
    if (desk->parked > 0) {
        add(badges, STYLE_WARNING, NO_GLYPH, "", "%zu parked", desk->parked);
    }
    if (desk->overridden > 0) {
        add(badges, STYLE_WARNING, NO_GLYPH, "", "%zu overridden", desk->overridden);
    }
    if (desk->looks > 0) {
        add(badges, STYLE_WARNING, NO_GLYPH, "", "levels held");
    }
}

static void add_health(struct badges *badges, const struct site *site)
{
    size_t counts[DEVICE_STATE_COUNT] = {0};
    size_t alarms = 0;

    for (size_t i = 0; i < site->device_count; i++) {
        counts[site->devices[i]->state] += !device_is_built_in(site->devices[i]);
    }
    for (size_t i = 0; i < site->alarm_count; i++) {
        alarms += site->alarms[i].active && site_find_device(site, site->alarms[i].subject) == NULL;
    }

    if (alarms > 0) {
        add(badges, STYLE_ERROR, GLYPH_ALARM, alarms > 1 ? " alarms" : " alarm", " %zu", alarms);
    }
    if (counts[DEVICE_OFFLINE] > 0) {
        add(badges, STYLE_ERROR, GLYPH_OFFLINE, " offline", " %zu", counts[DEVICE_OFFLINE]);
    }
    if (counts[DEVICE_CONNECTING] > 0) {
        add(badges, STYLE_WARNING, GLYPH_CONNECTING, " connecting", " %zu",
            counts[DEVICE_CONNECTING]);
    }
    if (counts[DEVICE_ONLINE] > 0) {
        add(badges, STYLE_GOOD, GLYPH_ONLINE, " online", " %zu", counts[DEVICE_ONLINE]);
    }
    if (site->operators.count > 1) {
        add(badges, STYLE_HEADER, NO_GLYPH, "erators", "%zu op", site->operators.count);
    }
}

static int width_of(const struct badges *badges, bool with_words)
{
    size_t width = 0;

    for (size_t i = 0; i < badges->count; i++) {
        const struct badge *badge = &badges->items[i];

        width += (badge->glyph != NO_GLYPH) + text_width(badge->text) + 2;
        width += with_words ? text_width(badge->word) : 0;
    }
    return (int)width;
}

void header_draw(const struct console *console, struct area line)
{
    struct pen pen = pen_at(console->canvas, line, 0);
    struct pen ground = pen;
    struct badges badges = {0};

    if (console->engine_link.state == ENGINE_LINK_LIVE) {
        add_desk(&badges, &console->site->desk);
        add_health(&badges, console->site);
    }
    if (console->engine_link.state == ENGINE_LINK_LIVE && !console->engine_link.may_operate) {
        add(&badges, STYLE_WARNING, NO_GLYPH, "", "read-only");
    }

    const int brand = (int)sizeof " boardop ";
    const bool with_words = width_of(&badges, true) + brand + MIN_NAME_ROOM <= pen_room(&pen);
    struct pen end = pen_take_last(&pen, width_of(&badges, with_words));

    pen_clear(&ground, STYLE_HEADER);
    pen_text(&pen, STYLE_BRAND, " boardop ");
    pen_print(&pen, STYLE_HEADER, " %s", text_or_empty(console->site->name));

    for (size_t i = 0; i < badges.count; i++) {
        const struct badge *badge = &badges.items[i];

        pen_take(&end, 1);
        if (badge->glyph != NO_GLYPH) {
            pen_glyph(&end, badge->style, (enum glyph)badge->glyph);
        }
        pen_print(&end, badge->style, "%s%s", badge->text, with_words ? badge->word : "");
        pen_take(&end, 1);
    }
}

static void draw_alarm(const struct console *console, struct pen *pen, const struct alarm *alarm,
                       size_t count)
{
    struct buffer tail = {0};

    if (count > 1) {
        buffer_print(&tail, " and %zu more  ", count - 1);
        keymap_hint(&tail, &console->preferences.keymap, ACTION_ALARMS, "lists");
        tail.data[tail.length - 1] = ' ';
    }
    buffer_append_text(&tail, " ");
    keymap_hint(&tail, &console->preferences.keymap, ACTION_ACKNOWLEDGE, "acknowledges");
    tail.data[tail.length - 1] = ' ';

    struct pen end = pen_take_last(pen, (int)text_width(buffer_text(&tail)));
    pen->cover = alarm->active ? STYLE_ALARM : STYLE_NOTICE;
    pen_space(pen, 1);
    pen_glyph(pen, STYLE_TEXT, GLYPH_ALARM);
    pen_print(pen, STYLE_TEXT, " %s%s", alarm->active ? "" : "(over) ", text_or_empty(alarm->text));
    pen_clear(pen, STYLE_TEXT);
    pen_text(&end, pen->cover, buffer_text(&tail));
    buffer_free(&tail);
}

int header_draw_banner(const struct console *console, struct area area)
{
    const struct site *site = console->site;
    struct pen pen = pen_at(console->canvas, area, 0);
    const struct alarm *worst = NULL;
    size_t count = 0;

    if (console->engine_link.state == ENGINE_LINK_LOST) {
        pen_print(&pen, STYLE_ALARM, " NO ENGINE: nothing here is live. %s ",
                  console->engine_link.is_silent ? "It is stopped or hung, and does not answer."
                                                 : "`boardop serve` or a new console starts one.");
        pen_clear(&pen, STYLE_ALARM);
        return 1;
    }

    for (size_t i = 0; i < site->alarm_count; i++) {
        if (!site->alarms[i].acknowledged) {
            worst = worst == NULL || site->alarms[i].active || !worst->active ? &site->alarms[i]
                                                                              : worst;
            count++;
        }
    }
    if (worst != NULL) {
        draw_alarm(console, &pen, worst, count);
    }
    return worst != NULL;
}
