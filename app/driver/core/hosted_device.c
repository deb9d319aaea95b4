#include "driver/core/hosted_device.h"

#include "base/memory.h"
#include "base/text.h"
#include "driver/core/calls.h"
#include "driver/core/observer.h"

struct hosted_device *hosted_device_of(bop_device *public)
{
    return CONTAINER_OF(public, struct hosted_device, public);
}

const bop_plugin *hosted_device_plugin(const struct hosted_device *device)
{
    return &device->host->plugin->table;
}

uint64_t hosted_device_now_ms(const struct hosted_device *device)
{
    return device->host->now_ms;
}

void hosted_device_tell(struct hosted_device *device, struct message *message)
{
    struct masked masked = {0};

    message->device = device->number;
    observer_tell(device, &(struct observation){OBSERVED_MESSAGE, .message = message});
    host_tell(device->host, secrets_mask_message(device, message, &masked));
    secrets_free_masked(&masked);
}

static void reject(struct hosted_device *device, const char *key, const char *reason)
{
    hosted_device_tell(device,
                       &(struct message){.type = MESSAGE_REJECTED, .rejection = {key, reason}});
}

static bool read_settings(struct hosted_device *device, const struct message_add *add)
{
    const struct setting *culprit = NULL;
    struct error error;

    if (!setup_read(&device->setup, device->host->plugin->info, add->name, &add->settings, &culprit,
                    &error)) {
        reject(device, culprit != NULL ? culprit->key : NULL, error.message);
        return false;
    }

    for (size_t i = 0; i < add->settings.count; i++) {
        settings_add(&device->settings, add->settings.items[i].key, add->settings.items[i].value,
                     0);
    }
    device->link = settings_find(&device->settings, "link")->value;
    return true;
}

/* A secret that cannot be read makes no site file wrong, since whoever checks the file need not be
 * the engine's user. It keeps the device offline. */
static void create(struct hosted_device *device)
{
    const bop_plugin *plugin = hosted_device_plugin(device);
    struct error error;
    const bool has_secrets = secrets_load(device, &error);

    device->public = (bop_device){
        .size = sizeof device->public,
        .link = device->setup.link.kind,
        .host = calls_table(),
        .state = memory_allocate(1, plugin->state_size),
        .name = device->reported->name,
        .settings = device->setup.values,
        .host_name = device->setup.link.kind != BOP_LINK_MULTICAST ? device->setup.link.host : "",
        .port = device->setup.link.port,
    };
    update_budget_reset(device);

    device->is_being_created = true;
    observer_tell_call(device, "create", NULL);
    plugin->create(&device->public);
    device->is_being_created = false;

    if (!has_secrets) {
        health_give_up(device, error.message);
    }
    if (!has_secrets && device->rejected_key != NULL &&
        setup_key_is_secret(plugin, device->rejected_key)) {
        text_replace(&device->rejection, NULL);
    }
}

static void destroy(struct hosted_device *device)
{
    if (hosted_device_plugin(device)->destroy != NULL) {
        observer_tell_call(device, "destroy", NULL);
        hosted_device_plugin(device)->destroy(&device->public);
    }

    free(device->public.state);
    free(device->udp.groups);
    device->udp = (struct udp_options){0};
    text_replace(&device->rejection, NULL);
    text_replace(&device->rejected_key, NULL);
}

struct hosted_device *hosted_device_new(struct host *host, const struct message *add)
{
    struct hosted_device *device = memory_allocate(1, sizeof *device);

    host_tick(host);
    TAILQ_INIT(&device->commands.queue);
    TAILQ_INIT(&device->routine_jobs.queue);
    device->host = host;
    device->number = add->device;
    if (!read_settings(device, &add->add)) {
        free(device);
        return NULL;
    }

    device->reported = device_new(add->add.name, host->plugin->table.name);
    create(device);
    if (device->rejection != NULL) {
        reject(device, device->rejected_key, device->rejection);
        hosted_device_free(device);
        return NULL;
    }

    hosted_device_tell(device, &(struct message){.type = MESSAGE_ACCEPTED});
    return device;
}

bool hosted_device_is_refused(const struct hosted_device *device)
{
    return device->health.earliest_greeting_ms > hosted_device_now_ms(device);
}

void hosted_device_renew(struct hosted_device *device)
{
    destroy(device);
    device->health.earliest_greeting_ms = 0;
    device->health.refusals = 0;
    device->health.was_refused = false;
    text_replace(&device->health.offline_reason, NULL);

    create(device);
    if (device->rejection != NULL) {
        health_give_up(device, device->rejection);
    }
}

void hosted_device_free(struct hosted_device *device)
{
    destroy(device);
    acknowledged_forget_all(device);
    polled_forget_all(device);
    device_free(device->reported);
    setup_free(&device->setup);
    secrets_clear(&device->secrets);
    settings_free(&device->settings);
    free(device->health.offline_reason);
    free(device->health.final_refusal);
    free(device);
}

void hosted_device_set_timer(struct hosted_device *device, uint32_t id, uint32_t delay_ms)
{
    if (id >= BOP_MAX_TIMERS) {
        violation_report(device, "it set timer %u, and ids end at %d", id, BOP_MAX_TIMERS - 1);
        return;
    }

    device->timers_ms[id] = hosted_device_now_ms(device) + delay_ms;
    device->running_timers &= ~(1U << id);
    device->running_timers |= (uint32_t)(delay_ms > 0) << id;
}

static bool timer_runs(const struct hosted_device *device, uint32_t id)
{
    return (device->running_timers >> id & 1) != 0;
}

static void run_timers(struct hosted_device *device)
{
    for (uint32_t id = 0; id < BOP_MAX_TIMERS && device->running_timers >> id != 0; id++) {
        if (!timer_runs(device, id) || device->timers_ms[id] > hosted_device_now_ms(device)) {
            continue;
        }

        hosted_device_set_timer(device, id, 0);
        if (hosted_device_plugin(device)->timer == NULL) {
            violation_report(device, "it set a timer, but has no `timer` callback");
            continue;
        }
        observer_tell_call(device, "timer", NULL);
        hosted_device_plugin(device)->timer(&device->public, id);
        hosted_device_settle(device);
    }
}

void hosted_device_tend(struct hosted_device *device)
{
    run_timers(device);
    health_settle(device);
    health_tend(device);
}

uint64_t hosted_device_due_ms(const struct hosted_device *device)
{
    uint64_t due_ms = health_due_ms(device);

    for (uint32_t id = 0; id < BOP_MAX_TIMERS && device->running_timers >> id != 0; id++) {
        if (timer_runs(device, id)) {
            due_ms = host_earlier(due_ms, device->timers_ms[id]);
        }
    }

    due_ms = host_earlier(due_ms, job_list_wake_ms(&device->commands));
    return host_earlier(due_ms, job_list_wake_ms(&device->routine_jobs));
}

void hosted_device_settle(struct hosted_device *device)
{
    job_list_settle(&device->commands);
    health_settle(device);
    job_list_settle(&device->routine_jobs);
}
