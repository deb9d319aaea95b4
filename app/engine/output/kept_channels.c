#include "engine/output/kept_channels.h"

#include "base/memory.h"
#include "base/number.h"
#include "engine/core/desk_file.h"
#include "engine/output/channel_addresses.h"
#include "engine/output/fader.h"
#include "engine/output/mix.h"
#include "engine/output/wanted.h"

#include <inttypes.h>
#include <string.h>

#define SECTION "channels"
#define LEFT_KEY "left"
#define NOTE_MARK " | "

char *kept_channels_note(const struct channel *channel)
{
    struct buffer note = {0};

    if (channel->slots.group == NULL || !channel->is_awake) {
        return text_required_copy(channel->rendered);
    }
    channel_addresses_print(&note, channel);
    return note.data != NULL ? buffer_release(&note) : text_copy("");
}

uint32_t kept_channels_signature(const struct channel_plan *plan)
{
    char *text = text_format("%s|%s|%s|%zu|%u", plan->profile->name, plan->mode->name,
                             plan->address, plan->mode->part_count, plan->mode->slot_count);
    const uint32_t signature = (uint32_t)((uint64_t)value_of_text(text) & INT32_MAX);

    free(text);
    return signature;
}

void kept_channels_add(const struct channels *channels, struct settings *entries)
{
    struct buffer line = {0};

    for (size_t i = 0; i < channels->count; i++) {
        const struct channel *channel = &channels->items[i];

        if (!channel->is_awake) {
            continue;
        }

        buffer_truncate(&line, 0);
        buffer_print(&line, "%" PRIu32, kept_channels_signature(&channel->plan));
        for (size_t p = 0; p < channel->plan.mode->part_count; p++) {
            const struct span point = channel->parts[p].point;

            buffer_print(&line, " %u", wanted_level(point.group, point.first));
        }

        char *note = kept_channels_note(channel);

        buffer_print(&line, "%s%s", note[0] != '\0' ? NOTE_MARK : "", note);
        settings_add(entries, number_format(channel->plan.number).text, buffer_text(&line), 0);
        free(note);
    }
    buffer_free(&line);
}

static const char *note_in(const char *levels)
{
    const char *mark = strstr(levels, NOTE_MARK);

    return mark != NULL ? mark + strlen(NOTE_MARK) : "";
}

static bool scan_level(const char **at, uint32_t *level)
{
    if (**at != ' ') {
        return false;
    }

    (*at)++;
    return number_scan(at, level);
}

void kept_channels_take(struct channel *channel, const char *at)
{
    uint32_t number = 0;

    channel->is_awake = at != NULL && number_scan(&at, &number) &&
                        number == kept_channels_signature(&channel->plan);
    channel->rendered = channel->is_awake ? text_copy(note_in(at)) : NULL;

    for (size_t p = 0; p < channel->plan.mode->part_count; p++) {
        const struct channel_part *part = &channel->parts[p];
        struct point *point = &part->point.group->points[part->point.first];
        const bool is_kept = channel->is_awake && scan_level(&at, &number);

        point_set_flag(point, POINT_ATTRIBUTE, true);

        const uint16_t level = is_kept ? (uint16_t)number : part->profile->home;

        /* An override keeps the wanted level in the journal, which is newer than the desk. */
        if (!point_has(point, POINT_OVERRIDDEN) && mix_of_value(point->wanted) != level) {
            point->wanted = mix_fine_value(level);
        }
    }
}

void kept_channels_leave(struct engine *engine)
{
    struct channels *channels = engine->channels;

    for (size_t i = 0; i < channels->kept.count; i++) {
        const char *key = channels->kept.items[i].key;
        const char *note = note_in(channels->kept.items[i].value);
        uint32_t number = 0;
        const struct channel *channel =
            number_scan(&key, &number) ? channels_find(engine, number) : NULL;

        if (note[0] != '\0' && (channel == NULL || !channel->is_awake)) {
            buffer_separate(&channels->left, " ");
            buffer_append_text(&channels->left, note);
        }
    }
    settings_free(&channels->kept);
}

/* --- Their fades, while the patch changes --- */

struct lifted_part {
    uint32_t number;
    uint32_t signature;
    size_t position;
    struct lifted_track track;
};

struct lifted_parts kept_channels_lift_fades(const struct channels *channels)
{
    struct lifted_parts lifted = {0};

    for (size_t i = 0; i < channels->count; i++) {
        const struct channel *channel = &channels->items[i];
        struct lifted_track track;

        for (size_t p = 0; p < channel->plan.mode->part_count; p++) {
            if (fader_lift(channel->parts[p].point, &track)) {
                *ARRAY_APPEND(lifted.items, lifted.count) = (struct lifted_part){
                    channel->plan.number, kept_channels_signature(&channel->plan), p, track};
            }
        }
    }
    return lifted;
}

void kept_channels_put_fades_back(struct engine *engine, struct lifted_parts lifted)
{
    for (size_t i = 0; i < lifted.count; i++) {
        const struct lifted_part *part = &lifted.items[i];
        const struct channel *channel = channels_find(engine, part->number);
        const bool is_same =
            channel != NULL && kept_channels_signature(&channel->plan) == part->signature;

        fader_put_back(engine, is_same ? &channel->parts[part->position].point : NULL,
                       &part->track);
    }
    free(lifted.items);
    fader_wake(engine);
}

/* --- In desk.ini --- */

void kept_channels_write(struct engine *engine, struct buffer *content)
{
    struct settings present = {0};

    kept_channels_add(engine->channels, &present);

    const struct settings *entries = present.count > 0 ? &present : &engine->channels->kept;
    const struct buffer *left = &engine->channels->left;

    if (entries->count > 0 || left->length > 0) {
        ini_write_section(content, SECTION, NULL);
    }
    if (left->length > 0) {
        char *line = text_format("0" NOTE_MARK "%s", left->data);

        ini_write_entry(content, LEFT_KEY, line);
        free(line);
    }
    desk_file_write_entries(content, entries);
    settings_free(&present);
}

void kept_channels_read(struct engine *engine)
{
    desk_file_read_entries(engine, SECTION, &engine->channels->kept);
}
