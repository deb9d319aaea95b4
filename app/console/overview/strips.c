#include "console/overview/strips.h"

#include "base/text.h"
#include "console/views/symbols.h"
#include "console/widgets/box.h"
#include "model/address.h"
#include "model/channel.h"

#include <math.h>
#include <stdio.h>

/* The least fraction that every glyph set draws above its lowest step, which means off. */
#define LEAST_LIT 0.21
#define TALLEST 0.85 /* of a line, so that the marks of two lines do not touch */

enum {
    EIGHT = 8,
    SLOT = EIGHT + 1, /* names and eights start at multiples of this, so that they line up */
    MAX_NAME_WIDTH = 2 * SLOT,
    TRIMMED_TO = 16, /* an unused end of a universe is left out, in steps of this */
};

/* Places strips from left to right, as words in a paragraph. */
struct flow {
    const struct class_survey *class;
    int density;
    struct canvas *canvas; /* NULL while only measuring */
    struct area area;
    int line;
    int column;
};

uint32_t strips_share(int density)
{
    return density <= STRIPS_USED + 1 ? 1 : 1U << (density - STRIPS_USED - 1);
}

/* Beyond this density, stations and universes are no longer told apart. */
static bool joins_rows(int density)
{
    return density > STRIPS_USED;
}

static void draw_single(struct pen *pen, const struct group *group, uint32_t index)
{
    const struct point *point = &group->points[index];

    if (group->shape.kind == BOP_KIND_INDICATOR) {
        struct pen led = pen_take(pen, 1);

        symbol_draw_led(&led, point->value, true);
    } else {
        const struct symbol symbol = symbol_of_switch(point);

        pen_glyph(pen, symbol_style(point, symbol.style), symbol.glyph);
    }
}

/* Levels show the highest of those that share the mark, and other points how many are on. */
static void draw_mark(struct pen *pen, struct span span)
{
    const bool are_levels = span.group->shape.kind == BOP_KIND_LEVEL;
    bool has_stale = false;
    bool has_unknown = false;
    double height = 0;

    for (uint32_t index = span.first; index < span.first + span.count; index++) {
        const double brightness = survey_brightness(span.group, index);

        has_stale |= span.group->points[index].known == POINT_STALE;
        has_unknown |= span.group->points[index].known == POINT_UNKNOWN;
        height = are_levels ? fmax(height, brightness) : height + brightness / span.count;
    }

    if (has_stale) {
        pen_glyph(pen, STYLE_STALE, GLYPH_STALE);
    } else if (has_unknown && height == 0) {
        pen_glyph(pen, STYLE_MUTED, GLYPH_UNKNOWN);
    } else if (span.count == 1 && !are_levels) {
        draw_single(pen, span.group, span.first);
    } else if (height == 0) {
        pen_step(pen, STYLE_RULE, GLYPH_COLUMN, 0);
    } else {
        pen_step(pen, are_levels ? STYLE_LEVEL : STYLE_ON, GLYPH_COLUMN,
                 fmax(height * TALLEST, LEAST_LIT));
    }
}

static bool has_siblings(const struct class_survey *class, const struct strip *strip)
{
    const struct group *group = strip->span.group;
    const struct strip *before = strip;

    while (before > class->strips && before->span.group == group) {
        before--;
    }
    return before->span.group != group && before->span.group->device == group->device;
}

/* A device's first group goes by the device's name alone, and a later station by its number. */
static struct address_text name_of(const struct class_survey *class, const struct strip *strip,
                                   bool shows_row)
{
    const struct group *group = strip->span.group;
    const bool names_group = has_siblings(class, strip);
    const uint32_t row = group_number_of(group, strip->span.first).row;
    struct address_text name;

    if (shows_row && strip->span.first > 0 && group->shape.kind == BOP_KIND_INDICATOR) {
        snprintf(name.text, sizeof name.text, "%*u", SLOT - 2, row);
        return name;
    }

    const int length = snprintf(name.text, sizeof name.text, "%s%s%s", group->device->name,
                                names_group ? "." : "", names_group ? group->shape.name : "");

    if (shows_row && (size_t)length < sizeof name.text) {
        snprintf(name.text + length, sizeof name.text - (size_t)length, " %u", row);
    }
    return name;
}

/* Before each further line of a strip. */
static void draw_number(struct pen pen, const struct group *group, uint32_t index)
{
    const struct point_number number = group_number_of(group, index);
    char text[32];

    if (channel_is_group(group)) {
        snprintf(text, sizeof text, "%u", number.row);
    } else if (group_has_rows(group)) {
        snprintf(text, sizeof text, "%u/%u", number.row, number.number);
    } else {
        snprintf(text, sizeof text, "%u", number.number);
    }
    pen_print(&pen, STYLE_RULE, "%*s", pen_room(&pen), text);
}

static void draw_line(const struct flow *flow, struct pen pen, struct span span)
{
    const uint32_t share = strips_share(flow->density);
    const bool is_roomy = flow->density == STRIPS_ROOMY;

    for (uint32_t done = 0; done < span.count; done += share) {
        const uint32_t left = span.count - done;

        draw_mark(&pen, (struct span){span.group, span.first + done, left < share ? left : share});
        pen_take(&pen, is_roomy);
        pen_take(&pen, (done / share + 1) % EIGHT == 0 ? 1 + is_roomy : 0);
    }
}

/* The most eights that fit, as hardware counts them: 1, 2, 4, 6, 8, 12, 16 and so on. */
static int eights_that_fit(int room, int eight_width)
{
    const int most = box_clamp((room + 1) / eight_width, 1, room);

    return most < 2 ? 1 : most - most % (most < EIGHT ? 2 : 4);
}

static void place(struct flow *flow, struct span span, const char *name, bool is_assumed)
{
    const int eight_width = flow->density == STRIPS_ROOMY ? 2 * SLOT : SLOT;
    const int name_width = (int)text_width(name) + is_assumed < SLOT ? SLOT : MAX_NAME_WIDTH;
    const uint32_t per_eight = EIGHT * strips_share(flow->density);
    const int eights = (int)((span.count + per_eight - 1) / per_eight);
    const int fitting = eights_that_fit(flow->area.width - name_width, eight_width);
    const int width = name_width + eights * eight_width;
    const bool wraps = width - 1 > flow->area.width;
    const uint32_t per_line = wraps ? (uint32_t)fitting * per_eight : span.count;

    if (flow->column > 0 && flow->column + width - 1 > flow->area.width) {
        flow->line++;
        flow->column = 0;
    }

    for (uint32_t done = 0; done < span.count; done += per_line) {
        const uint32_t left = span.count - done;
        struct pen pen = pen_at(flow->canvas, flow->area, flow->line);

        flow->line += wraps;
        if (flow->canvas == NULL || pen_room(&pen) == 0) {
            continue;
        }

        pen_take(&pen, flow->column);
        struct pen head = pen_take(&pen, name_width);

        pen_take_last(&head, 1);
        pen_take(&head, flow->column > 0 && name[0] != ' ' &&
                            (int)text_width(name) + is_assumed < pen_room(&head));
        if (done > 0) {
            draw_number(head, span.group, span.first + done);
        } else {
            pen_text(&head, STYLE_MUTED, name);
        }
        if (done == 0 && is_assumed) {
            pen_glyph(&head, STYLE_MUTED, GLYPH_ASSUMED);
        }
        draw_line(flow, pen,
                  (struct span){span.group, span.first + done, left < per_line ? left : per_line});
    }
    flow->column += wraps ? 0 : width;
}

/* A strip together with the later rows of its group. Sets `*next` to the strip after those. */
static struct strip join_rows(const struct class_survey *class, size_t *next)
{
    struct strip joined = class->strips[(*next)++];

    for (; *next < class->strip_count && class->strips[*next].span.group == joined.span.group;
         (*next)++) {
        const struct strip *row = &class->strips[*next];

        joined.used_count = row->is_used ? joined.span.count + row->used_count : joined.used_count;
        joined.span.count += row->span.count;
        joined.is_used |= row->is_used;
        joined.has_assumed |= row->has_assumed;
    }
    joined.is_row = false;
    return joined;
}

static struct span used_part(const struct strip *strip)
{
    const uint32_t kept = (strip->used_count / TRIMMED_TO + 1) * TRIMMED_TO;
    struct span span = strip->span;

    if (span.group->shape.kind == BOP_KIND_LEVEL && span.count > kept) {
        span.count =
            strip->is_used && strip->used_count % TRIMMED_TO == 0 ? strip->used_count : kept;
    }
    return span;
}

static bool has_used(const struct class_survey *class)
{
    for (size_t i = 0; i < class->strip_count; i++) {
        if (class->strips[i].is_used) {
            return true;
        }
    }
    return false;
}

static int place_all(struct flow flow)
{
    const struct class_survey *class = flow.class;
    const bool trims = flow.density >= STRIPS_USED;
    const bool skips = trims && has_used(class);

    for (size_t next = 0; next < class->strip_count;) {
        const struct strip *first = &class->strips[next];
        const struct strip strip =
            joins_rows(flow.density) ? join_rows(class, &next) : class->strips[next++];
        const uint32_t kind = strip.span.group->shape.kind;

        /* A station with no LED lit is still a station. */
        if (!skips || strip.is_used || kind == BOP_KIND_INDICATOR) {
            place(&flow, trims ? used_part(&strip) : strip.span,
                  name_of(class, first, strip.is_row).text,
                  strip.has_assumed && (kind == BOP_KIND_LEVEL || kind == BOP_KIND_INDICATOR ||
                                        strips_share(flow.density) > 1));
        }
    }
    return flow.line + (flow.column > 0);
}

int strips_height(const struct class_survey *class, int density, int width)
{
    return place_all((struct flow){class, density, NULL, {.width = width}, 0, 0});
}

void strips_draw(const struct class_survey *class, int density, struct canvas *canvas,
                 struct area area)
{
    place_all((struct flow){class, density, canvas, area, 0, 0});
}
