#include "driver/core/node.h"

#include "base/memory.h"
#include "base/text.h"
#include "driver/core/calls.h"
#include "driver/core/observer.h"

struct node *node_of(bop_device *device)
{
    return CONTAINER_OF(device, struct node, public);
}

const bop_plugin *node_plugin(const struct node *node)
{
    return &node->host->plugin->table;
}

uint64_t node_now_ms(const struct node *node)
{
    return node->host->now_ms;
}

void node_tell(struct node *node, struct message *message)
{
    struct masked masked = {0};

    message->device = node->number;
    observer_tell(node, &(struct observation){OBSERVED_MESSAGE, .message = message});
    host_tell(node->host, secrets_mask_message(node, message, &masked));
    secrets_free_masked(&masked);
}

static void reject(struct node *node, const char *key, const char *reason)
{
    node_tell(node, &(struct message){.type = MESSAGE_REJECTED, .rejection = {key, reason}});
}

static bool read_settings(struct node *node, const struct message_add *add)
{
    const struct setting *culprit = NULL;
    struct error error;

    if (!setup_read(&node->setup, node->host->plugin->info, add->name, &add->settings, &culprit,
                    &error)) {
        reject(node, culprit != NULL ? culprit->key : NULL, error.message);
        return false;
    }

    for (size_t i = 0; i < add->settings.count; i++) {
        settings_add(&node->settings, add->settings.items[i].key, add->settings.items[i].value, 0);
    }
    node->link = settings_find(&node->settings, "link")->value;
    return true;
}

/* A secret that cannot be read makes no site file wrong, since whoever checks the file need not be
 * the engine's user. It keeps the device offline. */
static void create(struct node *node)
{
    const bop_plugin *plugin = node_plugin(node);
    struct error error;
    const bool has_secrets = secrets_load(node, &error);

    node->public = (bop_device){
        .size = sizeof node->public,
        .link = node->setup.link.kind,
        .host = calls_table(),
        .state = memory_allocate(1, plugin->state_size),
        .name = node->device->name,
        .settings = node->setup.values,
        .host_name = node->setup.link.kind != BOP_LINK_MULTICAST ? node->setup.link.host : "",
        .port = node->setup.link.port,
    };
    update_budget_reset(node);

    node->is_being_created = true;
    observer_tell_call(node, "create", NULL);
    plugin->create(&node->public);
    node->is_being_created = false;

    if (!has_secrets) {
        health_give_up(node, error.message);
    }
    if (!has_secrets && node->rejected_key != NULL &&
        setup_key_is_secret(plugin, node->rejected_key)) {
        text_replace(&node->rejection, NULL);
    }
}

static void destroy(struct node *node)
{
    if (node_plugin(node)->destroy != NULL) {
        observer_tell_call(node, "destroy", NULL);
        node_plugin(node)->destroy(&node->public);
    }

    free(node->public.state);
    free(node->udp.groups);
    node->udp = (struct udp_options){0};
    text_replace(&node->rejection, NULL);
    text_replace(&node->rejected_key, NULL);
}

struct node *node_new(struct host *host, const struct message *add)
{
    struct node *node = memory_allocate(1, sizeof *node);

    host_tick(host);
    TAILQ_INIT(&node->commands.queue);
    TAILQ_INIT(&node->chores.queue);
    node->host = host;
    node->number = add->device;
    if (!read_settings(node, &add->add)) {
        free(node);
        return NULL;
    }

    node->device = device_new(add->add.name, host->plugin->table.name);
    create(node);
    if (node->rejection != NULL) {
        reject(node, node->rejected_key, node->rejection);
        node_free(node);
        return NULL;
    }

    node_tell(node, &(struct message){.type = MESSAGE_ACCEPTED});
    return node;
}

bool node_is_shut_out(const struct node *node)
{
    return node->health.earliest_greeting_ms > node_now_ms(node);
}

void node_renew(struct node *node)
{
    destroy(node);
    node->health.earliest_greeting_ms = 0;
    node->health.refusals = 0;
    node->health.was_refused = false;
    text_replace(&node->health.trouble, NULL);

    create(node);
    if (node->rejection != NULL) {
        health_give_up(node, node->rejection);
    }
}

void node_free(struct node *node)
{
    destroy(node);
    acknowledged_forget_all(node);
    polled_forget_all(node);
    device_free(node->device);
    setup_free(&node->setup);
    secrets_clear(&node->secrets);
    settings_free(&node->settings);
    free(node->health.trouble);
    free(node->health.final_refusal);
    free(node);
}

void node_set_timer(struct node *node, uint32_t id, uint32_t delay_ms)
{
    if (id >= BOP_MAX_TIMERS) {
        violation_report(node, "it set timer %u, and ids end at %d", id, BOP_MAX_TIMERS - 1);
        return;
    }

    node->timers_ms[id] = node_now_ms(node) + delay_ms;
    node->running_timers &= ~(1U << id);
    node->running_timers |= (uint32_t)(delay_ms > 0) << id;
}

static bool timer_runs(const struct node *node, uint32_t id)
{
    return (node->running_timers >> id & 1) != 0;
}

static void run_timers(struct node *node)
{
    for (uint32_t id = 0; id < BOP_MAX_TIMERS && node->running_timers >> id != 0; id++) {
        if (!timer_runs(node, id) || node->timers_ms[id] > node_now_ms(node)) {
            continue;
        }

        node_set_timer(node, id, 0);
        if (node_plugin(node)->timer == NULL) {
            violation_report(node, "it set a timer, but has no `timer` callback");
            continue;
        }
        observer_tell_call(node, "timer", NULL);
        node_plugin(node)->timer(&node->public, id);
        node_settle(node);
    }
}

void node_tend(struct node *node)
{
    run_timers(node);
    health_settle(node);
    health_tend(node);
}

uint64_t node_due_ms(const struct node *node)
{
    uint64_t due_ms = health_due_ms(node);

    for (uint32_t id = 0; id < BOP_MAX_TIMERS && node->running_timers >> id != 0; id++) {
        if (timer_runs(node, id)) {
            due_ms = host_earlier(due_ms, node->timers_ms[id]);
        }
    }

    due_ms = host_earlier(due_ms, job_list_wake_ms(&node->commands));
    return host_earlier(due_ms, job_list_wake_ms(&node->chores));
}

void node_settle(struct node *node)
{
    job_list_settle(&node->commands);
    health_settle(node);
    job_list_settle(&node->chores);
}
