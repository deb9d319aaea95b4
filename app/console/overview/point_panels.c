/* The panels of relays, inputs, levels, stations and readings: marks for all, and as many names as
 * there is room for. */
#include "console/context.h"
#include "console/overview/named_points.h"
#include "console/overview/panel.h"
#include "console/overview/strips.h"

#include <limits.h>

static const struct class_survey *class_of(const struct panel *panel)
{
    return &panel->survey->classes[panel->type->class];
}

static bool has_marks(const struct panel *panel)
{
    return panel->type->class < CLASS_READINGS;
}

static int marks_height(const struct panel *panel, int density)
{
    return has_marks(panel) ? strips_height(class_of(panel), density, panel->inside.width) : 0;
}

static void measure(struct panel *panel)
{
    const int names = named_points_height(&class_of(panel)->named, panel->inside.width);
    const int used = marks_height(panel, STRIPS_USED);

    panel->needs[NEED_LEAST] = used > 0;
    panel->needs[NEED_USUAL] = used;
    panel->needs[NEED_MOST] = panel->type->class != CLASS_OTHER ? used + names : 0;
    panel->needs[NEED_SPARE] = marks_height(panel, STRIPS_ROOMY) + names + (used > 0 && names > 0);
}

/* Names come before roomier marks, and a mark for each point before names. Marks are shared only as
 * far as that saves lines. */
static int choose_density(const struct panel *panel, int names)
{
    const int height = panel->inside.height;
    const int least = box_clamp(marks_height(panel, STRIPS_DENSEST), height, INT_MAX);
    int density = STRIPS_ROOMY;

    while (density < STRIPS_USED && marks_height(panel, density) + names > height) {
        density++;
    }
    while (density < STRIPS_DENSEST && marks_height(panel, density) > least) {
        density++;
    }
    return density;
}

static void write_caption(struct panel *panel, int density)
{
    static const char *const words[CLASS_READINGS] = {[CLASS_RELAYS] = "on",
                                                      [CLASS_INPUTS] = "on",
                                                      [CLASS_LEVELS] = "up",
                                                      [CLASS_STATIONS] = "lit"};
    const struct class_survey *class = class_of(panel);
    const size_t live = class->total - class->stale - class->unknown;

    /* The scale comes first, since a narrow panel cuts off the end. */
    if (marks_height(panel, density) > panel->inside.height) {
        buffer_append_text(&panel->caption, "not all shown");
    } else if (strips_share(density) > 1) {
        buffer_print(&panel->caption, "%u to a mark", strips_share(density));
    }
    if (live > 0) {
        buffer_separate(&panel->caption, ", ");
        buffer_print(&panel->caption, "%zu of %zu %s", class->on, live, words[panel->type->class]);
    }
    if (class->stale > 0) {
        buffer_separate(&panel->caption, ", ");
        buffer_print(&panel->caption, "%zu stale", class->stale);
        panel->caption_style = STYLE_STALE;
    }
    if (class->unknown > 0) {
        buffer_separate(&panel->caption, ", ");
        buffer_print(&panel->caption, "%zu unknown", class->unknown);
    }
}

static void draw(struct panel *panel)
{
    const struct class_survey *class = class_of(panel);
    const int names = named_points_height(&class->named, panel->inside.width);
    const int density = choose_density(panel, names);
    const int marks = marks_height(panel, density);
    const int top = marks + (marks > 0 && marks + names < panel->inside.height);
    struct area rest = panel->inside;

    if (has_marks(panel)) {
        strips_draw(class, density, panel->console->canvas, panel->inside);
        write_caption(panel, density);
    }

    rest.y += top;
    rest.height -= top;
    if (marks == 0 || rest.height > 1 || rest.height >= names) {
        named_points_draw(panel->console, &class->named, rest);
    }
}

const struct panel_type point_panels[CLASS_COUNT] = {
    {"Relays", ACTION_VIEW_RELAYS, CLASS_RELAYS, measure, draw},
    {"Inputs", ACTION_VIEW_INPUTS, CLASS_INPUTS, measure, draw},
    {"Levels", ACTION_VIEW_DMX, CLASS_LEVELS, measure, draw},
    {"Stations", ACTION_VIEW_BUTTONS, CLASS_STATIONS, measure, draw},
    {"Readings", ACTION_VIEW_INPUTS, CLASS_READINGS, measure, draw},
    {"Other", ACTION_VIEW_OTHER, CLASS_OTHER, measure, draw},
};
