#include "driver/message_layout.h"

#define AT(name) offsetof(struct message, name)
#define SIZE_OF(name) sizeof(((struct message *)NULL)->name)
#define ITEM_SIZE(name) sizeof(*((struct message *)NULL)->name)

/* clang-format off */
#define MEMBER(kind, name) {MEMBER_##kind, AT(name), 0, 0}
#define NUMBER(name) {MEMBER_NUMBER, AT(name), SIZE_OF(name), 0}
#define LIST(kind, name, count) NUMBER(count), {MEMBER_##kind, AT(name), ITEM_SIZE(name), AT(count)}
/* clang-format on */

#define BOOLEAN(name) MEMBER(BOOLEAN, name)
#define TEXT(name) MEMBER(TEXT, name)

_Static_assert(sizeof(struct message) <= UINT8_MAX, "an offset must fit struct member");

static const struct member LAYOUTS[MESSAGE_TYPE_END][MESSAGE_MAX_MEMBERS + 1] = {
    [MESSAGE_ADD] = {TEXT(add.name), MEMBER(SETTINGS, add.settings)},
    [MESSAGE_WRITE] = {NUMBER(points.group), NUMBER(points.layout), NUMBER(points.due_us),
                       LIST(ARRAY, points.changes, points.count)},
    [MESSAGE_ACTION] = {NUMBER(action.position), NUMBER(action.points.group),
                        NUMBER(action.points.layout),
                        LIST(ARRAY, action.points.changes, action.points.count),
                        MEMBER(WORDS, action.words)},
    [MESSAGE_TRACE] = {BOOLEAN(tracing)},

    [MESSAGE_PLUGIN] = {MEMBER(JSON, catalog)},
    [MESSAGE_FAILED] = {TEXT(reason)},
    [MESSAGE_REJECTED] = {TEXT(rejection.key), TEXT(rejection.reason)},
    [MESSAGE_GROUP] = {NUMBER(group.layout), NUMBER(group.shape.id), NUMBER(group.shape.kind),
                       NUMBER(group.shape.flags), TEXT(group.shape.name), NUMBER(group.shape.count),
                       LIST(ARRAY, group.shape.rows, group.shape.row_count),
                       NUMBER(group.shape.minimum), NUMBER(group.shape.maximum),
                       NUMBER(group.shape.step), TEXT(group.shape.unit), TEXT(group.shape.choices),
                       TEXT(group.shape.panel),
                       LIST(ARRAY, group.shape.ties, group.shape.tie_count)},
    [MESSAGE_HEALTH] = {NUMBER(health.state), TEXT(health.model), TEXT(health.detail),
                        NUMBER(health.junk_bytes), NUMBER(health.silent_ms)},
    [MESSAGE_VALUES] = {NUMBER(values.group), NUMBER(values.first), NUMBER(values.known),
                        BOOLEAN(values.is_news), NUMBER(values.silent_ms),
                        LIST(OPTIONAL_ARRAY, values.values, values.count)},
    [MESSAGE_TEXT] = {NUMBER(text.group), NUMBER(text.index), NUMBER(text.known),
                      BOOLEAN(text.is_news), TEXT(text.text)},
    [MESSAGE_EVENT] = {NUMBER(event.group), NUMBER(event.index), NUMBER(event.event),
                       BOOLEAN(event.is_old)},
    [MESSAGE_LABEL] = {NUMBER(remark.group), NUMBER(remark.index), TEXT(remark.text)},
    [MESSAGE_NOTE] = {NUMBER(remark.group), NUMBER(remark.index), TEXT(remark.text)},
    [MESSAGE_COUNTDOWN] = {NUMBER(countdown.group), NUMBER(countdown.index),
                           NUMBER(countdown.remaining_ms)},
    [MESSAGE_READ_BACK] = {NUMBER(points.group), NUMBER(points.layout),
                           LIST(ARRAY, points.changes, points.count)},
    [MESSAGE_CONTRADICTED] = {NUMBER(contradiction.group), NUMBER(contradiction.index),
                              NUMBER(contradiction.acknowledged)},
    [MESSAGE_ROW] = {MEMBER(JSON, row.data), MEMBER(JSON, row.heads), MEMBER(JSON, row.cells)},
    [MESSAGE_PROGRESS] = {NUMBER(progress.done), NUMBER(progress.total)},
    [MESSAGE_DONE] = {NUMBER(done.outcome), TEXT(done.text)},
    [MESSAGE_LOG] = {NUMBER(log.severity), TEXT(log.text)},
    [MESSAGE_WIRE] = {BOOLEAN(wire.is_outgoing), BOOLEAN(wire.is_text), BOOLEAN(wire.is_poll),
                      BOOLEAN(wire.is_junk), TEXT(wire.meaning),
                      LIST(ARRAY, wire.bytes.data, wire.bytes.length)},

    [MESSAGE_STEP] = {NUMBER(levels.group), NUMBER(levels.layout), NUMBER(levels.due_us),
                      LIST(ARRAY, levels.runs, levels.run_count), MEMBER(LEVELS, levels)},
    [MESSAGE_LEVELS] = {NUMBER(levels.group), NUMBER(levels.layout), NUMBER(levels.known),
                        BOOLEAN(levels.is_news), LIST(ARRAY, levels.runs, levels.run_count),
                        MEMBER(LEVELS, levels)},
    [MESSAGE_TIME] = {NUMBER(sent_ms)},
};

uint32_t message_level_count(const struct message_levels *levels)
{
    uint32_t count = 0;

    for (uint32_t i = 0; i < levels->run_count; i++) {
        count += levels->runs[i].count;
    }
    return count;
}

const struct member *message_layout(enum message_type type)
{
    return LAYOUTS[type];
}
