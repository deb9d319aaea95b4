#include "engine/output/saved_levels.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "engine/automation/automation.h"
#include "engine/clients/feed.h"
#include "engine/core/alarms.h"
#include "engine/core/state_file.h"
#include "engine/devices/terms.h"
#include "engine/output/mixer.h"
#include "engine/show/playback.h"
#include "engine/show/stored_values.h"
#include "model/value.h"

#include <string.h>
#include <strings.h>

#define RESUME_FILE "desk.ini"
#define RESUME_ALARM "desk:file"

enum {
    RESUME_FORMAT = 1
};

enum shelf_name {
    SHELF_BEHIND,
    SHELF_PARKED,
    SHELF_COUNT
};

static const struct {
    const char *section;
    enum point_flag flag;
} shelves[SHELF_COUNT] = {
    [SHELF_BEHIND] = {"behind", POINT_SHAPED},
    [SHELF_PARKED] = {"parked", POINT_PARKED},
};

struct resume {
    struct desk *desk;
    struct state_file *store;
    struct stored_values aside[SHELF_COUNT]; /* for points that do not exist now */

    struct error fault; /* why the file could not be read; ERROR_NONE when it could */
    bool is_told;
    bool is_newer; /* so it is never written */
};

static uint8_t *level_on(enum shelf_name shelf, struct point *point)
{
    return shelf == SHELF_BEHIND ? &point->behind : &point->parked_at;
}

static void add_device(struct stored_values *stored, enum shelf_name shelf,
                       const struct device *device)
{
    struct assignments levels = {0};

    for (size_t g = 0; g < device->group_count; g++) {
        struct group *group = device->groups[g];

        for (uint32_t i = 0; mixer_is_level_output(group) && i < group->count; i++) {
            if (point_has(&group->points[i], shelves[shelf].flag)) {
                assignments_add(&levels, (struct span){group, i, 1},
                                *level_on(shelf, &group->points[i]));
            }
        }
    }

    stored_add_assignments(stored, &levels);
    assignments_free(&levels);
}

void resume_put_aside(struct resume *resume, const struct device *device)
{
    for (enum shelf_name shelf = 0; shelf < SHELF_COUNT; shelf++) {
        add_device(&resume->aside[shelf], shelf, device);
    }
}

static void give(struct engine *engine, enum shelf_name shelf, const struct assignment *assignment)
{
    const struct span span = assignment->span;

    for (uint32_t i = 0; mixer_is_level_output(span.group) && i < span.count; i++) {
        struct point *point = &span.group->points[span.first + i];

        point_set_flag(point, shelves[shelf].flag, true);
        *level_on(shelf, point) = (uint8_t)assignment->value;
    }
    feed_touch_values(engine, span);
}

/* An entry waits only while none of its points exists, so that it is never given twice. */
static bool hand_back_entry(struct engine *engine, enum shelf_name shelf,
                            const struct stored_value *entry)
{
    struct selection points = {0};
    double level = 0;

    if (value_parse_level(entry->value, &level, NULL)) {
        address_resolve_present(engine->site, entry->address, &points);
    }
    for (size_t i = 0; i < points.span_count; i++) {
        give(engine, shelf, &(struct assignment){points.spans[i], level});
    }

    const bool given = points.span_count > 0;

    selection_free(&points);
    return given;
}

static bool is_on_device(const struct stored_value *entry, const struct device *device)
{
    const size_t length = strlen(device->name);

    return strncasecmp(entry->address, device->name, length) == 0 && entry->address[length] == '.';
}

/* True when there was any to hand back. Those of a device that has left the site are dropped, lest
 * it be sent an old level when it is added again. */
static bool hand_back_shelf(struct resume *resume, enum shelf_name shelf,
                            const struct device *device)
{
    struct engine *engine = resume->desk->engine;
    struct stored_values *aside = &resume->aside[shelf];
    const size_t count = aside->count;

    aside->count = 0;
    for (size_t i = 0; i < count; i++) {
        const struct stored_value entry = aside->items[i];

        if ((device == NULL || is_on_device(&entry, device)) &&
            (terms_device(engine->site, entry.address) == NULL ||
             hand_back_entry(engine, shelf, &entry))) {
            free(entry.address);
            free(entry.value);
        } else {
            aside->items[aside->count++] = entry;
        }
    }
    return aside->count < count;
}

bool resume_hand_back(struct resume *resume, const struct device *device)
{
    hand_back_shelf(resume, SHELF_BEHIND, device);
    return hand_back_shelf(resume, SHELF_PARKED, device);
}

void resume_forget_parks(struct resume *resume)
{
    stored_free(&resume->aside[SHELF_PARKED]);
}

static bool render(void *subject, struct buffer *content, struct error *error)
{
    const struct resume *resume = subject;
    const struct desk *desk = resume->desk;
    const struct site *site = desk->engine->site;

    if (resume->is_newer) {
        *error = resume->fault;
        return false;
    }

    ini_write_section(content, "desk", NULL);
    ini_write_entry(content, "format", number_format(RESUME_FORMAT).text);
    ini_write_entry(content, "master", number_format(desk->mixer->master).text);
    ini_write_entry(content, "blackout", desk->mixer->blackout ? "on" : "off");

    for (enum shelf_name shelf = 0; shelf < SHELF_COUNT; shelf++) {
        struct stored_values present = {0};

        for (size_t i = 0; i < site->device_count; i++) {
            add_device(&present, shelf, site->devices[i]);
        }

        ini_write_section(content, shelves[shelf].section, NULL);
        stored_write(content, &resume->aside[shelf]);
        stored_write(content, &present);
        stored_free(&present);
    }

    ini_write_section(content, "cues", NULL);
    playback_write_places(desk->playback, content);
    ini_write_section(content, "rules", NULL);
    rules_write_switches(desk->rulebook, content);
    return true;
}

static void on_written(void *subject, const struct buffer *content, const struct error *error)
{
    struct engine *engine = ((const struct resume *)subject)->desk->engine;

    (void)content;
    if (error != NULL) {
        alarms_raise(engine, RESUME_ALARM, "masters and parks would not survive a restart: %s",
                     error->message);
    } else {
        alarms_clear(engine, RESUME_ALARM);
    }
}

static void disappoint(struct request *request, const struct error *error)
{
    request_remark(request, "it would not survive a restart: %s", error->message);
}

static const char *value_of(const struct ini_section *section, const char *key)
{
    const struct ini_entry *entry = section != NULL ? ini_find_entry(section, key) : NULL;

    return entry != NULL ? entry->value : "";
}

static bool read_head(struct resume *resume, const struct ini_file *file)
{
    struct mixer *mixer = resume->desk->mixer;
    const struct ini_section *head = ini_find_section(file, "desk");
    int64_t format = 0;
    double master = 0;

    resume->is_newer =
        number_parse_integer(value_of(head, "format"), &format) && format > RESUME_FORMAT;
    if (resume->is_newer) {
        return error_set(&resume->fault, ERROR_WRONG,
                         "%s is from a newer boardop; to start afresh, remove it and restart",
                         file->name);
    }
    if (format != RESUME_FORMAT || !value_parse_level(value_of(head, "master"), &master, NULL) ||
        !number_parse_boolean(value_of(head, "blackout"), &mixer->blackout)) {
        return error_set(&resume->fault, ERROR_WRONG, "%s is damaged", file->name);
    }

    mixer->master = (uint8_t)master;
    return true;
}

static void read_section(struct resume *resume, const struct ini_section *section)
{
    for (enum shelf_name shelf = 0; shelf < SHELF_COUNT; shelf++) {
        if (text_equal(section->kind, shelves[shelf].section)) {
            stored_read(&resume->aside[shelf], section);
        }
    }

    if (text_equal(section->kind, "cues")) {
        playback_read_places(resume->desk->playback, section);
    } else if (text_equal(section->kind, "rules")) {
        rules_read_switches(resume->desk->rulebook, section);
    }
}

static void read_file(struct resume *resume, const char *path)
{
    struct ini_file file = {0};

    if (ini_file_read(&file, path, &resume->fault) && read_head(resume, &file)) {
        for (size_t i = 0; i < file.section_count; i++) {
            read_section(resume, &file.sections[i]);
        }
    }
    ini_file_free(&file);
}

struct resume *resume_new(struct desk *desk)
{
    struct resume *resume = memory_allocate(1, sizeof *resume);
    char *path = desk_path(desk, RESUME_FILE);

    resume->desk = desk;
    if (file_exists(path)) {
        read_file(resume, path);
    }

    const struct state_file_owner owner = {
        .render = render,
        .written = on_written,
        .disappoint = disappoint,
        .retries = !resume->is_newer,
        .subject = resume,
    };

    resume->store = state_file_new(desk->engine->loop, path, &owner);
    free(path);
    return resume;
}

void resume_halt(struct resume *resume)
{
    state_file_halt(resume->store);
}

void resume_free(struct resume *resume)
{
    for (enum shelf_name shelf = 0; shelf < SHELF_COUNT; shelf++) {
        stored_free(&resume->aside[shelf]);
    }

    state_file_free(resume->store);
    free(resume);
}

void resume_report(struct resume *resume)
{
    struct engine *engine = resume->desk->engine;

    if (resume->fault.code == ERROR_NONE || resume->is_told) {
        return;
    }

    resume->is_told = true;
    alarms_raise(engine, RESUME_ALARM, "the desk starts with no master, blackout or park: %s",
                 resume->fault.message);
    if (!resume->is_newer) {
        alarms_clear(engine, RESUME_ALARM);
    }
}

void resume_save(struct resume *resume, struct request *request)
{
    state_file_save(resume->store, request);
}
