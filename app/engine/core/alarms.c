#include "engine/core/alarms.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/core/audit.h"
#include "engine/core/notices.h"
#include "engine/core/stamps.h"
#include "model/address.h"
#include "model/json.h"

#include <stdarg.h>
#include <string.h>
#include <strings.h>

enum {
    MAX_ALARMS = 8192, /* any more are only logged */
    START_GRACE_MS = 60000,
};

static struct alarm *find(const struct site *site, const char *subject)
{
    for (size_t i = 0; i < site->alarm_count; i++) {
        if (strcasecmp(site->alarms[i].subject, subject) == 0) {
            return &site->alarms[i];
        }
    }
    return NULL;
}

static void drop(struct engine *engine, struct alarm *alarm)
{
    struct site *site = engine->site;

    free(alarm->subject);
    free(alarm->text);
    ARRAY_REMOVE(site->alarms, site->alarm_count, (size_t)(alarm - site->alarms));
    stamp_part(engine, STAMP_SITE);
}

static void log_alarm(struct engine *engine, const char *subject, bool is_raised, const char *text)
{
    const bool is_on_point = strchr(subject, '.') != NULL;
    const char *colon = strchr(subject, ':');
    const char *points = colon != NULL ? colon + 1 : subject;

    audit_add(engine, AUDIT_ALARM, is_raised ? BOP_LOG_ERROR : BOP_LOG_INFO,
              json_pack("{s:o, s:o*, s:s, s:o}", "subject", json_text(subject), "points",
                        json_text(is_on_point ? points : NULL), "state",
                        is_raised ? "raised" : "cleared", "message", json_text(text)));
}

/* True when it was not active before. */
static bool activate(struct engine *engine, const char *subject, const char *text)
{
    struct site *site = engine->site;
    struct alarm *alarm = find(site, subject);

    if (alarm == NULL && site->alarm_count == MAX_ALARMS) {
        return true;
    }
    if (alarm == NULL) {
        alarm = ARRAY_APPEND(site->alarms, site->alarm_count);
        alarm->subject = text_copy(subject);
    }

    const bool is_new = !alarm->active;

    if (is_new) {
        alarm->active = true;
        alarm->acknowledged = false;
        alarm->since_ms = clock_wall_ms();
    }
    if (text_replace(&alarm->text, text) || is_new) {
        stamp_part(engine, STAMP_SITE);
    }
    if (is_new) {
        NOTIFY(alarm, engine, alarm, ALARM_RAISED);
    }
    return is_new;
}

static void deactivate(struct engine *engine, struct alarm *alarm)
{
    alarm->active = false;
    NOTIFY(alarm, engine, alarm, ALARM_CLEARED);
    stamp_part(engine, STAMP_SITE);
    if (alarm->acknowledged) {
        drop(engine, alarm);
    }
}

void alarms_raise(struct engine *engine, const char *subject, const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_print_list(&text, format, arguments);
    va_end(arguments);

    if (activate(engine, subject, buffer_text(&text))) {
        log_alarm(engine, subject, true, buffer_text(&text));
    }
    buffer_free(&text);
}

void alarms_clear(struct engine *engine, const char *subject)
{
    struct alarm *alarm = find(engine->site, subject);

    if (alarm != NULL && alarm->active) {
        char *text = text_copy(alarm->text);

        deactivate(engine, alarm);
        log_alarm(engine, subject, false, text);
        free(text);
    }
}

void alarms_raise_momentary(struct engine *engine, const char *subject, const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_print_list(&text, format, arguments);
    va_end(arguments);

    alarms_raise(engine, subject, "%s", buffer_text(&text));
    alarms_clear(engine, subject);
    buffer_free(&text);
}

void alarms_follow_device(struct engine *engine, const struct device *device)
{
    if (device->state == DEVICE_OFFLINE) {
        char *text = text_format("%s went offline%s%s", device->name,
                                 device->detail != NULL ? ": " : "", text_or_empty(device->detail));

        activate(engine, device->name, text);
        free(text);
        return;
    }

    struct alarm *alarm = find(engine->site, device->name);

    if (alarm != NULL && alarm->active && device->state == DEVICE_ONLINE) {
        deactivate(engine, alarm);
    }
}

void alarms_forget_device(struct engine *engine, const char *name)
{
    const size_t length = strlen(name);

    for (size_t i = engine->site->alarm_count; i-- > 0;) {
        struct alarm *alarm = &engine->site->alarms[i];

        if (strncasecmp(alarm->subject, name, length) == 0 &&
            (alarm->subject[length] == '\0' || alarm->subject[length] == '.')) {
            NOTIFY(alarm, engine, alarm, ALARM_FORGOTTEN);
            drop(engine, alarm);
        }
    }
}

const struct device *alarms_device_of(const struct site *site, const char *subject)
{
    char *name = text_copy_part(subject, strcspn(subject, "."));
    const struct device *device = site_find_device(site, name);

    free(name);
    return device;
}

bool alarms_may_return(const struct engine *engine, const char *subject)
{
    const struct device *device = alarms_device_of(engine->site, subject);
    struct span point;

    if (device == NULL) {
        return clock_steady_ms() < engine->started_ms + START_GRACE_MS;
    }
    if (strchr(subject, '.') != NULL && address_resolve_one(engine->site, subject, &point, NULL)) {
        return !point_is_live(&point.group->points[point.first]);
    }
    return device->state != DEVICE_ONLINE;
}

size_t alarms_acknowledge(struct engine *engine, const char *subject)
{
    size_t count = 0;

    for (size_t i = engine->site->alarm_count; i-- > 0;) {
        struct alarm *alarm = &engine->site->alarms[i];

        if (alarm->acknowledged || (subject != NULL && strcasecmp(alarm->subject, subject) != 0)) {
            continue;
        }

        count++;
        alarm->acknowledged = true;
        NOTIFY(alarm, engine, alarm, ALARM_ACKNOWLEDGED);
        stamp_part(engine, STAMP_SITE);
        if (!alarm->active) {
            drop(engine, alarm);
        }
    }
    return count;
}
