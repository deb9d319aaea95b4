#include "engine/core/acknowledgements.h"

#include "base/memory.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "engine/core/state_file.h"
#include "engine/core/state_json.h"
#include "loop/timer.h"
#include "model/json.h"

#define KEY "acknowledged"

enum {
    REVIEW_MS = 1000
};

struct acknowledgement {
    char *subject;
    char *text;
    int64_t since_ms;
    bool is_awaited; /* its alarm is not up, but may return */
    struct list_link in_list;
};

struct acknowledgements {
    struct engine *engine;
    struct state_file *file;
    bool is_newer; /* the file is, so it is never written */
    struct list all;
    struct map by_subject;
    struct timer *review_timer; /* runs while any is awaited */
};

static bool render(const void *source, struct buffer *content, struct error *error)
{
    const struct acknowledgements *store = source;
    json_t *array = json_array();

    (void)error;
    for (const struct acknowledgement *each = list_first(&store->all); each != NULL;
         each = list_next(&each->in_list)) {
        json_array_append_new(
            array, json_pack("{s:o, s:o, s:I}", "subject", json_text(each->subject), "text",
                             json_text(each->text), "since", (json_int_t)each->since_ms));
    }
    state_json_render(content, KEY, array);
    return true;
}

/* A failure costs one more acknowledgement after a restart, which is not worth an alarm. */
static void save(struct acknowledgements *store)
{
    if (!store->is_newer) {
        state_file_save(store->file, NULL);
    }
}

static void forget(struct acknowledgements *store, struct acknowledgement *acknowledgement)
{
    map_remove(&store->by_subject, acknowledgement->subject);
    list_remove(&store->all, &acknowledgement->in_list);
    free(acknowledgement->subject);
    free(acknowledgement->text);
    free(acknowledgement);
}

static struct acknowledgement *add(struct acknowledgements *store, const char *subject,
                                   const char *text, int64_t since_ms)
{
    struct acknowledgement *earlier = map_get(&store->by_subject, subject);
    struct acknowledgement *added = memory_allocate(1, sizeof *added);

    if (earlier != NULL) {
        forget(store, earlier);
    }

    added->subject = text_copy(subject);
    added->text = text_required_copy(text);
    added->since_ms = since_ms;
    list_add(&store->all, &added->in_list, added);
    map_put(&store->by_subject, subject, added);
    return added;
}

static void review(void *subject)
{
    struct acknowledgements *store = subject;
    const size_t count = store->all.count;

    timer_stop(store->review_timer);
    for (struct acknowledgement *next = list_first(&store->all); next != NULL;) {
        struct acknowledgement *each = next;

        next = list_next(&each->in_list);
        if (each->is_awaited && alarms_may_return(store->engine, each->subject)) {
            timer_start(store->review_timer, REVIEW_MS);
        } else if (each->is_awaited) {
            forget(store, each);
        }
    }

    if (store->all.count != count) {
        save(store);
    }
}

/* The text of a device's or a point's alarm varies with its reading. Any other subject has several
 * possible faults, and a new one must be seen. */
static bool is_same_alarm(const struct engine *engine, const struct acknowledgement *kept,
                          const struct alarm *alarm)
{
    return alarms_device_of(engine->site, alarm->subject) != NULL ||
           text_equal(kept->text, text_or_empty(alarm->text));
}

static void on_alarm(struct engine *engine, struct alarm *alarm, enum alarm_change change)
{
    struct acknowledgements *store = engine->acknowledgements;

    if (store == NULL || engine->stopping) {
        return;
    }

    struct acknowledgement *kept = map_get(&store->by_subject, alarm->subject);

    if (change == ALARM_ACKNOWLEDGED && alarm->active) {
        add(store, alarm->subject, alarm->text, alarm->since_ms);
        save(store);
    } else if (kept == NULL || change == ALARM_ACKNOWLEDGED) {
        return;
    } else if (change == ALARM_FORGOTTEN) {
        kept->is_awaited = true;
        timer_start(store->review_timer, REVIEW_MS);
    } else if (change == ALARM_RAISED && is_same_alarm(engine, kept, alarm)) {
        kept->is_awaited = false;
        alarm->acknowledged = true;
        alarm->since_ms = kept->since_ms;
    } else {
        forget(store, kept);
        save(store);
    }
}

static void on_open(struct engine *engine)
{
    struct acknowledgements *store = memory_allocate(1, sizeof *store);
    struct error error;

    engine->acknowledgements = store;
    store->engine = engine;
    store->review_timer = timer_new(engine->loop, review, store);
    store->file = state_file_new(engine, KEY ".json",
                                 &(struct state_file_owner){.subject = store, .render = render});

    json_t *array = state_json_read(state_file_path(store->file), KEY, &store->is_newer, &error);

    if (array == NULL) {
        audit_note(engine, AUDIT_NOTICE, BOP_LOG_WARNING, "alarms must be acknowledged again: %s",
                   error.message);
    }
    for (size_t i = 0; i < json_array_size(array); i++) {
        const json_t *item = json_array_get(array, i);

        add(store, text_or_empty(json_get_text(item, "subject")), json_get_text(item, "text"),
            json_get_integer(item, "since"))
            ->is_awaited = true;
    }
    json_decref(array);

    for (size_t i = 0; i < engine->site->alarm_count; i++) {
        on_alarm(engine, &engine->site->alarms[i], ALARM_RAISED);
    }
}

static void on_configured(struct engine *engine)
{
    if (engine->acknowledgements->all.count > 0) {
        timer_start(engine->acknowledgements->review_timer, REVIEW_MS);
    }
}

/* A device that answers only for a moment has still ended its outage. */
static void on_device_state(struct engine *engine, struct device *device)
{
    struct acknowledgements *store = engine->acknowledgements;
    struct acknowledgement *kept = map_get(&store->by_subject, device->name);

    if (kept != NULL && device->state == DEVICE_ONLINE) {
        forget(store, kept);
        save(store);
    }
}

static void on_stopping(struct engine *engine)
{
    timer_stop(engine->acknowledgements->review_timer);
}

static void on_close(struct engine *engine)
{
    struct acknowledgements *store = engine->acknowledgements;

    while (store->all.count > 0) {
        forget(store, list_first(&store->all));
    }
    map_free(&store->by_subject);
    timer_free(store->review_timer);
    state_file_free(store->file);
    free(store);
    engine->acknowledgements = NULL;
}

const struct listener acknowledgements_listener = {
    .open = on_open,
    .configured = on_configured,
    .stopping = on_stopping,
    .close = on_close,
    .device_state = on_device_state,
    .alarm = on_alarm,
};
