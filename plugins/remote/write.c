/* Sends commands to the far site. Its guards apply, and its outcome becomes the command's. */
#include "remote.h"

enum {
    MAX_RUNS = 64,           /* of equal neighbours, in one request */
    WRITE_TIMEOUT_MS = 6000, /* the far site may have to repeat it to its device */

    /* Each step of a fade is a command in the far site's audit log. */
    LEVEL_PACE_MS = 100,
};

/* Adds [first, count, value] for the changes from `start` on, and returns that count. */
static uint32_t add_run(json_t *runs, const bop_job *job, uint32_t start)
{
    const bop_change *first = &job->changes[start];
    uint32_t count = 1;

    while (start + count < job->change_count && first[count].index == first->index + count &&
           first[count].value == first->value) {
        count++;
    }

    json_array_append_new(runs, json_pack("[iif]", (int)first->index, (int)count, first->value));
    return count;
}

/* Takes up to `limit` runs. Returns the request, with the number of changes in `*taken`. */
static json_t *make_request(const bop_job *job, size_t limit, uint32_t *taken)
{
    const struct remote *remote = job->device->state;
    const int64_t far_now_ms = (int64_t)bop_now_ms(job->device) + remote->clock_offset_ms;
    json_t *runs = json_array();

    *taken = 0;
    while (*taken < job->change_count && json_array_size(runs) < limit) {
        *taken += add_run(runs, job, *taken);
    }

    return json_pack(
        "{s:I, s:I, s:i, s:o}", "layout", (json_int_t)remote->groups[job->group].layout, "until",
        (json_int_t)far_now_ms + REMOTE_TIMEOUT_MS, "group", (int)job->group, "changes", runs);
}

static void send_request(bop_job *job, json_t *request, const char *meaning)
{
    ((struct remote *)job->device->state)->unanswered_writes++;
    remote_send_request(job,
                        (bop_request){.timeout_ms = WRITE_TIMEOUT_MS, .expect = REMOTE_FOR_WRITE},
                        "write", request, meaning);
}

void remote_write(bop_job *job)
{
    struct remote_group *group = &((struct remote *)job->device->state)->groups[job->group];
    const uint64_t now_ms = bop_now_ms(job->device);
    const bool is_repeat = job->changes[0].index < group->written_end;
    uint32_t taken = 0;
    json_t *request = make_request(job, MAX_RUNS, &taken);

    if (job->turn == 0) {
        bop_take(job, taken);
    }
    if (group->kind == BOP_KIND_LEVEL && is_repeat && now_ms < group->written_ms + LEVEL_PACE_MS) {
        json_decref(request);
        bop_sleep(job, (uint32_t)(group->written_ms + LEVEL_PACE_MS - now_ms));
        return;
    }

    group->written_ms = now_ms;
    group->written_end = job->changes[taken - 1].index + 1;
    send_request(job, request, "set points");
}

void remote_pulse(bop_job *job)
{
    uint32_t taken = 0;
    json_t *request = make_request(job, SIZE_MAX, &taken);

    json_object_set_new(request, "pulse", json_real(job->arguments[0].number));
    send_request(job, request, "pulse points");
}

void remote_on_write_reply(bop_job *job, const json_t *reply)
{
    struct remote *remote = job->device->state;
    const char *outcome = remote_text(reply, "outcome");
    const char *message = remote_text(reply, "message");

    remote->unanswered_writes--;
    remote_check_sync(job->device, reply);

    if (strcmp(outcome, "confirmed") == 0) {
        bop_finish(job, BOP_CONFIRMED);
    } else if (strcmp(outcome, "sent") == 0) {
        bop_finish(job, BOP_SENT);
    } else {
        bop_refuse(job, "at site %s: %s", remote->site, message[0] != '\0' ? message : outcome);
    }
}
