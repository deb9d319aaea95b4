#include "console/setup/review_step.h"

#include "base/memory.h"
#include "base/text.h"
#include "config/site_edit.h"
#include "model/address.h"
#include "model/field.h"

#include <string.h>

enum {
    WIDTH = 72,
    STATUS_LINES = 9,
    POLL_INTERVAL_MS = 50,
};

struct review_step {
    const struct draft *draft;
    struct wizard_screen *screen;
    const struct wizard_tester *tester;
    void *test;

    char *caution;         /* why the test waits for a key; NULL once it runs */
    struct buffer section; /* as it would be written, but for secrets */
    struct error failure;  /* of writing it */
};

/* Testing a link switches nothing, but some devices react when a link opens or closes. */
static char *find_caution(const struct draft *draft)
{
    const char *neighbour = draft_find_same_link(draft);

    if (neighbour != NULL) {
        return text_format("The device %s has the same link. If the site is running, a test could "
                           "cut it off for a moment.",
                           neighbour);
    }
    if ((draft->plugin->declared.flags & BOP_PLUGIN_DROPS_LOADS) != 0) {
        return text_copy("This kind of device can switch its outputs off when a link closes, as "
                         "it does at the end of a test.");
    }
    return NULL;
}

static void describe_points(struct buffer *out, const struct device *device)
{
    for (size_t i = 0; i < device->group_count; i++) {
        struct group *group = device->groups[i];

        buffer_print(out, "%s%s.%s", i == 0 ? "Points: " : ", ", group->shape.name,
                     address_number_of(group, 0).text);
        if (group->count > 1) {
            buffer_print(out, "-%s", address_number_of(group, group->count - 1).text);
        }
    }
}

static void draw_test_result(struct pen pen, const struct device *device)
{
    static const struct {
        enum style style;
        enum glyph glyph;
        const char *word;
    } verdicts[DEVICE_STATE_COUNT] = {
        [DEVICE_CONNECTING] = {STYLE_PENDING, GLYPH_CONNECTING, "Connecting"},
        [DEVICE_ONLINE] = {STYLE_GOOD, GLYPH_ONLINE, "Online"},
        [DEVICE_OFFLINE] = {STYLE_ERROR, GLYPH_OFFLINE, "Offline"},
    };
    const enum style style = verdicts[device->state].style;

    pen_glyph(&pen, style, verdicts[device->state].glyph);
    pen_print(&pen, style, " %s", verdicts[device->state].word);
    pen_print(&pen, STYLE_TEXT, "  %s", text_or_empty(device->model));
}

/* Takes the lines that it has used off the top of the area. */
static void draw_paragraph(struct canvas *canvas, struct area *area, const char *text)
{
    const int used = box_wrap(canvas, *area, STYLE_TEXT, text);

    area->y += used;
    area->height -= used;
}

static void draw_status(const struct review_step *step, struct area area,
                        const struct device *device)
{
    struct canvas *canvas = step->screen->canvas;
    struct area rest = {area.x, area.y + 1, area.width, area.height - 1};
    const struct strings *findings = step->tester->findings(step->test);
    struct buffer points = {0};

    if (step->failure.code != ERROR_NONE) {
        box_wrap(canvas, area, STYLE_ERROR, step->failure.message);
        return;
    }
    if (step->caution != NULL) {
        struct pen pen = pen_at(canvas, area, 0);

        pen_text(&pen, STYLE_WARNING, "Not tested");
        box_wrap(canvas, rest, STYLE_TEXT, step->caution);
        return;
    }

    draw_test_result(pen_at(canvas, area, 0), device);

    draw_paragraph(canvas, &rest, text_or_empty(device->detail));
    if (device->state == DEVICE_ONLINE) {
        describe_points(&points, device);
    }
    draw_paragraph(canvas, &rest, buffer_text(&points));
    buffer_free(&points);

    for (size_t i = 0; i < findings->count; i++) {
        draw_paragraph(canvas, &rest, findings->items[i]);
    }
}

static void draw_section(const struct review_step *step, struct area area)
{
    char *text = text_copy(buffer_text(&step->section));
    char *rest = text;
    struct pen pen = pen_at(step->screen->canvas, area, 0);

    pen_text(&pen, STYLE_MUTED, "This goes at the end of the site file:");
    for (int line = 1; rest != NULL; line++) {
        pen = pen_at(step->screen->canvas, area, line);
        pen_print(&pen, STYLE_TEXT, "  %s", strsep(&rest, "\n"));
    }
    free(text);
}

static const char *hints_for(const struct review_step *step, const struct device *device)
{
    if (step->caution != NULL) {
        return "Enter add it untested|t test it|Esc back";
    }
    return device->state == DEVICE_ONLINE ? "Enter add it|Esc back"
                                          : "Enter add it anyway|Esc change the settings";
}

static void draw(const struct review_step *step)
{
    const struct device *device = step->tester->poll(step->test);
    const int section_lines = (int)step->draft->settings.count + 2;
    const struct area inside =
        box_draw(step->screen->canvas, wizard_screen_begin(step->screen, NULL), WIDTH,
                 STATUS_LINES + section_lines, "Test the link", hints_for(step, device));
    const int status_lines = box_clamp(inside.height, 0, STATUS_LINES);

    draw_status(step, (struct area){inside.x, inside.y, inside.width, status_lines}, device);
    draw_section(step, (struct area){inside.x, inside.y + status_lines, inside.width,
                                     inside.height - status_lines});
}

static bool run_dialogue(struct review_step *step)
{
    const struct draft *draft = step->draft;

    for (;;) {
        draw(step);

        const uint32_t code = wizard_screen_wait(step->screen, POLL_INTERVAL_MS).code;

        if (code == KEYCODE_ESCAPE) {
            return false;
        }
        if (code == KEYCODE_ENTER && site_edit_add_device(step->screen->site_path, draft->name,
                                                          &draft->settings, &step->failure)) {
            return true;
        }
        if (code == 't' && step->caution != NULL) {
            text_replace(&step->caution, NULL);
            step->failure.code = ERROR_NONE;
            step->tester->connect(step->test);
        }
    }
}

static void print_section(struct review_step *step)
{
    const struct draft *draft = step->draft;
    struct settings shown = {0};

    for (size_t i = 0; i < draft->settings.count; i++) {
        const struct setting *setting = &draft->settings.items[i];
        const bool is_secret = setup_key_is_secret(&draft->plugin->declared, setting->key);

        settings_add(&shown, setting->key, is_secret ? FIELD_MASK : setting->value, 0);
    }

    site_edit_print_device(&step->section, draft->name, &shown, &step->failure);
    settings_free(&shown);
}

bool review_step_run(struct draft *draft, struct wizard_screen *screen,
                     const struct wizard_tester *tester)
{
    struct review_step step = {.draft = draft, .screen = screen, .tester = tester};
    struct error error;
    char *key = NULL;

    step.test = tester->open(draft->name, &draft->settings, &key, &error);
    if (step.test == NULL) {
        draft_refuse(draft, key, error.message);
        free(key);
        return false;
    }

    print_section(&step);
    step.caution = find_caution(draft);
    if (step.caution == NULL) {
        tester->connect(step.test);
    }

    const bool added = run_dialogue(&step);

    tester->close(step.test);
    buffer_free(&step.section);
    free(step.caution);
    return added;
}
