/* Declares the far device's groups. The host treats an invalid declaration as a fault of the
 * plugin, which would affect every remote device, so each is checked here first. */
#include "remote.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#define LARGEST_QUANTITY 1e100

enum {
    MAX_ROW_NUMBER = 999999
};

static uint32_t kind_named(const char *name)
{
    static const char *const names[] = {
        [BOP_KIND_SWITCH] = "switch",   [BOP_KIND_CONTACT] = "contact",
        [BOP_KIND_LEVEL] = "level",     [BOP_KIND_SENSOR] = "sensor",
        [BOP_KIND_BUTTON] = "button",   [BOP_KIND_INDICATOR] = "indicator",
        [BOP_KIND_SHUTTER] = "shutter", [BOP_KIND_CHOICE] = "choice",
        [BOP_KIND_NUMBER] = "number",   [BOP_KIND_TEXT] = "text",
    };

    for (uint32_t kind = BOP_KIND_SWITCH; kind < BOP_COUNT(names); kind++) {
        if (strcmp(names[kind], name) == 0) {
            return kind;
        }
    }
    return 0;
}

bool remote_is_unknown_kind(const json_t *shape)
{
    const char *name = remote_text(shape, "kind");

    return name[0] != '\0' && kind_named(name) == 0;
}

/* Never write-only: this site would then set outputs on connecting. */
static uint32_t read_flags(const json_t *words)
{
    uint32_t flags = 0;

    for (size_t i = 0; i < json_array_size(words); i++) {
        const char *word = json_string_value(json_array_get(words, i));

        flags |= word != NULL && strcmp(word, "writable") == 0 ? BOP_GROUP_WRITABLE : 0;
        flags |= word != NULL && strcmp(word, "intensity") == 0 ? BOP_GROUP_INTENSITY : 0;
    }
    return flags;
}

/* A block is [first number, points in each row, rows]. */
static bool add_rows(bop_group *group, json_t *block, uint32_t *total)
{
    json_int_t number = 0;
    json_int_t count = 0;
    json_int_t length = 0;
    const json_int_t lowest =
        group->row_count > 0 ? group->rows[group->row_count - 1].number + 1 : 0;

    if (json_unpack(block, "[III!]", &number, &count, &length) != 0 || number < lowest ||
        count < 1 || length < 1 || length > MAX_ROW_NUMBER + 1 - number ||
        count > (BOP_MAX_POINTS - *total) / length) {
        return false;
    }

    bop_row *rows =
        realloc((void *)group->rows, (group->row_count + (size_t)length) * sizeof *rows);

    if (rows == NULL) {
        return false;
    }

    for (json_int_t i = 0; i < length; i++) {
        rows[group->row_count++] = (bop_row){(uint32_t)(number + i), (uint32_t)count};
    }
    group->rows = rows;
    *total += (uint32_t)(count * length);
    return true;
}

/* Returns the number of points, or 0 for an invalid shape. */
static uint32_t read_points(bop_group *group, const json_t *shape)
{
    const json_t *blocks = json_object_get(shape, "rows");
    const int64_t count = remote_integer(shape, "count");
    uint32_t total = 0;

    if (blocks == NULL) {
        group->count = count <= BOP_MAX_POINTS ? (uint32_t)count : 0;
        return group->count;
    }

    for (size_t i = 0; i < json_array_size(blocks); i++) {
        if (!add_rows(group, json_array_get(blocks, i), &total)) {
            return 0;
        }
    }
    return total;
}

static bool is_valid(const bop_group *group)
{
    const size_t length = strlen(group->name);

    return isalpha((unsigned char)group->name[0]) && length <= REMOTE_MAX_NAME &&
           strspn(group->name, REMOTE_NAME_CHARACTERS) == length && group->kind != 0 &&
           (group->kind != BOP_KIND_TEXT || (group->flags & BOP_GROUP_WRITABLE) == 0) &&
           (group->kind != BOP_KIND_CHOICE ||
            (group->choices != NULL && group->choices[0] != '\0')) &&
           group->minimum >= -LARGEST_QUANTITY && group->minimum <= group->maximum &&
           group->maximum <= LARGEST_QUANTITY && group->step >= 0;
}

static void drop(bop_device *device, uint32_t id)
{
    struct remote_group *declared = &((struct remote *)device->state)->groups[id];

    if (declared->count > 0) {
        remote_release_buttons(device);
        bop_declare(device, (bop_group){.id = id, .name = declared->name, .kind = BOP_KIND_SWITCH});
        *declared = (struct remote_group){0};
    }
}

/* Drops groups of an older layout that clash by name or size. False when it still does not fit. */
static bool make_room(bop_device *device, const bop_group *group, uint32_t count)
{
    const struct remote *remote = device->state;
    uint32_t total = count;

    for (uint32_t id = 0; id < BOP_MAX_GROUPS; id++) {
        const struct remote_group *other = &remote->groups[id];

        if (id == group->id) {
            continue;
        }
        if (strcasecmp(other->name, group->name) == 0 || total + other->count > BOP_MAX_POINTS) {
            if (other->layout == remote->layout) {
                return false;
            }
            drop(device, id);
        }
        total += other->count;
    }
    return true;
}

static uint32_t count_choices(const char *choices)
{
    uint32_t count = 1;

    for (size_t i = 0; choices != NULL && choices[i] != '\0'; i++) {
        count += choices[i] == '|';
    }
    return count;
}

/* The words between bars, as a group declares them, or NULL. The caller frees it. */
static char *join_choices(const json_t *words)
{
    char *choices = NULL;
    size_t length = 0;
    FILE *stream = json_array_size(words) > 0 ? open_memstream(&choices, &length) : NULL;

    if (stream == NULL) {
        return NULL;
    }

    for (size_t i = 0; i < json_array_size(words); i++) {
        const char *word = json_string_value(json_array_get(words, i));

        fprintf(stream, "%s%s", i > 0 ? "|" : "", word != NULL ? word : "");
    }

    fclose(stream);
    return choices;
}

bool remote_declare(bop_device *device, uint32_t id, const json_t *shape)
{
    struct remote *remote = device->state;
    bop_group group = {
        .id = id,
        .kind = kind_named(remote_text(shape, "kind")),
        .flags = read_flags(json_object_get(shape, "flags")),
        .name = remote_text(shape, "name"),
        .minimum = json_number_value(json_object_get(shape, "minimum")),
        .maximum = json_number_value(json_object_get(shape, "maximum")),
        .step = json_number_value(json_object_get(shape, "step")),
        .unit = json_string_value(json_object_get(shape, "unit")),
        .choices = join_choices(json_object_get(shape, "choices")),
        .panel = json_string_value(json_object_get(shape, "panel")),
    };
    const uint32_t count = read_points(&group, shape);
    const bool fits = count > 0 && is_valid(&group) && make_room(device, &group, count);

    if (fits) {
        struct remote_group *declared = &remote->groups[id];

        remote_release_buttons(device);
        bop_declare(device, group);
        *declared = (struct remote_group){.count = count,
                                          .kind = group.kind,
                                          .choice_count = count_choices(group.choices),
                                          .layout = remote->layout};
        snprintf(declared->name, sizeof declared->name, "%s", group.name);
    }

    free((void *)group.rows);
    free((void *)group.choices);
    return fits;
}

void remote_drop_unlisted(bop_device *device)
{
    const struct remote *remote = device->state;

    for (uint32_t id = 0; id < BOP_MAX_GROUPS; id++) {
        if ((remote->listed_groups >> id & 1) == 0) {
            drop(device, id);
        }
    }
}
