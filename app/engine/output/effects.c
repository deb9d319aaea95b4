#include "engine/output/effects.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/number.h"
#include "engine/core/desk_file.h"
#include "language/command.h"

#include <math.h>
#include <string.h>

#define SECTION "effects"
#define LEAST_PERIOD 0.1

enum {
    MAX_DEFINITION = 2000,
    FLICKERS_A_PERIOD = 16,
};

/* --- Patterns: the level of the n-th of so many lamps, after so many periods --- */

static double chase(double periods, size_t n, size_t count)
{
    const size_t steps = count > 1 ? count : 2;

    return (size_t)(periods * (double)steps) % steps == n ? 1 : 0;
}

static double wave(double periods, size_t n, size_t count)
{
    return (1 - cos(2 * M_PI * (periods - (double)n / (double)count))) / 2;
}

/* From 0 to 1, and always the same for one lamp and moment. */
static double noise(uint64_t moment, size_t n)
{
    const uint64_t golden_ratio = UINT64_C(0x9E3779B97F4A7C15);
    uint64_t bits = (moment << 24U) + n + 1;

    for (unsigned round = 0; round < 3; round++) {
        bits *= golden_ratio;
        bits ^= bits >> 32U;
    }
    return (double)(bits & UINT16_MAX) / UINT16_MAX;
}

/* Each lamp wanders between 40% and full, as a flame does. */
static double flicker(double periods, size_t n, size_t count)
{
    const double time = periods * FLICKERS_A_PERIOD;
    const uint64_t moment = (uint64_t)time;
    const double share = time - (double)moment;

    (void)count;
    return 0.4 + 0.6 * (noise(moment, n) * (1 - share) + noise(moment + 1, n) * share);
}

/* --- One effect --- */

static void draw(struct overlay *self, uint64_t now_us)
{
    static double (*const patterns[])(double periods, size_t n, size_t count) = {
        [PATTERN_CHASE] = chase,
        [PATTERN_WAVE] = wave,
        [PATTERN_FLICKER] = flicker,
    };
    const struct effect *effect = CONTAINER_OF(self, struct effect, overlay);
    const double periods = (double)(now_us - effect->start_us) / 1e6 / effect->plan.period;

    if (effect->plan.pattern == PATTERN_RAINBOW) {
        rainbow_draw(&effect->rainbow, self, periods);
        return;
    }
    for (size_t i = 0; i < self->part_count; i++) {
        self->parts[i].value = (uint16_t)lround(
            MIX_FULL * patterns[effect->plan.pattern](periods, i, self->part_count));
    }
}

/* Nobody can confirm each frame, so a point that needs confirmation is left out. */
static void find_parts(struct overlay *self)
{
    struct effect *effect = CONTAINER_OF(self, struct effect, overlay);
    struct selection points = {0};

    address_resolve_present(self->engine->site, effect->plan.address, &points);
    if (effect->plan.pattern == PATTERN_RAINBOW) {
        rainbow_find_parts(&effect->rainbow, self, &points);
        selection_free(&points);
        return;
    }

    for (struct walk at = {0}; selection_next(&points, &at);) {
        if (!point_has(at.point, POINT_ASKS)) {
            overlay_add_part(self, at.group, at.index, 0);
        }
    }
    selection_free(&points);
}

/* Copies the word at the cursor, and moves past it. */
static void take_word(const char **cursor, char word[TEXT_MAX_NAME + 1])
{
    const size_t length = strcspn(*cursor, " ");

    text_store(word, length <= TEXT_MAX_NAME ? length + 1 : 1, *cursor);
    *cursor += length + strspn(*cursor + length, " ");
}

bool effect_parse(const char *definition, struct effect_plan *plan, struct error *error)
{
    char pattern[TEXT_MAX_NAME + 1];
    char period[TEXT_MAX_NAME + 1];

    plan->address = definition;
    take_word(&plan->address, plan->name);
    take_word(&plan->address, pattern);
    take_word(&plan->address, period);

    const int position = choices_find(PATTERN_NAMES, pattern);

    if (strlen(definition) > MAX_DEFINITION) {
        return error_set(error, ERROR_WRONG,
                         "an effect's address can have about %d bytes; use ranges", MAX_DEFINITION);
    }
    if (position < 0 || plan->address[0] == '\0') {
        return error_set(error, ERROR_WRONG,
                         "write an effect as in: sparkle chase 2 stage.dmx.1-8");
    }
    if (!number_parse_seconds(period, &plan->period) || plan->period < LEAST_PERIOD) {
        return error_set(error, ERROR_WRONG, "an effect's period is at least %g s, not \"%s\"",
                         LEAST_PERIOD, period);
    }

    plan->pattern = (enum pattern)position;
    return command_check_name(plan->name, error);
}

static void on_gone_out(struct overlay *self)
{
    effect_free(CONTAINER_OF(self, struct effect, overlay), NULL);
}

static struct effect *create(struct engine *engine, const char *definition, uint8_t level,
                             bool is_named)
{
    struct effect *effect = memory_allocate(1, sizeof *effect);

    effect->definition = text_copy(definition);
    if (!effect_parse(effect->definition, &effect->plan, NULL)) {
        free(effect->definition);
        free(effect);
        return NULL;
    }

    effect->start_us = clock_steady_us();
    effect->overlay =
        (struct overlay){.kind = OVERLAY_EFFECT, .find_parts = find_parts, .draw = draw};
    if (is_named) {
        effect->overlay.name = effect->plan.name;
        effect->overlay.gone_out = on_gone_out;
        list_add(&engine->effects, &effect->in_engine, effect);
    }
    overlay_add(engine, &effect->overlay, level);
    return effect;
}

struct effect *effect_new(struct engine *engine, const char *definition, uint8_t level)
{
    return create(engine, definition, level, false);
}

void effect_free(struct effect *effect, struct request *request)
{
    list_remove(&effect->overlay.engine->effects, &effect->in_engine);
    overlay_remove(&effect->overlay, request);
    free(effect->definition);
    free(effect->rainbow.lamps);
    free(effect->list);
    free(effect);
}

/* --- Those that run by name --- */

struct effect *effects_find(const struct engine *engine, const char *name)
{
    struct effect *effect = list_first(&engine->effects);

    while (effect != NULL &&
           (effect->overlay.target == 0 || !text_equal_ignoring_case(effect->plan.name, name))) {
        effect = list_next(&effect->in_engine);
    }
    return effect;
}

void effects_start(struct request *request, const char *definition, const char *list,
                   double seconds)
{
    struct effect_plan plan;

    if (request->only_switches_off || !effect_parse(definition, &plan, NULL)) {
        return;
    }

    struct effect *old = effects_find(request->engine, plan.name);
    const bool is_same = old != NULL && text_equal(old->definition, definition);
    struct effect *effect = is_same ? old : create(request->engine, definition, 0, true);

    text_replace(&effect->list, list);
    overlay_move(&effect->overlay, request, VALUE_FULL, seconds);
    if (old != NULL && !is_same) {
        overlay_move(&old->overlay, request, 0, seconds);
    }
}

void effects_follow_cue(struct request *request, const char *list,
                        const struct strings *definitions, double up, double down)
{
    for (size_t i = 0; i < definitions->count; i++) {
        effects_start(request, definitions->items[i], list, up);
    }

    struct effect *next = list_first(&request->engine->effects);

    for (struct effect *effect = next; effect != NULL; effect = next) {
        next = list_next(&effect->in_engine);
        if (effect->overlay.target > 0 && text_equal_ignoring_case(effect->list, list) &&
            !strings_has(definitions, effect->definition)) {
            overlay_move(&effect->overlay, request, 0, down);
        }
    }
}

static bool runs_on(const struct effect *effect, const struct selection *points)
{
    for (size_t i = 0; i < effect->overlay.part_count; i++) {
        if (selection_has(points, effect->overlay.parts[i].group, effect->overlay.parts[i].index)) {
            return true;
        }
    }
    return points->span_count == 0;
}

void effects_capture(struct engine *engine, const struct selection *points, const char *list,
                     struct strings *definitions)
{
    for (struct effect *effect = list_first(&engine->effects); effect != NULL;
         effect = list_next(&effect->in_engine)) {
        const bool is_free =
            list == NULL || effect->list == NULL || text_equal_ignoring_case(effect->list, list);

        if (effect->overlay.target == 0 || !is_free || !runs_on(effect, points)) {
            continue;
        }

        strings_add(definitions, effect->definition);
        if (list != NULL && text_replace(&effect->list, list)) {
            desk_file_save(engine, NULL);
        }
    }
}

/* One that is fading out is kept too, or its lamps would be left where it had them. */
static void on_saving_desk(struct engine *engine, struct buffer *content)
{
    if (engine->effects.count > 0) {
        ini_write_section(content, SECTION, NULL);
    }
    for (const struct effect *effect = list_first(&engine->effects); effect != NULL;
         effect = list_next(&effect->in_engine)) {
        ini_write_entry(content, effect->overlay.target > 0 ? "running" : "ending",
                        effect->definition);
        if (effect->list != NULL) {
            ini_write_entry(content, "list", effect->list);
        }
    }
}

static void on_open(struct engine *engine)
{
    const struct ini_section *section = desk_file_section(engine, SECTION);
    struct effect *effect = NULL;

    for (size_t i = 0; i < section->entry_count; i++) {
        const struct ini_entry *entry = &section->entries[i];

        if (!ini_is_key(entry, "list")) {
            effect =
                create(engine, entry->value, ini_is_key(entry, "running") ? VALUE_FULL : 0, true);
        } else if (effect != NULL) {
            text_replace(&effect->list, entry->value);
        }
    }
}

/* Frees the effects that were fading out when the last engine ended. Their lamps have been given
 * back once all their devices are online. */
static void on_device_state(struct engine *engine, struct device *device)
{
    struct effect *next = list_first(&engine->effects);

    for (struct effect *effect = next; effect != NULL && device->state == DEVICE_ONLINE;
         effect = next) {
        const struct overlay *overlay = &effect->overlay;
        bool is_over = overlay->target == 0 && !overlay->is_fading && overlay->part_count > 0;

        next = list_next(&effect->in_engine);
        for (size_t i = 0; is_over && i < overlay->part_count; i++) {
            is_over = overlay->parts[i].group->device->state == DEVICE_ONLINE;
        }
        if (is_over) {
            effect_free(effect, NULL);
        }
    }
}

static void on_close(struct engine *engine)
{
    while (engine->effects.count > 0) {
        effect_free(list_first(&engine->effects), NULL);
    }
}

const struct listener effects_listener = {
    .open = on_open,
    .close = on_close,
    .saving_desk = on_saving_desk,
    .device_state = on_device_state,
};
