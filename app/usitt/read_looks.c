/* The lines of cues, groups, submasters and the conventional patch. */
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "language/command.h"
#include "usitt/reader.h"

/* --- Lines that open a record --- */

static bool read_cue(struct reader *reader)
{
    return reader_open_record(reader, USITT_CUE, reader->list > 0 ? reader->list : 1);
}

/* Makers disagree on the fields of $CUE. Those that write $CUELIST put them as in CUE. */
static bool read_listed_cue(struct reader *reader)
{
    return reader->list > 0 ? read_cue(reader) : reader_skip_record(reader);
}

static bool read_cue_list(struct reader *reader)
{
    return fields_whole(&reader->fields, "a cue list", 1, USITT_MAX_LIST, &reader->list) &&
           reader_open_record(reader, USITT_CUE_LIST, reader->list);
}

static bool read_group(struct reader *reader)
{
    return reader_open_record(reader, USITT_GROUP, 1);
}

static bool read_channel_group(struct reader *reader)
{
    return reader_open_record(reader, USITT_CHANNEL_GROUP, 1);
}

static bool read_sub(struct reader *reader)
{
    return reader_open_record(reader, USITT_SUB, 1);
}

static bool read_patch(struct reader *reader)
{
    struct fields *fields = &reader->fields;
    uint32_t page = 0;

    if (!fields_whole(fields, "a page", 1, USITT_MAX_LIST, &page)) {
        return false;
    }
    if (reader->patch_page != 0 && page != reader->patch_page) {
        omissions_add(reader->omissions, reader->line, "left out page %u of the patch", page);
        return true;
    }

    reader->patch_page = page;
    while (fields_are_left(fields)) {
        struct usitt_patch *patch = ARRAY_APPEND(reader->file->patch, reader->file->patch_count);

        if (!fields_whole(fields, "a channel", 0, USITT_MAX_CHANNEL, &patch->channel) ||
            !fields_whole(fields, "a dimmer", 1, USITT_MAX_CHANNEL, &patch->dimmer) ||
            !fields_level(fields, &patch->proportion)) {
            return false;
        }
    }
    return true;
}

static bool read_set(struct reader *reader)
{
    const char *item = fields_next(&reader->fields);

    if (text_equal_ignoring_case(item, "PATCH")) {
        reader->file->starts_one_to_one = true;
    } else if (!text_equal_ignoring_case(item, "CHANNELS") &&
               !text_equal_ignoring_case(item, "DIMMERS")) {
        omissions_add(reader->omissions, reader->line, "left out SET %.40s", item);
    }
    return true;
}

/* --- Lines inside a record --- */

static bool read_fade(struct reader *reader, struct usitt_fade *kept)
{
    struct usitt_fade fade = {0};

    if (!fields_seconds(&reader->fields, &fade.time) ||
        (fields_are_left(&reader->fields) && !fields_seconds(&reader->fields, &fade.delay))) {
        return false;
    }
    if (reader->parts <= 1 || kept->time < 0) {
        *kept = fade;
    }
    return true;
}

static bool read_up(struct reader *reader)
{
    return read_fade(reader, &reader->record->up);
}

static bool read_down(struct reader *reader)
{
    return read_fade(reader, &reader->record->down);
}

static bool read_follow_on(struct reader *reader)
{
    return fields_seconds(&reader->fields, &reader->record->follow_on);
}

static bool read_hang(struct reader *reader)
{
    return fields_seconds(&reader->fields, &reader->record->hang);
}

static bool read_link(struct reader *reader)
{
    reader->record->link_list = reader->record->list;
    return fields_number(&reader->fields, "a cue's number", &reader->record->link);
}

static bool read_listed_link(struct reader *reader)
{
    return fields_whole(&reader->fields, "a cue list", 1, USITT_MAX_LIST,
                        &reader->record->link_list) &&
           fields_number(&reader->fields, "a cue's number", &reader->record->link);
}

static bool read_loops(struct reader *reader)
{
    return fields_whole(&reader->fields, "a count", 0, COMMAND_MAX_LOOP, &reader->record->loops);
}

static bool read_part(struct reader *reader)
{
    if (++reader->parts == 2) {
        omissions_add(reader->omissions, reader->line,
                      "joined the parts of cue %s, with the times of the first",
                      number_format(reader->record->number).text);
    }
    return true;
}

static bool read_levels(struct reader *reader, struct usitt_level **levels, size_t *count,
                        bool are_given)
{
    while (fields_are_left(&reader->fields)) {
        struct usitt_level *level = ARRAY_APPEND(*levels, *count);

        level->level = UINT8_MAX;
        if (!fields_whole(&reader->fields, "a channel", 1, USITT_MAX_CHANNEL, &level->channel) ||
            (are_given && !fields_level(&reader->fields, &level->level))) {
            return false;
        }
    }
    return true;
}

static bool read_channels(struct reader *reader)
{
    return read_levels(reader, &reader->record->levels, &reader->record->level_count, true);
}

static bool read_channel_list(struct reader *reader)
{
    return read_levels(reader, &reader->record->levels, &reader->record->level_count, false);
}

/* Another desk's moves only repeat its CHAN lines. */
static bool read_moves(struct reader *reader)
{
    struct usitt_record *record = reader->record;

    return record->mark == NULL || read_levels(reader, &record->moves, &record->move_count, true);
}

static bool leave_out_unless_zero(struct reader *reader)
{
    return text_equal(fields_next(&reader->fields), "0") || reader_leave_out(reader);
}

const struct keyword reader_look_keywords[] = {
    {"CHAN", IN_LOOKS, read_channels},
    {"UP", IN(USITT_CUE), read_up},
    {"DOWN", IN(USITT_CUE), read_down},
    {"FOLLOWON", IN(USITT_CUE), read_follow_on},
    {"LINK", IN(USITT_CUE), read_link},
    {"PART", IN(USITT_CUE), read_part},
    {"CUE", 0, read_cue},
    {"GROUP", 0, read_group},
    {"SUB", 0, read_sub},
    {"PATCH", 0, read_patch},
    {"SET", 0, read_set},

    {"$CUE", 0, read_listed_cue},
    {"$CUELIST", 0, read_cue_list},
    {"$GROUP", 0, read_channel_group},
    {"$$CHANLIST", IN(USITT_CHANNEL_GROUP), read_channel_list},
    {"$$CHANMOVE", IN_LOOKS, read_moves},
    {"$$FOLLOW", IN(USITT_CUE), read_follow_on},
    {"$$HANG", IN(USITT_CUE), read_hang},
    {"$$LINK", IN(USITT_CUE), read_listed_link},
    {"$$LOOPNUM", IN(USITT_CUE), read_loops},
    {"$$WAIT", IN(USITT_CUE), leave_out_unless_zero},

    /* These repeat what other lines say. */
    {"$$TIMEUP", IN_LOOKS, reader_pass_over},
    {"$$TIMEDOWN", IN_LOOKS, reader_pass_over},
    {NULL, 0, NULL},
};
