#include "engine/commands/try_output.h"

#include "base/memory.h"
#include "engine/commands/captures.h"
#include "engine/core/alarms.h"
#include "engine/devices/orders.h"
#include "engine/output/last_values.h"
#include "engine/output/owed_offs.h"
#include "engine/output/write.h"
#include "loop/timer.h"
#include "model/address.h"
#include "model/json.h"
#include "model/value.h"

#include <boardop/led.h>
#include <string.h>

#define SOURCE "verify"

enum {
    HOLD_MS = 60000,
    RETRY_MS = 1000,
    MAX_RETRIES = 30,
    TRIED_LEVEL = 128,
    TRIED_BRIGHTNESS = 4,
};

/* The engine has one at a time. */
struct tried_output {
    struct request *request; /* the client's, which it holds */
    struct address_text point;
    double old_value;
    double new_value;
    struct timer *timer;

    struct request *write; /* its own, while one is on its way */
    bool was_sent;
    bool was_refused;
    bool is_due_back;
    bool is_taken_over; /* by somebody's command, which has the last word */
    unsigned retries;
};

static void put_back(void *subject);

/* The device may have declared its points anew, or gone. */
static bool find_point(const struct tried_output *tried, struct span *point, struct error *error)
{
    return address_resolve_one(tried->request->engine->site, tried->point.text, point, error);
}

static void finish(struct tried_output *tried)
{
    struct request *request = tried->request;

    request->engine->tried_output = NULL;
    if (request->task.cancel != NULL) {
        request_end_task(request);
    }

    timer_free(tried->timer);
    free(tried);
    request_release(request);
}

/* `ended` is called when the write has ended, which may be before this returns. */
static struct request *begin_write(struct tried_output *tried, struct span point, double value,
                                   request_ended *ended)
{
    const struct request *client = tried->request;
    const struct origin origin = {client->user, SOURCE, client->right, client->yes};
    char *line =
        text_format("set %s %s", tried->point.text, value_format(&point.group->shape, value).text);

    tried->write = request_new(client->engine, &origin, line);
    tried->write->audited = true;
    tried->write->ended = ended;
    tried->write->ended_subject = tried;
    free(line);
    return tried->write;
}

static bool write_value(struct request *request, struct span point, double value, unsigned waivers)
{
    struct assignment one = {point, value};

    return output_write(
        request, &(struct write){.values = &(struct assignments){&one, 1}, .waivers = waivers});
}

/* --- Putting it back --- */

/* Putting it back to off stays owed, and that raises its own alarm. Putting it back to on is given
 * up, since nothing may be switched on so much later. */
static void give_up(struct tried_output *tried, const char *reason)
{
    struct engine *engine = tried->request->engine;
    const bool stays_owed = tried->old_value == 0 && engine->only_device == NULL;
    char *subject = text_format(SOURCE ":%s", tried->point.text);

    request_refuse(tried->request, ERROR_FAILED, "%s IS NOT BACK as it was (%s); %s",
                   tried->point.text, reason,
                   stays_owed ? "the engine goes on trying" : "see to it");
    if (!stays_owed) {
        alarms_raise_momentary(engine, subject, "%s was tried, and could not be put back (%s)",
                               tried->point.text, reason);
    }

    free(subject);
    finish(tried);
}

static void retry(struct tried_output *tried, const char *reason)
{
    if (tried->retries++ < MAX_RETRIES && !tried->request->engine->stopping) {
        timer_start(tried->timer, RETRY_MS);
    } else {
        give_up(tried, reason);
    }
}

static void succeed(struct tried_output *tried, struct span point)
{
    request_remark(tried->request, "%s is back at %s, %s", tried->point.text,
                   value_format(&point.group->shape, tried->old_value).text,
                   point_state_name(point.group->points[point.first].known));
    finish(tried);
}

static void on_put_back(void *subject, const struct verdict *verdict)
{
    struct tried_output *tried = subject;
    struct span point;

    tried->write = NULL;
    if (verdict->status == ERROR_NONE && find_point(tried, &point, NULL)) {
        succeed(tried, point);
    } else {
        retry(tried, text_or_empty(verdict->message));
    }
}

static void forget_owed_off(const struct tried_output *tried)
{
    OWED_EACH (entry, tried->request->engine, OWED_OFF) {
        if (text_equal(entry->source, SOURCE) && text_equal(entry->off.points, tried->point.text) &&
            !entry->is_busy) {
            owed_end(entry);
        }
    }
}

static void put_back(void *subject)
{
    struct tried_output *tried = subject;
    struct span point;
    struct error error;

    tried->is_due_back = true;
    timer_stop(tried->timer);
    if (tried->write != NULL) {
        return;
    }
    if (!find_point(tried, &point, &error)) {
        retry(tried, error.message);
        return;
    }

    const struct point *now = &point.group->points[point.first];

    /* Somebody's command is on its way, and only its outcome tells whether it has taken over. */
    if (point_has(now, POINT_COMMANDED) && !tried->request->engine->stopping) {
        timer_start(tried->timer, RETRY_MS);
    } else if (tried->is_taken_over || point_has(now, POINT_FADING)) {
        request_remark(tried->request, "%s is left as another command has set it",
                       tried->point.text);
        finish(tried);
    } else if (tried->was_refused && point_state(now) == POINT_CONFIRMED &&
               now->value == tried->old_value) {
        forget_owed_off(tried);
        finish(tried);
    } else {
        struct request *write = begin_write(tried, point, tried->old_value, on_put_back);

        write_value(write, point, tried->old_value, WAIVE_CONFIRMATION | WAIVE_LOCKS);
        request_release(write);
    }
}

static void on_cancel(void *subject)
{
    struct tried_output *tried = subject;

    request_end_task(tried->request);
    put_back(tried);
}

/* --- Switching it --- */

static void tell_switched(const struct tried_output *tried, struct span span)
{
    const struct point *point = &span.group->points[span.first];
    const bop_group *shape = &span.group->shape;

    request_row(tried->request,
                json_pack("{s:s, s:o*, s:s, s:s, s:s, s:i}", "point", tried->point.text, "label",
                          json_text(point_label(point)), "from",
                          value_format(shape, tried->old_value).text, "to",
                          value_format(shape, tried->new_value).text, "state",
                          point_state_name(point->known), "seconds", HOLD_MS / 1000),
                NULL, 0);
}

static void on_switched(void *subject, const struct verdict *verdict)
{
    struct tried_output *tried = subject;
    struct span point;
    const bool exists = find_point(tried, &point, NULL);

    tried->write = NULL;
    tried->was_refused = verdict->outcome == OUTCOME_REFUSED;
    if (verdict->status != ERROR_NONE) {
        request_judge(tried->request, verdict);
    }
    if (!tried->was_sent) {
        finish(tried);
        return;
    }

    /* Should the engine die, what it restores is the old value. */
    if (exists) {
        last_values_remember(tried->request->engine, point.group, point.first, tried->old_value);
    }
    if (verdict->status == ERROR_NONE && exists && !tried->is_due_back) {
        tell_switched(tried, point);
        timer_start(tried->timer, HOLD_MS);
    } else {
        put_back(tried);
    }
}

/* As for a pulse, so that the next engine switches it off if this one dies. */
static void owe_off(const struct tried_output *tried, struct span point)
{
    struct owed *entry = owed_add_off(tried->request, SOURCE, &(struct selection){&point, 1, {0}});

    entry->due_ms += HOLD_MS + RETRY_MS;
    entry->off.is_pulse = true;
    owed_commit(tried->request->engine);
    owed_offs_schedule(entry);
}

static double other_value(const bop_group *shape, double value)
{
    if (value != 0) {
        return 0;
    }
    if (shape->kind == BOP_KIND_INDICATOR) {
        return bop_led_value((bop_led){BOP_LED_RED, TRIED_BRIGHTNESS, BOP_LED_STEADY});
    }
    return shape->kind == BOP_KIND_LEVEL ? TRIED_LEVEL : 1;
}

static void start(struct request *request, struct span point)
{
    const struct point *now = &point.group->points[point.first];
    struct tried_output *tried = memory_allocate(1, sizeof *tried);

    tried->request = request;
    tried->point = address_of(point.group, point.first);
    tried->old_value = point_is_live(now) ? now->value : 0;
    tried->new_value = other_value(&point.group->shape, tried->old_value);
    tried->timer = timer_new(request->engine->loop, put_back, tried);
    request->engine->tried_output = tried;
    request_hold(request);
    request_start_task(request, (struct request_task){on_cancel, NULL, tried});

    struct request *write = begin_write(tried, point, tried->new_value, on_switched);

    tried->was_sent = write_value(write, point, tried->new_value, 0);
    if (tried->was_sent && tried->old_value == 0) {
        owe_off(tried, point);
    }
    request_release(write);
}

/* NULL for an output that can be switched, and then put back as it was. */
static const char *objection_to(const struct engine *engine, struct span span)
{
    const struct point *point = &span.group->points[span.first];
    const uint32_t kind = span.group->shape.kind;

    if (!group_has(span.group, BOP_GROUP_WRITABLE) ||
        (kind != BOP_KIND_SWITCH && kind != BOP_KIND_LEVEL && kind != BOP_KIND_INDICATOR)) {
        return "it is no switch, level or LED that can be set";
    }
    if (point_has(point, POINT_COMMANDED | POINT_FADING) ||
        owed_is_timed(engine, span.group, span.first)) {
        return "a command, fade or timer is under way on it";
    }
    if (point_has(point, POINT_SHAPED | POINT_PARKED | POINT_OVERRIDDEN) ||
        (point_has(point, POINT_INTENSITY) &&
         (engine->site->desk.blackout || engine->site->desk.master < VALUE_FULL))) {
        return "a master, park, override or highlight stands before it";
    }
    if (!point_is_live(point) && !group_has(span.group, BOP_GROUP_WRITE_ONLY)) {
        return "its value is not known, so it could not be put back";
    }
    return engine->tried_output != NULL ? "another output is being tried" : NULL;
}

static bool may_try(struct request *request, struct span span)
{
    const struct address_text address = address_of(span.group, span.first);
    const char *objection = objection_to(request->engine, span);

    if (objection != NULL) {
        request_refuse(request, ERROR_FAILED, "%s cannot be tried: %s", address.text, objection);
        return false;
    }
    return point_is_live(&span.group->points[span.first]) ||
           request_confirm(request, "%s cannot be read, so it will be left off%s. Try it?",
                           address.text,
                           span.group->shape.kind == BOP_KIND_LEVEL
                               ? ", as may the channels that are sent with it"
                               : "");
}

/* With or without its device's name, or by its label. */
static bool resolve(const struct site *site, const struct device *device, const char *text,
                    struct span *point, struct error *error)
{
    char *first_word = text_copy_part(text, strcspn(text, "."));
    const bool lacks_device =
        device_find_group(device, first_word) != NULL && strchr(text, '.') == strrchr(text, '.');
    char *whole = lacks_device ? text_format("%s.%s", device->name, text) : text_copy(text);
    const bool is_found = address_resolve_one(site, whole, point, error);

    free(first_word);
    free(whole);
    return is_found && (point->group->device == device ||
                        error_set(error, ERROR_WRONG, "%.100s is not on %s", text, device->name));
}

void try_output_take_request(struct request *request, const json_t *message)
{
    const char *text = text_or_empty(json_get_text(message, "point"));
    struct span point;
    struct error error;

    if (!request_require(request, RIGHT_OPERATE, "try an output")) {
        return;
    }

    const struct device *device = captures_find_device(request, message);

    if (device == NULL || !guard_online(request, device)) {
        return;
    }
    if (!resolve(request->engine->site, device, text, &point, &error)) {
        request_fail(request, &error);
    } else if (may_try(request, point)) {
        start(request, point);
    }
}

/* --- Notices --- */

static void on_order_ending(struct engine *engine, const struct order *order)
{
    struct tried_output *tried = engine->tried_output;
    struct span point;

    if (tried == NULL || !order->plan.is_command || !orders_succeeded(order->outcome) ||
        text_equal(order->request->source, SOURCE) || !find_point(tried, &point, NULL)) {
        return;
    }

    for (size_t i = 0; order->plan.group == point.group && i < order->plan.count; i++) {
        tried->is_taken_over |= order->plan.changes[i].index == point.first;
    }
}

static void on_stopping(struct engine *engine)
{
    if (engine->tried_output != NULL) {
        put_back(engine->tried_output);
    }
}

const struct listener try_output_listener = {.stopping = on_stopping,
                                             .order_ending = on_order_ending};
