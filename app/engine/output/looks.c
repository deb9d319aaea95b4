#include "engine/output/looks.h"

#include "base/memory.h"
#include "engine/output/guard.h"
#include "engine/output/mixer.h"
#include "model/value.h"

/* Adds the points whose output the look may decide. */
static void add_reach(const struct mixer *mixer, const struct look *look, struct selection *reach)
{
    struct selection all = {0};

    if (look->kind == LOOK_REMAINDER) {
        mixer_select_all(mixer, &all);
    }
    selection_add_all(reach, look->kind == LOOK_REMAINDER ? &all : &look->points);
    selection_free(&all);
}

static void remove_look(struct mixer *mixer, size_t position, struct selection *reach)
{
    struct look *look = &mixer->looks[position];

    add_reach(mixer, look, reach);
    free(look->address);
    selection_free(&look->points);
    ARRAY_REMOVE(mixer->looks, mixer->look_count, position);
}

/* Looks are for lamps: a pan or a valve must not fly to full. */
static bool keep_intensities(struct request *request, const struct selection *named,
                             struct selection *kept)
{
    for (struct walk at = {0}; selection_next(named, &at);) {
        if (mixer_is_level_output(at.group) && point_has(at.point, POINT_INTENSITY)) {
            selection_append(kept, (struct span){at.group, at.index, 1});
        }
    }

    if (kept->span_count == 0) {
        request_refuse(request, ERROR_WRONG, "this works on intensity levels, and none is named");
    }
    return kept->span_count > 0;
}

static bool may_start(const struct mixer *mixer, struct request *request, const struct look *look)
{
    struct selection reach = {0};
    struct assignments held = {0};

    if (request->connection == NULL) {
        request_refuse(request, ERROR_WRONG, "only an operator can hold a look; use park");
        return false;
    }

    add_reach(mixer, look, &reach);
    for (size_t i = 0; i < reach.span_count; i++) {
        assignments_add(&held, reach.spans[i], look->level);
    }

    const bool allowed =
        look->kind == LOOK_REMAINDER ? mixer_confirm(request, &reach) : guard_write(request, &held);

    assignments_free(&held);
    selection_free(&reach);
    return allowed;
}

/* Starts a look in place of the connection's last one of that kind. */
static void start(struct mixer *mixer, struct request *request, const struct selection *named,
                  enum look_kind kind, uint8_t level)
{
    struct look look = {.holder = request->connection, .kind = kind, .level = level};
    struct selection reach = {0};
    struct buffer address = {0};

    if (!keep_intensities(request, named, &look.points) || !may_start(mixer, request, &look)) {
        selection_free(&look.points);
        return;
    }

    for (size_t i = mixer->look_count; i-- > 0;) {
        if (mixer->looks[i].holder == look.holder && mixer->looks[i].kind == kind) {
            remove_look(mixer, i, &reach);
        }
    }

    address_print(&address, &look.points);
    look.address = buffer_release(&address);
    *ARRAY_APPEND(mixer->looks, mixer->look_count) = look;

    add_reach(mixer, &look, &reach);
    mixer_refresh(mixer, request, &reach);
    selection_free(&reach);
}

void looks_highlight(struct desk *desk, struct request *request, const struct command *command)
{
    start(desk->mixer, request, &command->points, LOOK_HIGHLIGHT, VALUE_FULL);
}

void looks_check(struct desk *desk, struct request *request, const struct command *command)
{
    const double level = command->given == 2 ? command->number : VALUE_FULL;

    start(desk->mixer, request, &command->points, LOOK_CHECK, (uint8_t)level);
}

void looks_dim_remainder(struct desk *desk, struct request *request, const struct command *command)
{
    start(desk->mixer, request, &command->points, LOOK_REMAINDER, 0);
}

/* False when there was none. */
static bool remove_looks(struct mixer *mixer, const struct connection *holder,
                         struct selection *reach)
{
    const size_t before = mixer->look_count;

    for (size_t i = mixer->look_count; i-- > 0;) {
        if (holder == NULL || mixer->looks[i].holder == holder) {
            remove_look(mixer, i, reach);
        }
    }
    return mixer->look_count < before;
}

void looks_release(struct desk *desk, struct request *request, const struct command *command)
{
    struct selection reach = {0};

    (void)command;
    if (request->connection != NULL && remove_looks(desk->mixer, request->connection, &reach)) {
        mixer_refresh(desk->mixer, request, &reach);
    }
    selection_free(&reach);
}

void looks_end(struct desk *desk, const struct connection *holder)
{
    struct selection reach = {0};

    if (remove_looks(desk->mixer, holder, &reach)) {
        struct request *request = desk_request(desk, NULL, "desk", "release");

        request->audited = true;
        mixer_refresh(desk->mixer, request, &reach);
        request_release(request);
    }
    selection_free(&reach);
}

void looks_unresolve(struct desk *desk, const struct device *device)
{
    for (size_t i = 0; i < desk->mixer->look_count; i++) {
        for (size_t g = 0; g < device->group_count; g++) {
            struct group *group = device->groups[g];

            selection_remove(&desk->mixer->looks[i].points, (struct span){group, 0, group->count});
        }
    }
}

void looks_resolve(struct desk *desk)
{
    for (size_t i = 0; i < desk->mixer->look_count; i++) {
        struct look *look = &desk->mixer->looks[i];

        selection_free(&look->points);
        address_resolve_present(desk->engine->site, look->address, &look->points);
    }
}
