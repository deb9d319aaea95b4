#include "engine/history/batch.h"

#include "base/text.h"

#include <string.h>

/* Its three texts follow it. */
struct packed_change {
    int64_t time_ms;
    double value;
    uint16_t kind;
    uint16_t state;
    uint32_t is_reading;
};

static void pack_text(struct history_batch *batch, const char *text)
{
    buffer_append(&batch->changes, text_or_empty(text), strlen(text_or_empty(text)) + 1);
}

static const char *unpack_text(const struct history_batch *batch, size_t *position)
{
    const char *text = batch->changes.data + *position;

    *position += strlen(text) + 1;
    return text[0] != '\0' ? text : NULL;
}

void history_batch_add(struct history_batch *batch, const struct history_change *change)
{
    const struct packed_change packed = {change->time_ms, change->value, (uint16_t)change->kind,
                                         (uint16_t)change->state, change->is_reading};

    buffer_append(&batch->changes, &packed, sizeof packed);
    pack_text(batch, change->address);
    pack_text(batch, change->by);
    pack_text(batch, change->causes);
    batch->count++;
}

bool history_batch_next(const struct history_batch *batch, size_t *position,
                        struct history_change *change)
{
    struct packed_change packed;

    if (*position >= batch->changes.length) {
        return false;
    }

    memcpy(&packed, batch->changes.data + *position, sizeof packed);
    *position += sizeof packed;
    *change = (struct history_change){.kind = packed.kind,
                                      .is_reading = packed.is_reading != 0,
                                      .time_ms = packed.time_ms,
                                      .state = (enum point_state)packed.state,
                                      .value = packed.value};
    change->address = unpack_text(batch, position);
    change->by = unpack_text(batch, position);
    change->causes = unpack_text(batch, position);
    return true;
}

void history_batch_free(struct history_batch *batch)
{
    buffer_free(&batch->changes);
    *batch = (struct history_batch){0};
}
