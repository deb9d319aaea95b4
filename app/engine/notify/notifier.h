/* One [notify] section at work: what it has told of each alarm, and what it has yet to tell.
 *
 * It keeps a state for each subject and no queue of messages, so a long failure or an alarm that
 * flaps ends in one message that is true. Private to this folder. */
#ifndef ENGINE_NOTIFY_NOTIFIER_H
#define ENGINE_NOTIFY_NOTIFIER_H

#include "config/site_file.h"
#include "engine/core/notices.h"

struct notifier;

/* `changed` is called when notifier_save would give something else. */
struct notifier *notifier_new(struct engine *engine, const char *name,
                              void (*changed)(struct engine *engine));
void notifier_free(struct notifier *notifier);

void notifier_configure(struct notifier *notifier, const struct site_notify *section);

const char *notifier_name(const struct notifier *notifier);

/* The subject of the alarm that is up while its program fails. */
const char *notifier_alarm(const struct notifier *notifier);

void notifier_take(struct notifier *notifier, const struct alarm *alarm, enum alarm_change change);

/* Starts no more programs, and gives one that runs a moment to end. */
void notifier_halt(struct notifier *notifier);

/* Adds a record for each subject to the array; and takes one back, passing over another's. */
void notifier_save(const struct notifier *notifier, json_t *records);
void notifier_load(struct notifier *notifier, const json_t *record);

#endif
