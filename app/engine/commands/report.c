#include "engine/commands/report.h"

#include "base/clock.h"
#include "base/markdown.h"
#include "base/memory.h"
#include "base/number.h"
#include "engine/automation/row.h"
#include "engine/commands/report_points.h"
#include "engine/devices/policy.h"
#include "model/json.h"

#include <string.h>

enum {
    MS_PER_SECOND = 1000
};

struct report_task {
    struct request *request;
    struct buffer text;
    size_t sent;
};

static void print_devices(struct buffer *out, const struct site *site)
{
    markdown_heading(out, 2, "Devices");
    markdown_table(out, "Device|Plugin|Make|Model|Link");

    for (size_t i = 0; i < site->device_count; i++) {
        const struct device *device = site->devices[i];
        const char *const cells[] = {device->name, device->plugin_name,
                                     device->plugin != NULL ? device->plugin->declared.vendor
                                                            : NULL,
                                     device->model, device->link};

        markdown_row(out, cells, ARRAY_COUNT(cells));
    }
}

/* Joins an array of strings, or of objects with a "text". The caller frees it. */
static char *join(const json_t *row, const char *key, const char *separator)
{
    const json_t *array = json_object_get(row, key);
    struct buffer text = {0};

    for (size_t i = 0; i < json_array_size(array); i++) {
        const json_t *item = json_array_get(array, i);

        buffer_separate(&text, separator);
        buffer_append_text(&text,
                           text_or_empty(json_is_string(item) ? json_string_value(item)
                                                              : json_get_text(item, "text")));
    }
    return buffer_release(&text);
}

static void print_automation(struct buffer *out, const json_t *row)
{
    char *name = text_format("%s %s%s", json_get_text(row, "kind"), json_get_text(row, "rule"),
                             json_get_boolean(row, "enabled") ? "" : " (disabled)");
    char *conditions = join(row, "conditions", "; ");
    char *targets = join(row, "targets", ", ");
    const struct number_text line = number_format(json_get_number(row, "line"));
    const char *const cells[] = {name, json_get_text(row, "summary"), conditions, targets,
                                 json_get_number(row, "line") > 0 ? line.text : NULL};

    markdown_row(out, cells, ARRAY_COUNT(cells));
    free(targets);
    free(conditions);
    free(name);
}

static void print_automations(struct buffer *out, const json_t *rows)
{
    if (json_array_size(rows) > 0) {
        markdown_heading(out, 2, "Automation");
        markdown_table(out, "Name|When|Conditions|Works|Line");
    }
    for (size_t i = 0; i < json_array_size(rows); i++) {
        print_automation(out, json_array_get(rows, i));
    }
}

static void print_groups(struct buffer *out, const struct named_list *groups)
{
    if (groups->count > 0) {
        markdown_heading(out, 2, "Groups");
        markdown_table(out, "Group|Points");
    }
    for (size_t i = 0; i < groups->count; i++) {
        const char *const cells[] = {groups->items[i].name, groups->items[i].address};

        markdown_row(out, cells, ARRAY_COUNT(cells));
    }
}

static void print_show(struct buffer *out, const struct desk_summary *desk)
{
    if (desk->scenes.count + desk->cue_list_count > 0) {
        markdown_heading(out, 2, "Scenes and cue lists");
        markdown_table(out, "Name|Kind");
    }
    for (size_t i = 0; i < desk->scenes.count; i++) {
        markdown_row(out, (const char *const[]){desk->scenes.items[i], "scene"}, 2);
    }
    for (size_t i = 0; i < desk->cue_list_count; i++) {
        markdown_row(out, (const char *const[]){desk->cue_lists[i].name, "cue list"}, 2);
    }
}

/* A `run` line can hold a secret, and anyone who may view the site can ask for a report. */
static void print_notifiers(struct buffer *out, const struct site_file *file)
{
    markdown_heading(out, 2, "Who hears of alarms");
    if (file->notify_count == 0) {
        buffer_append_text(out, "\nThe site file has no `[notify]` section.\n");
        return;
    }

    markdown_table(out, "Name|After|Again every|Line");
    for (size_t i = 0; i < file->notify_count; i++) {
        const struct site_notify *section = &file->notifies[i];
        const struct number_text delay =
            number_format_countdown((int64_t)(section->delay.value * MS_PER_SECOND));
        const struct number_text repeat =
            number_format_countdown((int64_t)(section->repeat.value * MS_PER_SECOND));
        const struct number_text line = number_format(section->heading.line);
        const char *const cells[] = {section->heading.name, delay.text,
                                     section->repeat.value > 0 ? repeat.text : "never", line.text};

        markdown_row(out, cells, ARRAY_COUNT(cells));
    }
}

static void print_report(struct buffer *out, const struct engine *engine)
{
    const struct site_file *file = engine->policy->file;
    json_t *automations = json_array();

    for (size_t i = 0; engine->automations != NULL && i < engine->automations->count; i++) {
        json_array_append_new(automations, automation_row(engine->automations->items[i]));
    }

    markdown_heading(out, 1, file->name.text != NULL ? file->name.text : "Site");
    buffer_print(out, "\nWritten by boardop " BOARDOP_VERSION " on %s.\n",
                 clock_format_local(clock_wall_ms(), "%Y-%m-%d").text);

    print_devices(out, engine->site);
    markdown_heading(out, 2, "Points");
    report_points_print(out, engine, automations);
    print_automations(out, automations);
    print_groups(out, &engine->site->groups);
    print_show(out, &engine->site->desk);
    print_notifiers(out, file);
    json_decref(automations);
}

static void end_report(void *subject)
{
    struct report_task *task = subject;

    if (task->sent < task->text.length) {
        request_refuse(task->request, ERROR_FAILED, "cancelled before the last row");
    }
    request_end_task(task->request);
    buffer_free(&task->text);
    free(task);
}

static void resume_report(void *subject)
{
    struct report_task *task = subject;

    while (task->sent < task->text.length) {
        if (!request_has_room(task->request)) {
            return;
        }

        char *rest = task->text.data + task->sent;
        const char *line = strsep(&rest, "\n");

        task->sent += strlen(line) + 1;
        request_row(task->request, json_pack("{s:o}", "line", json_text(line)), NULL, 0);
    }
    end_report(task);
}

void report_take_request(struct request *request, const json_t *message)
{
    (void)message;
    if (!request_admit_task(request, resume_report)) {
        return;
    }

    struct report_task *task = memory_allocate(1, sizeof *task);

    task->request = request;
    print_report(&task->text, request->engine);
    request_start_task(request, (struct request_task){end_report, resume_report, task});
    resume_report(task);
}
