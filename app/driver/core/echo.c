#include "driver/core/echo.h"

#include "base/memory.h"

#include <string.h>

enum {
    MAX_FRAMES = 64,
    MAX_REPLIES_WITHOUT = 3, /* noise can spoil an echo or two */
};

static void forget_oldest(struct echo *echo, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        buffer_free(&echo->frames[0]);
        ARRAY_REMOVE(echo->frames, echo->frame_count, 0);
    }
}

void echo_expect(struct echo *echo, bop_bytes frame)
{
    if (!echo->is_known) {
        forget_oldest(echo, echo->frame_count);
    } else if (echo->frame_count == MAX_FRAMES) {
        forget_oldest(echo, 1);
    }
    buffer_append(ARRAY_APPEND(echo->frames, echo->frame_count), frame.data, frame.length);
}

static bool starts_alike(const struct buffer *frame, bop_bytes bytes)
{
    const size_t length = frame->length < bytes.length ? frame->length : bytes.length;

    return memcmp(frame->data, bytes.data, length) == 0;
}

struct echo_match echo_match(const struct echo *echo, bop_bytes bytes)
{
    for (size_t i = 0; i < echo->frame_count; i++) {
        const struct buffer *frame = &echo->frames[i];

        if (starts_alike(frame, bytes)) {
            const bool is_partial = bytes.length < frame->length;

            return (struct echo_match){is_partial ? 0 : (uint32_t)frame->length, is_partial};
        }
    }
    return (struct echo_match){0};
}

/* Echoes come in order, so those of earlier frames were lost. */
void echo_take(struct echo *echo, bop_bytes copy)
{
    while (!starts_alike(&echo->frames[0], copy)) {
        forget_oldest(echo, 1);
    }
    forget_oldest(echo, 1);

    echo->is_known = true;
    echo->replies_without = 0;
}

void echo_hear_reply(struct echo *echo)
{
    if (!echo->is_known) {
        forget_oldest(echo, echo->frame_count);
    } else if (echo->frame_count > 0 && ++echo->replies_without >= MAX_REPLIES_WITHOUT) {
        echo_clear(echo);
    }
}

void echo_clear(struct echo *echo)
{
    forget_oldest(echo, echo->frame_count);
    free(echo->frames);
    *echo = (struct echo){0};
}
