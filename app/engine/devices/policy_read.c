/* The part of policy.h that checks a site file's addresses and sorts them by device. */
#include "base/memory.h"
#include "base/text.h"
#include "engine/devices/policy.h"
#include "engine/devices/scaling.h"
#include "engine/devices/terms.h"
#include "model/address.h"
#include "model/channel.h"

enum {
    OWN_DEVICES = 2 /* variables and channels */
};

struct reader {
    struct policy *policy;
    const struct site_file *file;
    struct site *trial;
    struct terms_source source;
    struct error *error;
};

static void mention(struct reader *reader, enum mention_kind kind, size_t position, unsigned line,
                    const char *term)
{
    const struct device *device = terms_device(reader->trial, term);
    struct mentions *mentions = map_get(&reader->policy->mentions_by_device, device->name);

    *ARRAY_APPEND(mentions->items, mentions->count) =
        (struct mention){kind, position, line, text_copy(term)};
}

static bool read_label(struct reader *reader, size_t position)
{
    const struct label_entry *entry = &reader->file->labels.items[position];
    struct span point;
    char *address = terms_spell_point(reader->trial, entry->point, &point, reader->error);

    if (address == NULL) {
        return site_file_blame(reader->file, entry->line, reader->error);
    }
    if (point.group != NULL) {
        text_replace(&point_details(&point.group->points[point.first])->label, entry->label);
    }

    map_put(&reader->policy->labels, address, entry->label);
    terms_add_label(&reader->source, entry->label, entry->point);
    mention(reader, MENTION_LABEL, position, entry->line, entry->point);
    free(address);
    return true;
}

/* Returns the plain address, which the caller frees, or NULL. */
static char *read_address(struct reader *reader, enum mention_kind kind, size_t position,
                          struct site_text address)
{
    struct strings terms = {0};
    char *plain = NULL;

    if (terms_read(&reader->source, address.text, &terms, reader->error)) {
        for (size_t i = 0; i < terms.count; i++) {
            mention(reader, kind, position, address.line, terms.items[i]);
        }
        plain = terms_join(&terms);
    } else {
        site_file_blame(reader->file, address.line, reader->error);
    }

    strings_free(&terms);
    return plain;
}

static bool read_points(struct reader *reader, size_t position)
{
    const struct site_points *section = &reader->file->points[position];
    const struct site_text typed = {section->heading.name, section->heading.line};
    char *address = read_address(reader, MENTION_POINTS, position, typed);
    struct selection points = {0};
    unsigned line = 0;
    bool is_sound = address != NULL;

    if (is_sound && address_resolve_present(reader->trial, address, &points) &&
        !scaling_check(section, &points, &line, reader->error)) {
        is_sound = site_file_blame(reader->file, line, reader->error);
    }

    scaling_add_to_trial(&points, section);
    selection_free(&points);
    free(address);
    return is_sound;
}

static bool check_interlock(const struct site *trial, const char *address, struct error *error)
{
    struct selection points = {0};
    bool is_sound = true;

    if (address_resolve_present(trial, address, &points) && selection_count(&points) < 2) {
        is_sound = error_set(error, ERROR_WRONG, "an interlock needs at least two points");
    }
    for (size_t i = 0; is_sound && i < points.span_count; i++) {
        const struct span span = points.spans[i];

        if (span.group->shape.kind != BOP_KIND_SWITCH) {
            is_sound = error_set(error, ERROR_WRONG, "%s is a %s; an interlock takes switches only",
                                 address_of(span.group, span.first).text,
                                 group_kind_name(span.group->shape.kind));
        }
    }

    selection_free(&points);
    return is_sound;
}

static bool read_interlock(struct reader *reader, size_t position)
{
    const struct site_set *set = &reader->file->interlocks.items[position];
    char *address = read_address(reader, MENTION_INTERLOCK, position, set->points);
    bool is_sound = address != NULL;

    if (is_sound && !check_interlock(reader->trial, address, reader->error)) {
        is_sound = site_file_blame(reader->file, set->points.line, reader->error);
    }
    if (is_sound) {
        strings_add(&reader->policy->interlocks, address);
    }

    free(address);
    return is_sound;
}

static bool read_group(struct reader *reader, size_t position)
{
    const struct site_set *set = &reader->file->groups.items[position];

    if (site_find_device(reader->trial, set->heading.name) != NULL) {
        error_write(reader->error, ERROR_WRONG,
                    "a device is also called \"%s\"; give the group another name",
                    set->heading.name);
        return site_file_blame(reader->file, set->heading.line, reader->error);
    }

    char *address = read_address(reader, MENTION_SET, position, set->points);
    const bool is_sound = address != NULL;

    free(address);
    return is_sound;
}

static bool read_page(struct reader *reader, size_t position)
{
    const struct site_set *set = &reader->file->pages.items[position];
    char *address = read_address(reader, MENTION_SET, position, set->points);

    if (address == NULL) {
        return false;
    }

    named_list_put(&reader->policy->pages, set->heading.name, address);
    free(address);
    return true;
}

static bool read_all(struct reader *reader)
{
    const struct site_file *file = reader->file;
    const struct {
        bool (*read)(struct reader *reader, size_t position);
        size_t count;
    } kinds[] = {
        {read_label, file->labels.count},  {read_group, file->groups.count},
        {read_points, file->points_count}, {read_interlock, file->interlocks.count},
        {read_page, file->pages.count},
    };

    for (size_t kind = 0; kind < ARRAY_COUNT(kinds); kind++) {
        for (size_t position = 0; position < kinds[kind].count; position++) {
            if (!kinds[kind].read(reader, position)) {
                return false;
            }
        }
    }
    return true;
}

static void free_all_but_file(struct policy *policy)
{
    for (size_t device = 0; device < policy->file->device_count + OWN_DEVICES; device++) {
        for (size_t i = 0; i < policy->mentions[device].count; i++) {
            free(policy->mentions[device].items[i].term);
        }
        free(policy->mentions[device].items);
    }

    free(policy->mentions);
    map_free(&policy->mentions_by_device);
    map_free(&policy->labels);
    strings_free(&policy->interlocks);
    named_list_free(&policy->pages);
    free(policy);
}

struct policy *policy_new(struct site_file *file, struct site *trial, struct error *error)
{
    struct policy *policy = memory_allocate(1, sizeof *policy);
    struct reader reader = {policy, file, trial, {.site = trial}, error};

    policy->file = file;
    policy->mentions = memory_allocate(file->device_count + OWN_DEVICES, sizeof *policy->mentions);
    map_put(&policy->mentions_by_device, CHANNEL_DEVICE, &policy->mentions[file->device_count + 1]);
    map_put(&policy->mentions_by_device, SITE_VARIABLES_DEVICE,
            &policy->mentions[file->device_count]);
    for (size_t i = 0; i < file->device_count; i++) {
        map_put(&policy->mentions_by_device, file->devices[i].heading.name, &policy->mentions[i]);
    }
    for (size_t i = 0; i < file->groups.count; i++) {
        named_list_put(&trial->groups, file->groups.items[i].heading.name,
                       file->groups.items[i].points.text);
    }

    const bool is_sound = read_all(&reader);

    scaling_finish_trial(trial);
    terms_free_source(&reader.source);
    if (!is_sound) {
        free_all_but_file(policy);
        return NULL;
    }
    return policy;
}

void policy_free(struct policy *policy)
{
    if (policy != NULL) {
        struct site_file *file = policy->file;

        free_all_but_file(policy);
        site_file_free(file);
    }
}
