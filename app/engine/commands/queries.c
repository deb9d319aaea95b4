/* The verbs that only show what the site has, and change nothing. */
#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/suggest.h"
#include "engine/commands/handlers.h"
#include "engine/commands/listing.h"
#include "model/json.h"
#include "model/value.h"

#include <stdarg.h>

struct status_task {
    struct request *request;
    size_t position;
};

static void send_device(struct request *request, const struct device *device)
{
    const char *vendor = device->plugin != NULL ? device->plugin->declared.vendor : NULL;
    struct buffer make = {0};
    struct buffer detail = {0};

    buffer_append_text(&make, vendor != NULL ? vendor : device->plugin_name);
    if (device->model != NULL) {
        buffer_print(&make, " %s", device->model);
    }

    buffer_append_text(&detail, text_or_empty(device->detail));
    if (device->junk_bytes > 0) {
        buffer_separate(&detail, "; ");
        buffer_print(&detail, "%llu bytes of junk", (unsigned long long)device->junk_bytes);
    }

    const char *const cells[] = {device->name, device_state_name(device->state), buffer_text(&make),
                                 device->link, buffer_text(&detail)};

    request_row(request, json_of_device(device), cells, ARRAY_COUNT(cells));
    buffer_free(&make);
    buffer_free(&detail);
}

static void end_status(void *subject)
{
    struct status_task *task = subject;

    if (task->position < task->request->engine->site->device_count) {
        request_refuse(task->request, ERROR_FAILED, "cancelled before the last row");
    }
    request_end_task(task->request);
    free(task);
}

static void resume_status(void *subject)
{
    struct status_task *task = subject;
    const struct site *site = task->request->engine->site;

    while (task->position < site->device_count) {
        if (!request_has_room(task->request)) {
            return;
        }
        send_device(task->request, site->devices[task->position++]);
    }
    end_status(task);
}

void verb_status(struct request *request, const struct command *command)
{
    struct status_task *task = memory_allocate(1, sizeof *task);

    (void)command;
    task->request = request;
    request_start_task(request, (struct request_task){end_status, resume_status, task});
    resume_status(task);
}

__attribute__((format(printf, 2, 3))) static void add_remark(struct buffer *out, const char *format,
                                                             ...)
{
    va_list arguments;

    buffer_separate(out, "; ");
    va_start(arguments, format);
    buffer_print_list(out, format, arguments);
    va_end(arguments);
}

static void print_remarks(struct buffer *out, const struct group *group, uint32_t index,
                          int64_t now_ms)
{
    const struct point *point = &group->points[index];
    const struct point_details *details = point_read_details(point);

    if (point->known == POINT_STALE) {
        add_remark(out, "last heard %s ago", number_format_age(now_ms - point->since_ms).text);
    }
    if (point_has(point, POINT_IN_ALARM)) {
        add_remark(out, "ALARM");
    }
    if (point_has(point, POINT_LOCKED)) {
        add_remark(out, "locked: %s", text_or_empty(details->lock_reason));
    }
    if (point_has(point, POINT_OVERRIDDEN)) {
        add_remark(out, "overridden by %s%s", details->override_by,
                   details->override_ends_ms != 0
                       ? clock_format_local(details->override_ends_ms, " until %a %H:%M").text
                       : "");
    }
    if (point_has(point, POINT_PARKED)) {
        add_remark(out, "parked");
    }
    if (point_has(point, POINT_FROM_OVERLAY) && point_source_name(point) != NULL) {
        add_remark(out, "from %s", point_source_name(point));
    }
    if (point_has(point, POINT_SHAPED)) {
        add_remark(out, "level behind: %s", value_describe(&group->shape, "", point->behind).text);
    }
    if (details->timer_ends_ms > now_ms) {
        add_remark(out, "%s left", number_format_countdown(details->timer_ends_ms - now_ms).text);
    }
    if (details->note != NULL) {
        add_remark(out, "%s", details->note);
    }
}

static void send_point(struct request *request, const struct group *group, uint32_t index)
{
    const struct point *point = &group->points[index];
    const struct address_text address = address_of(group, index);
    const int64_t now_ms = clock_wall_ms();
    struct buffer value = {0};
    struct buffer remarks = {0};

    listing_print_value(&value, group, index);
    print_remarks(&remarks, group, index, now_ms);

    const char *const cells[] = {address.text, buffer_text(&value),
                                 point_state_name(point_state(point)), point_label(point),
                                 buffer_text(&remarks)};

    request_row(request, json_of_point(request->engine->site, group, index, now_ms), cells,
                ARRAY_COUNT(cells));
    buffer_free(&value);
    buffer_free(&remarks);
}

void verb_get(struct request *request, const struct command *command)
{
    struct listing listing = {0};

    listing_add(&listing, &command->points);
    listing_start(listing, request, send_point);
}

void verb_alarms(struct request *request, const struct command *command)
{
    const struct site *site = request->engine->site;

    (void)command;
    for (size_t i = 0; i < site->alarm_count; i++) {
        const struct alarm *alarm = &site->alarms[i];
        const struct clock_text since = clock_format_local(alarm->since_ms, "%Y-%m-%d %H:%M:%S");
        const char *const cells[] = {since.text, alarm->subject, alarm->active ? "active" : "over",
                                     alarm->acknowledged ? "acknowledged" : "new", alarm->text};

        request_row(request,
                    json_pack("{s:o, s:o, s:I, s:b, s:b}", "subject", json_text(alarm->subject),
                              "text", json_text(text_or_empty(alarm->text)), "since",
                              (json_int_t)alarm->since_ms, "active", alarm->active, "acknowledged",
                              alarm->acknowledged),
                    cells, ARRAY_COUNT(cells));
    }
}

static void send_verb(struct request *request, const struct verb *verb, bool in_full)
{
    struct buffer usage = {0};

    verb_print_usage(&usage, verb);

    const char *const cells[] = {in_full ? buffer_text(&usage) : verb->name, verb->help};

    request_row(request,
                json_pack("{s:s, s:s, s:s, s:s}", "command", verb->name, "usage",
                          buffer_text(&usage), "help", verb->help, "right",
                          choices_at(RIGHT_NAMES, verb->right).text),
                cells, ARRAY_COUNT(cells));
    buffer_free(&usage);
}

void verb_help(struct request *request, const struct command *command)
{
    const char *topic = command->text;
    struct suggestion suggestion = {.typed = text_or_empty(topic)};
    bool is_found = false;

    for (enum verb_id id = 0; id < VERB_COUNT; id++) {
        const struct verb *verb = verb_by_id(id);

        suggest_consider(&suggestion, verb->name);
        if (topic == NULL || text_equal_ignoring_case(verb->name, topic) ||
            text_equal_ignoring_case(verb_word(verb, 0).text, topic)) {
            send_verb(request, verb, topic != NULL);
            is_found = true;
        }
    }

    if (!is_found) {
        struct error error;

        error_write(&error, ERROR_WRONG, "there is no command \"%s\"", topic);
        suggest_tell(&suggestion, &error);
        request_fail(request, &error);
    }
}
