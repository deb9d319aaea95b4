#include "engine/automation/left_on.h"

#include "base/memory.h"
#include "base/strings.h"
#include "base/text.h"
#include "engine/automation/automation.h"
#include "engine/automation/memos.h"
#include "engine/core/alarms.h"
#include "engine/devices/terms.h"
#include "engine/output/wanted.h"
#include "loop/timer.h"
#include "model/address.h"

#include <string.h>

/* The memo lists the points that are controlled, and those that were and have yet to be read. Each
 * item has points of one group: "rack.relay.1-2 follow pump;". */
struct left_on {
    struct memo *memo;
    struct timer *timer;
    struct map awaited; /* the devices, by name, that have such points to be read */
};

struct review {
    struct engine *engine;
    struct selection controlled;
    struct strings items; /* for the memo */
};

static void list_item(struct review *review, const char *address, const char *source)
{
    *ARRAY_APPEND(review->items.items, review->items.count) =
        text_format("%s %s;", address, source);
}

static void list_points(struct review *review, const struct selection *points, const char *source)
{
    struct selection of_group = {0};

    for (size_t i = 0; i < points->span_count; i++) {
        selection_append(&of_group, points->spans[i]);
        if (i + 1 == points->span_count || points->spans[i + 1].group != points->spans[i].group) {
            char *address = address_of_selection(&of_group);

            list_item(review, address, source);
            selection_free(&of_group);
            free(address);
        }
    }
}

/* `rule disable` is meant to leave the targets as they are, so those of an automation that the file
 * enables still count as controlled. */
static void list_targets(struct review *review, const struct automation *automation)
{
    const char *address =
        automation->kind->targets != NULL ? automation->kind->targets(automation) : NULL;
    struct selection targets = {0};

    if (address != NULL && (automation->enabled || automation->file_enables)) {
        address_resolve_present(review->engine->site, address, &targets);
        selection_add_all(&review->controlled, &targets);
        list_points(review, &targets, automation->source);
    }
    selection_free(&targets);
}

static void report(struct engine *engine, const struct selection *left_on, const char *source)
{
    char *address = address_of_selection(left_on);
    char *subject = text_format("left-on:%s", address);

    alarms_raise_momentary(engine, subject, "%s is left on: %s no longer controls it", address,
                           source);
    free(subject);
    free(address);
}

static void check_points(struct review *review, const char *address, const char *source)
{
    struct engine *engine = review->engine;
    struct selection former = {0};
    struct selection unread = {0};
    struct selection left_on = {0};

    address_resolve_present(engine->site, address, &former);
    for (struct walk at = {0}; selection_next(&former, &at);) {
        const uint32_t kind = at.group->shape.kind;
        const struct span point = {at.group, at.index, 1};
        double value = 0;

        if ((kind != BOP_KIND_SWITCH && kind != BOP_KIND_LEVEL) ||
            selection_has(&review->controlled, at.group, at.index)) {
            continue;
        }
        if (!point_is_live(at.point) && !group_has(at.group, BOP_GROUP_WRITE_ONLY)) {
            selection_append(&unread, point);
            map_put(&engine->automations->left_on->awaited, at.group->device->name, engine);
        } else if (wanted_value(at.group, at.index, &value) && at.point->wanted != 0) {
            selection_append(&left_on, point);
        }
    }

    list_points(review, &unread, source);
    if (left_on.span_count > 0) {
        report(engine, &left_on, source);
    }
    selection_free(&left_on);
    selection_free(&unread);
    selection_free(&former);
}

/* An item waits for its device to come online, and is dropped if the device has left the site. */
static void check_item(struct review *review, char *item)
{
    const char *address = strsep(&item, " ");
    const struct device *device = terms_device(review->engine->site, address);

    if (item != NULL && device != NULL && device->state == DEVICE_ONLINE) {
        check_points(review, address, item);
    } else if (item != NULL && device != NULL) {
        list_item(review, address, item);
    }
}

/* In a fixed order, so that the memo is written only when it has really changed. */
static void save(struct memo *memo, struct strings *items)
{
    struct buffer text = {0};

    strings_sort(items);
    for (size_t i = 0; i < items->count; i++) {
        if (i == 0 || !text_equal(items->items[i], items->items[i - 1])) {
            buffer_append_text(&text, items->items[i]);
        }
    }
    memo_write_now(memo, text.length > 0 ? buffer_text(&text) : NULL);
    buffer_free(&text);
}

static void review_all(void *subject)
{
    struct engine *engine = subject;
    struct left_on *left_on = engine->automations->left_on;
    struct review review = {.engine = engine};
    char *former = text_copy(memo_read(left_on->memo));

    map_free(&left_on->awaited);
    for (size_t i = 0; i < engine->automations->count; i++) {
        list_targets(&review, engine->automations->items[i]);
    }
    for (char *rest = former; rest != NULL;) {
        check_item(&review, strsep(&rest, ";"));
    }
    save(left_on->memo, &review.items);

    free(former);
    strings_free(&review.items);
    selection_free(&review.controlled);
}

void left_on_review_soon(struct engine *engine)
{
    if (engine->automations->is_in_force) {
        timer_start(engine->automations->left_on->timer, 0);
    }
}

void left_on_on_open(struct engine *engine)
{
    struct left_on *left_on = memory_allocate(1, sizeof *left_on);

    engine->automations->left_on = left_on;
    left_on->memo = memo_open_key(engine, AUTOMATION_TARGETS_MEMO);
    left_on->timer = timer_new(engine->loop, review_all, engine);
}

void left_on_on_values(struct engine *engine, struct span span)
{
    if (map_get(&engine->automations->left_on->awaited, span.group->device->name) != NULL) {
        left_on_review_soon(engine);
    }
}

void left_on_on_stopping(struct engine *engine)
{
    timer_stop(engine->automations->left_on->timer);
}

void left_on_on_close(struct engine *engine)
{
    struct left_on *left_on = engine->automations->left_on;

    memo_close(left_on->memo);
    timer_free(left_on->timer);
    map_free(&left_on->awaited);
    free(left_on);
}
