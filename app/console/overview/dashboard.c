#include "console/overview/dashboard.h"

#include "base/memory.h"
#include "base/text.h"
#include "console/context.h"
#include "console/overview/panel.h"

enum {
    MAX_COLUMNS = 3,
    TWO_COLUMNS_WIDTH = 70,
    THREE_COLUMNS_WIDTH = 150,
    FRAMED_WIDTH = 100,
    FRAMED_HEIGHT = 28,
    MIN_STATUS_WIDTH = 33,
    MAX_STATUS_WIDTH = 62,
    EVENTS_SHARE = 8, /* they get at least one line in so many */
};

struct column {
    struct panel panels[DASHBOARD_MAX_PANELS];
    struct stack_part parts[DASHBOARD_MAX_PANELS];
    size_t count;
    struct area area;
};

/* One frame's arrangement. */
struct page {
    struct dashboard *dashboard;
    struct console *console;
    struct survey survey;
    bool is_framed; /* where there is no room for frames, a panel has only a heading */
    struct column columns[MAX_COLUMNS];
    size_t column_count;
};

static int border_lines(const struct page *page)
{
    return page->is_framed ? 2 : 1;
}

static void add_panel(struct page *page, struct column *column, const struct panel_type *type)
{
    const int margin = page->is_framed ? BOX_MARGIN : 1;
    struct stack_part *part = &column->parts[column->count];
    struct panel *panel = &column->panels[column->count++];

    part->border = border_lines(page);
    *panel =
        (struct panel){.type = type,
                       .console = page->console,
                       .survey = &page->survey,
                       .devices = &page->dashboard->devices,
                       .inside = {column->area.x + margin, 0, column->area.width - 2 * margin, 0},
                       .needs = part->needs,
                       .margin = margin,
                       .caption_style = STYLE_MUTED};
    type->measure(panel);
}

static bool has_class(const struct page *page, enum point_class class)
{
    return page->survey.classes[class].total > 0;
}

/* Switches and lighting each get a column, if there is room and the site has both. */
static void make_columns(struct page *page, struct area area)
{
    const bool has_both = (has_class(page, CLASS_RELAYS) || has_class(page, CLASS_INPUTS)) &&
                          (has_class(page, CLASS_LEVELS) || has_class(page, CLASS_STATIONS));
    const int count = area.width < TWO_COLUMNS_WIDTH                  ? 1
                      : area.width < THREE_COLUMNS_WIDTH || !has_both ? 2
                                                                      : MAX_COLUMNS;
    const int status =
        count == 1 ? area.width
                   : box_clamp(area.width / (count + 1), MIN_STATUS_WIDTH, MAX_STATUS_WIDTH);

    page->column_count = (size_t)count;
    for (int i = 0; i < count; i++) {
        const int width = i == count - 1 ? area.width : (area.width - status) / (count - 1 - i);

        page->columns[i].area = (struct area){area.x, area.y, width, area.height};
        area.x += width;
        area.width -= width;
    }
}

static int lines_wanted(const struct column *column)
{
    return stack_wanted(column->parts, column->count);
}

/* Stations and readings go below the status, if that column has more room for them. */
static void fill_columns(struct page *page)
{
    static const struct panel_type *const status[] = {&device_panel, &alarm_panel, &override_panel,
                                                      &cue_panel, &next_panel};
    struct column *last = &page->columns[page->column_count - 1];

    for (size_t i = 0; i < ARRAY_COUNT(status); i++) {
        add_panel(page, last, status[i]);
    }
    for (enum point_class class = CLASS_RELAYS; class < CLASS_COUNT; class ++) {
        const bool is_lighting = class == CLASS_LEVELS || class == CLASS_STATIONS;
        struct column *column = &page->columns[is_lighting && page->column_count == MAX_COLUMNS];

        if (class >= CLASS_STATIONS && lines_wanted(last) < lines_wanted(column) &&
            lines_wanted(last) < last->area.height * 2 / 3 &&
            (class != CLASS_STATIONS || page->column_count < MAX_COLUMNS)) {
            column = last;
        }
        add_panel(page, column, &point_panels[class]);
    }
}

static void draw_title(const struct page *page, const struct panel *panel, struct area area)
{
    struct canvas *canvas = page->console->canvas;
    const uint32_t key = keymap_first_key(&page->console->preferences.keymap, panel->type->action);
    const int margin = page->is_framed ? BOX_MARGIN : 0;
    struct pen pen = pen_at(canvas, area, 0);

    pen_take(&pen, margin);
    pen_take_last(&pen, page->is_framed ? BOX_MARGIN : 1);

    struct pen rule = pen;

    pen_rule(&rule, STYLE_RULE);
    pen_print(&pen, STYLE_TITLE, " %s ", panel->type->title);
    if (page->is_framed && key != KEYCODE_NONE) {
        pen_print(&pen, STYLE_KEY, "%s ", key_format(key).text);
    }

    const int width = (int)text_width(buffer_text(&panel->caption));

    if (width > 0) {
        struct pen end = pen_take_last(&pen, width + 1 + page->is_framed);

        pen_print(&end, panel->caption_style, " %s%s", buffer_text(&panel->caption),
                  page->is_framed ? " " : "");
    }
}

static void draw_column(struct page *page, struct column *column)
{
    struct dashboard *dashboard = page->dashboard;
    struct area area = column->area;

    for (size_t i = 0; i < column->count; i++) {
        struct panel *panel = &column->panels[i];

        panel->inside.height = column->parts[i].height;
        if (panel->inside.height > 0) {
            area.height = panel->inside.height + border_lines(page);
            panel->inside.y = area.y + 1;
            if (page->is_framed) {
                box_frame(page->console->canvas, area, STYLE_RULE);
            }
            panel->type->draw(panel);
            draw_title(page, panel, area);

            dashboard->areas[dashboard->count] = area;
            dashboard->actions[dashboard->count++] = panel->type->action;
            area.y += area.height;
        }
        table_free(&panel->table);
        buffer_free(&panel->caption);
    }
}

/* The events take the whole width, and the lines that the columns above them leave. */
void dashboard_draw(struct dashboard *dashboard, struct console *console, struct area area)
{
    struct page page = {.dashboard = dashboard,
                        .console = console,
                        .is_framed = area.width >= FRAMED_WIDTH && area.height >= FRAMED_HEIGHT};
    struct column events = {.area = area};
    int used[MAX_COLUMNS] = {0};
    int tallest = 0;

    survey_take(&page.survey, console->site);
    make_columns(&page, area);
    fill_columns(&page);
    add_panel(&page, &events, &event_panel);

    const int event_lines = area.height / EVENTS_SHARE;
    const int height = area.height - (event_lines > 1 ? event_lines + border_lines(&page) : 0);

    for (size_t i = 0; i < page.column_count; i++) {
        used[i] = stack_share(page.columns[i].parts, page.columns[i].count, height);
        tallest = box_clamp(used[i], tallest, height);
    }

    dashboard->count = 0;
    for (size_t i = 0; i < page.column_count; i++) {
        stack_stretch(page.columns[i].parts, page.columns[i].count,
                      page.is_framed ? tallest - used[i] : 0);
        draw_column(&page, &page.columns[i]);
    }

    events.area.y += tallest;
    events.parts[0].height = area.height - tallest - border_lines(&page);
    draw_column(&page, &events);
    survey_free(&page.survey);
}

enum action dashboard_action_at(const struct dashboard *dashboard, int x, int y)
{
    for (size_t i = 0; i < dashboard->count; i++) {
        if (area_has(dashboard->areas[i], x, y)) {
            return dashboard->actions[i];
        }
    }
    return ACTION_NONE;
}
