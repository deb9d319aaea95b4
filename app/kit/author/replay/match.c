#include "author/replay/match.h"

#include "base/text.h"

#include <string.h>

enum {
    MAX_POSITION = 256,
    LOOK_BACK = 256, /* events, for the same request in the poll before */
    MAX_STEP = 127,
    LEAST_STEPS = 2,
};

static bool is_same_request(const struct capture_event *left, const struct capture_event *right)
{
    return left->kind == right->kind && left->role == right->role &&
           left->bytes.length == right->bytes.length && text_equal(left->text, right->text);
}

/* MAX_POSITION unless one byte has gone up, and no other differs but for its carry. */
static size_t find_step(const struct buffer *earlier, const struct buffer *later)
{
    size_t end = later->length;

    while (end > 0 && later->data[end - 1] == earlier->data[end - 1]) {
        end--;
    }
    if (end == 0 || end > MAX_POSITION) {
        return MAX_POSITION;
    }

    const size_t last = end - 1;
    const bool has_wrapped = (uint8_t)later->data[last] < (uint8_t)earlier->data[last];
    const size_t equal = has_wrapped && last > 0 ? last - 1 : last;
    const uint8_t step = (uint8_t)(later->data[last] - earlier->data[last]);

    return step <= MAX_STEP && memcmp(earlier->data, later->data, equal) == 0 ? last : MAX_POSITION;
}

static const struct capture_event *find_twin(const struct capture *capture, size_t position)
{
    for (size_t back = 1; back <= position && back <= LOOK_BACK; back++) {
        if (is_same_request(&capture->events[position - back], &capture->events[position])) {
            return &capture->events[position - back];
        }
    }
    return NULL;
}

struct frame_counter replay_match_find_counter(const struct capture *capture)
{
    size_t steps[MAX_POSITION + 1] = {0};
    size_t pairs = 0;

    for (size_t i = 0; i < capture->event_count; i++) {
        const struct capture_event *event = &capture->events[i];
        const struct capture_event *twin = event->kind == CAPTURE_OUT &&
                                                   event->role != CAPTURE_WRITE &&
                                                   event->role != CAPTURE_ACTION
                                               ? find_twin(capture, i)
                                               : NULL;

        if (twin != NULL && memcmp(twin->bytes.data, event->bytes.data, event->bytes.length) != 0) {
            steps[find_step(&twin->bytes, &event->bytes)]++;
            pairs++;
        }
    }

    /* A number goes up nearly every time. A bank or an address also comes back. */
    for (size_t at = 0; at < MAX_POSITION; at++) {
        if (steps[at] >= LEAST_STEPS && steps[at] * 10 >= pairs * 9) {
            return at > 0 ? (struct frame_counter){at - 1, 2} : (struct frame_counter){0, 1};
        }
    }
    return (struct frame_counter){0};
}

bool replay_match(struct frame_counter counter, const struct capture_event *sent,
                  const struct capture_event *captured)
{
    if (sent->bytes.length != captured->bytes.length) {
        return false;
    }

    for (size_t i = 0; i < sent->bytes.length; i++) {
        const bool is_number = i >= counter.first && i < counter.first + counter.length;

        if (!is_number && sent->bytes.data[i] != captured->bytes.data[i]) {
            return false;
        }
    }
    return true;
}

void replay_match_renumber(struct frame_counter counter, struct buffer *reply,
                           const struct buffer *captured, const struct buffer *sent)
{
    const size_t end = counter.first + counter.length;

    if (counter.length > 0 && reply->length >= end && captured->length >= end &&
        sent->length >= end &&
        memcmp(reply->data + counter.first, captured->data + counter.first, counter.length) == 0) {
        memcpy(reply->data + counter.first, sent->data + counter.first, counter.length);
    }
}
