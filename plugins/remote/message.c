/* Frames are a word for the topic, a space, and the payload. */
#include "remote.h"

#include <boardop/bytes.h>

const char *remote_text(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));

    return text != NULL ? text : "";
}

int64_t remote_integer(const json_t *object, const char *key)
{
    const int64_t value = json_integer_value(json_object_get(object, key));

    /* No valid member is negative or this large, and the limit keeps sums from overflowing. */
    return value >= 0 && value < INT64_MAX / 4 ? value : 0;
}

void remote_send_request(bop_job *job, bop_request request, const char *verb, json_t *object,
                         const char *meaning)
{
    struct remote *remote = job->device->state;
    char frame[BOP_MAX_FRAME];
    const size_t start = (size_t)snprintf(frame, sizeof frame, "%s ", verb);

    remote->asked_ms = bop_now_ms(job->device);
    json_object_set_new(object, "id", json_integer(++remote->last_id));

    const size_t length = json_dumpb(object, frame + start, sizeof frame - start, JSON_COMPACT);

    json_decref(object);
    if (length == 0 || length > sizeof frame - start) {
        bop_refuse(job, "the request is too long; name fewer points");
        return;
    }

    request.bytes = bop_bytes_of(frame, start + length);
    bop_ask(job, request, "%s", meaning);
}

/* The far clock was read between our request and now. An offset within those bounds is kept, so
 * that one slow reply does not bring forward the deadlines of later commands. */
void remote_update_clock_offset(bop_device *device, const json_t *reply)
{
    struct remote *remote = device->state;
    const int64_t clock_ms = remote_integer(reply, "clock");
    const int64_t least_ms = clock_ms - (int64_t)bop_now_ms(device);
    const int64_t most_ms = clock_ms - (int64_t)remote->asked_ms;

    if (clock_ms > 0 && (remote->clock_offset_ms < least_ms || remote->clock_offset_ms > most_ms)) {
        remote->clock_offset_ms = least_ms;
    }
}
