/* Reads the far device whole, follows its feed, and reads it again when anything was missed. */
#include "remote.h"

/* A reading that is a task has this tag. The greeting has none. */
enum {
    TASK_TAG = 1
};

struct reason {
    char text[BOP_MAX_MESSAGE];
};

static void send_read(bop_job *job, enum remote_purpose purpose, json_t *question,
                      const char *meaning)
{
    remote_send_request(job, (bop_request){.flags = BOP_REQUEST_REPEATABLE, .expect = purpose},
                        "read", question, meaning);
}

static struct reason site_offline(const struct remote *remote)
{
    struct reason reason;

    snprintf(reason.text, sizeof reason.text, "site %s is offline", remote->site);
    return reason;
}

/* A greeting is refused, and the host tries it again. Otherwise the connection is closed. */
static void go_offline(bop_device *device, bop_job *job, const char *reason)
{
    struct remote *remote = device->state;

    if (job != NULL && job->expect == REMOTE_FOR_READING && job->tag != TASK_TAG) {
        bop_refuse(job, "%s", reason);
    } else if (remote->is_following) {
        remote_disconnect(device, reason);
    }
    remote->is_following = false;
}

static void start_reading(bop_device *device)
{
    ((struct remote *)device->state)->needs_reading = true;
    bop_start_task(device, remote_read_all, TASK_TAG, BOP_TASK_URGENT);
}

/* "" while the device can be followed. */
static struct reason offline_reason(const struct remote *remote, const json_t *head)
{
    const char *state = remote_text(head, "state");
    const char *detail = remote_text(head, "detail");
    struct reason reason = {""};

    if (remote_integer(head, "version") != REMOTE_VERSION) {
        snprintf(reason.text, sizeof reason.text,
                 "site %s speaks a version that this one does not; upgrade boardop here",
                 remote->site);
    } else if (strcmp(state, "absent") == 0) {
        snprintf(reason.text, sizeof reason.text, "%s", detail[0] != '\0' ? detail : state);
    } else if (strcmp(state, "online") != 0) {
        snprintf(reason.text, sizeof reason.text, "%.16s at site %s%s%.150s", state, remote->site,
                 detail[0] != '\0' ? ": " : "", detail);
    }
    return reason;
}

static bool apply_head(bop_device *device, bop_job *job, const json_t *head)
{
    const struct remote *remote = device->state;
    const struct reason reason = offline_reason(remote, head);
    const char *model = remote_text(head, "model");
    char description[BOP_MAX_MESSAGE];

    if (reason.text[0] != '\0') {
        go_offline(device, job, reason.text);
        return false;
    }

    snprintf(description, sizeof description, "%.80s%s%.80s at %s", remote_text(head, "vendor"),
             model[0] != '\0' ? " " : "", model, remote->site);
    bop_describe(device, description, remote_text(head, "detail"));
    return true;
}

/* Starts a reading when a feed message was missed. `step` is 1 on the feed, and 0 for a reply. */
static void check_sequence(bop_device *device, const json_t *message, int64_t step)
{
    struct remote *remote = device->state;
    const int64_t sequence = remote_integer(message, "sequence");

    if (remote_integer(message, "layout") != remote->layout ||
        sequence != remote->sequence + step) {
        start_reading(device);
    }
    remote->sequence = sequence;
}

void remote_on_status(bop_device *device, bop_job *job, bool is_online)
{
    struct remote *remote = device->state;

    remote->is_site_offline = !is_online;
    if (!is_online) {
        go_offline(device, job, site_offline(remote).text);
    }
}

void remote_on_silence(bop_device *device)
{
    const struct remote *remote = device->state;
    struct reason reason;

    snprintf(reason.text, sizeof reason.text,
             "site %s stopped answering; check the broker, and both sites' links to it",
             remote->site);
    go_offline(device, NULL, reason.text);
}

void remote_on_feed(bop_device *device, const json_t *message)
{
    const struct remote *remote = device->state;
    const bool is_head = json_object_get(message, "state") != NULL;

    if (!remote->is_following || (is_head && !apply_head(device, NULL, message))) {
        return;
    }

    check_sequence(device, message, 1);
    if (json_object_get(message, "event") != NULL) {
        remote_apply_event(device, message);
    } else if (!is_head) {
        remote_apply_page(device, message);
    }
}

/* Moves on to the first listed group from this id. */
static void go_to_group(bop_job *job, uint32_t id)
{
    struct remote *remote = job->device->state;
    struct remote_reading *reading = job->memory;

    while (id < BOP_MAX_GROUPS && (remote->listed_groups >> id & 1) == 0) {
        id++;
    }

    *reading = (struct remote_reading){.stage = REMOTE_AT_SHAPE, .group = id};
    if (id == BOP_MAX_GROUPS && remote->needs_reading) {
        reading->stage = REMOTE_AT_HEAD;
    } else if (id == BOP_MAX_GROUPS) {
        remote->is_reading = false;
        bop_finish(job, BOP_CONFIRMED);
    }
}

static void begin_reading(bop_job *job, const json_t *head)
{
    struct remote *remote = job->device->state;
    const json_t *ids = json_object_get(head, "groups");

    remote_release_buttons(job->device);
    remote->is_following = true;
    remote->needs_reading = false;
    remote->is_reading = true;
    remote->unanswered_writes = 0;
    remote->layout = remote_integer(head, "layout");
    remote->sequence = remote_integer(head, "sequence");
    remote->listed_groups = 0;

    for (size_t i = 0; i < json_array_size(ids); i++) {
        const json_int_t id = json_integer_value(json_array_get(ids, i));

        remote->listed_groups |= id >= 0 && id < BOP_MAX_GROUPS ? UINT32_C(1) << id : 0;
    }

    remote_drop_unlisted(job->device);
    go_to_group(job, 0);
}

static bool read_shape(bop_job *job, const json_t *shape)
{
    struct remote *remote = job->device->state;
    struct remote_reading *reading = job->memory;

    if (!remote_is_unknown_kind(shape)) {
        reading->stage = REMOTE_AT_POINTS;
        return remote_declare(job->device, reading->group, shape);
    }

    bop_log(job->device, BOP_LOG_WARNING,
            "its group \"%.63s\" is of an unknown kind; upgrade boardop here to see it",
            remote_text(shape, "name"));
    remote->listed_groups &= ~(UINT32_C(1) << reading->group);
    remote_drop_unlisted(job->device);
    go_to_group(job, reading->group + 1);
    return true;
}

static bool continue_reading(bop_job *job, const json_t *reply)
{
    const struct remote *remote = job->device->state;
    struct remote_reading *reading = job->memory;

    if (reading->stage == REMOTE_AT_SHAPE) {
        return read_shape(job, json_object_get(reply, "shape"));
    }
    if (remote_integer(reply, "group") != reading->group ||
        remote_integer(reply, "first") != reading->first ||
        !remote_apply_page(job->device, reply)) {
        return false;
    }

    reading->first += (uint32_t)remote_integer(reply, "count");
    if (reading->first == remote->groups[reading->group].count) {
        go_to_group(job, reading->group + 1);
    }
    return true;
}

void remote_on_read_reply(bop_job *job, const json_t *reply)
{
    struct remote *remote = job->device->state;
    struct remote_reading *reading = job->memory;

    if (reading->stage == REMOTE_AT_HEAD) {
        if (apply_head(job->device, job, reply)) {
            begin_reading(job, reply);
        }
    } else if (remote_integer(reply, "layout") != remote->layout) {
        reading->stage = REMOTE_AT_HEAD;
    } else if (!continue_reading(job, reply)) {
        go_offline(job->device, job, "its site describes points that make no sense");
    }
}

void remote_read_all(bop_job *job)
{
    const struct remote *remote = job->device->state;
    const struct remote_reading *reading = job->memory;

    if (remote->is_site_offline) {
        bop_refuse(job, "%s", site_offline(remote).text);
    } else if (job->tag == TASK_TAG && !remote->is_following) {
        bop_finish(job, BOP_CONFIRMED);
    } else if (reading->stage == REMOTE_AT_HEAD) {
        send_read(job, REMOTE_FOR_READING, json_object(), "read the device");
    } else if (reading->stage == REMOTE_AT_SHAPE) {
        send_read(job, REMOTE_FOR_READING, json_pack("{s:i}", "group", (int)reading->group),
                  "read a group");
    } else {
        send_read(
            job, REMOTE_FOR_READING,
            json_pack("{s:i, s:i}", "group", (int)reading->group, "first", (int)reading->first),
            "read points");
    }
}

void remote_probe(bop_job *job)
{
    send_read(job, REMOTE_FOR_PROBE, json_object(), "read the device");
}

void remote_check_sync(bop_device *device, const json_t *reply)
{
    struct remote *remote = device->state;

    if (!remote->is_following) {
        return;
    }

    /* The host made the points of an unanswered write stale, and only a reading makes them live. */
    remote->needs_reading |= remote->unanswered_writes > 0;
    check_sequence(device, reply, 0);

    /* A reading that timed out has left one of these set. */
    if (remote->needs_reading || remote->is_reading) {
        bop_start_task(device, remote_read_all, TASK_TAG, BOP_TASK_URGENT);
    }
}

void remote_on_probe_reply(bop_job *job, const json_t *reply)
{
    if (apply_head(job->device, NULL, reply)) {
        remote_check_sync(job->device, reply);
    }
    bop_finish(job, BOP_CONFIRMED);
}
