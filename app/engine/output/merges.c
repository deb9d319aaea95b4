#include "engine/output/merges.h"

#include "base/memory.h"
#include "engine/core/audit.h"
#include "engine/devices/policy.h"
#include "engine/output/mixer.h"
#include "engine/output/overlays.h"
#include "engine/output/write.h"
#include "model/address.h"

struct merge {
    struct overlay overlay;
    struct list_link in_engine;
    char *name;
    char *source;
    char *target;
    char *indicator; /* may be NULL */
    double fade;

    /* The input of each of the overlay's parts. */
    const struct point **inputs;
    size_t input_count;
    struct selection sources;

    int indicated; /* what the indicator was last given, or -1 */
};

/* --- The site file --- */

static bool is_level(const struct group *group)
{
    return group->shape.kind == BOP_KIND_LEVEL;
}

static bool is_switch_output(const struct group *group)
{
    return group->shape.kind == BOP_KIND_SWITCH && group_has(group, BOP_GROUP_WRITABLE);
}

/* `*count` stays 0 while a device has yet to say what it has, which is no fault of the file. */
static bool check_points(const struct site_file *file, const struct site *site,
                         const struct site_text *key, bool (*suits)(const struct group *group),
                         size_t *count, struct error *error)
{
    struct selection points = {0};
    const bool exists = key->text != NULL && address_resolve(site, key->text, &points, error);
    bool is_sound = exists || key->text == NULL || error->code == ERROR_FAILED;

    for (size_t i = 0; is_sound && i < points.span_count; i++) {
        is_sound = suits(points.spans[i].group) ||
                   error_set(error, ERROR_WRONG,
                             "%s does not fit: a merge leads from levels to levels that can be "
                             "set, and its indicator is a switch",
                             key->text);
    }

    *count = exists ? selection_count(&points) : 0;
    selection_free(&points);
    return is_sound || site_file_blame(file, key->line, error);
}

bool merges_check(const struct site_file *file, const struct site *site, struct error *error)
{
    for (size_t i = 0; i < file->merge_count; i++) {
        const struct site_merge *merge = &file->merges[i];
        size_t sources = 0;
        size_t targets = 0;
        size_t indicators = 0;

        if (!check_points(file, site, &merge->source, is_level, &sources, error) ||
            !check_points(file, site, &merge->target, group_is_level_output, &targets, error) ||
            !check_points(file, site, &merge->indicator, is_switch_output, &indicators, error)) {
            return false;
        }
        if (sources > 0 && targets > 0 && sources != targets) {
            error_write(error, ERROR_WRONG,
                        "the source has %zu levels and the target %zu; give both the same number",
                        sources, targets);
            return site_file_blame(file, merge->target.line, error);
        }
    }
    return true;
}

/* --- The overlay --- */

static void forget_inputs(struct merge *merge)
{
    free((void *)merge->inputs);
    selection_free(&merge->sources);
    merge->inputs = NULL;
    merge->input_count = 0;
}

/* Both ends must be whole, or the levels would land on the wrong channels. */
static void find_parts(struct overlay *self)
{
    struct merge *merge = CONTAINER_OF(self, struct merge, overlay);
    struct selection targets = {0};
    struct walk from = {0};

    forget_inputs(merge);

    const bool is_whole =
        address_resolve_present(self->engine->site, merge->source, &merge->sources) &&
        address_resolve_present(self->engine->site, merge->target, &targets);

    for (struct walk to = {0};
         is_whole && selection_next(&merge->sources, &from) && selection_next(&targets, &to);) {
        if (is_level(from.group) && overlay_add_part(self, to.group, to.index, 0)) {
            self->parts[self->part_count - 1].is_unset = true;
            *ARRAY_APPEND(merge->inputs, merge->input_count) = from.point;
        }
    }
    selection_free(&targets);
}

/* An input that is lost keeps its last level, so that the fade out starts from there. */
static void draw(struct overlay *self, uint64_t now_us)
{
    const struct merge *merge = CONTAINER_OF(self, struct merge, overlay);

    (void)now_us;
    for (size_t i = 0; i < self->part_count && i < merge->input_count; i++) {
        if (point_is_live(merge->inputs[i])) {
            self->parts[i].value = mix_widen((uint8_t)merge->inputs[i]->value);
            self->parts[i].is_unset = false;
        }
    }
}

static void on_gone_out(struct overlay *self)
{
    for (size_t i = 0; i < self->part_count; i++) {
        self->parts[i].is_unset = true;
    }
}

/* --- Arriving and leaving --- */

static struct request *request_of(const struct merge *merge, const char *line)
{
    char *source = text_format("merge %s", merge->name);
    struct request *request = request_new_internal(merge->overlay.engine, NULL, source, line);

    free(source);
    return request;
}

static void indicate(struct merge *merge)
{
    const int is_here = merge->overlay.target > 0;
    struct selection points = {0};
    struct assignments values = {0};

    if (merge->indicator == NULL || merge->indicated == is_here ||
        !address_resolve_present(merge->overlay.engine->site, merge->indicator, &points)) {
        selection_free(&points);
        return;
    }

    merge->indicated = is_here;
    for (struct walk at = {0}; selection_next(&points, &at);) {
        if (at.group->device->state != DEVICE_ONLINE) {
            merge->indicated = -1;
        } else if (!point_is_live(at.point) || at.point->wanted != is_here) {
            assignments_add(&values, (struct span){at.group, at.index, 1}, is_here);
        }
    }
    if (values.count > 0) {
        struct request *request = request_of(merge, "its indicator");

        output_write(request, &(struct write){.values = &values, .is_partial = true});
        request_release(request);
    }
    assignments_free(&values);
    selection_free(&points);
}

/* A desk that is plugged in dark has not arrived yet: it would black the stage out. */
static bool is_heard(const struct merge *merge)
{
    for (size_t i = 0; i < merge->input_count; i++) {
        if (point_is_live(merge->inputs[i]) &&
            (merge->overlay.target > 0 || merge->inputs[i]->value > 0)) {
            return true;
        }
    }
    return false;
}

static void review(struct merge *merge)
{
    struct engine *engine = merge->overlay.engine;
    const bool is_here = is_heard(merge);

    if (is_here == (merge->overlay.target > 0) || engine->stopping) {
        return;
    }

    struct request *request = request_of(merge, is_here ? "arrival" : "leaving");

    audit_note(engine, AUDIT_NOTICE, BOP_LOG_INFO, "merge %s: the desk on %s has %s", merge->name,
               merge->source, is_here ? "arrived" : "left");
    overlay_move(&merge->overlay, request, is_here ? VALUE_FULL : 0, merge->fade);
    request_release(request);
    indicate(merge);
}

void merges_capture(const struct engine *engine, const struct selection *points,
                    struct assignments *values)
{
    struct selection taken = {0};

    for (const struct merge *merge = list_first(&engine->merges); merge != NULL;
         merge = list_next(&merge->in_engine)) {
        for (size_t i = 0; i < merge->overlay.part_count && i < merge->input_count; i++) {
            const struct span point = {merge->overlay.parts[i].group, merge->overlay.parts[i].index,
                                       1};

            if (point_is_live(merge->inputs[i]) &&
                !selection_has(&taken, point.group, point.first) &&
                (points->span_count == 0 || selection_has(points, point.group, point.first))) {
                selection_append(&taken, point);
                assignments_add(values, point, merge->inputs[i]->value);
            }
        }
    }
    selection_free(&taken);
}

/* --- Notices --- */

static void on_values(struct engine *engine, struct span span, const struct value_report *report)
{
    (void)report;
    for (struct merge *merge = list_first(&engine->merges); merge != NULL;
         merge = list_next(&merge->in_engine)) {
        for (size_t i = 0; i < merge->sources.span_count; i++) {
            if (span_overlap(merge->sources.spans[i], span).count > 0) {
                review(merge);
                break;
            }
        }
    }
}

static void on_device_state(struct engine *engine, struct device *device)
{
    (void)device;
    for (struct merge *merge = list_first(&engine->merges); merge != NULL;
         merge = list_next(&merge->in_engine)) {
        review(merge);
        indicate(merge);
    }
}

static void on_layout_changing(struct engine *engine, const struct device *device)
{
    (void)device;
    for (struct merge *merge = list_first(&engine->merges); merge != NULL;
         merge = list_next(&merge->in_engine)) {
        forget_inputs(merge);
    }
}

static void free_merge(struct merge *merge, struct request *request)
{
    list_remove(&merge->overlay.engine->merges, &merge->in_engine);
    overlay_remove(&merge->overlay, request);
    forget_inputs(merge);
    free(merge->name);
    free(merge->source);
    free(merge->target);
    free(merge->indicator);
    free(merge);
}

static struct merge *merge_named(struct engine *engine, const struct site_merge *section)
{
    struct merge *merge = list_first(&engine->merges);

    while (merge != NULL && !text_equal(merge->name, section->heading.name)) {
        merge = list_next(&merge->in_engine);
    }
    if (merge == NULL) {
        merge = memory_allocate(1, sizeof *merge);
        merge->name = text_copy(section->heading.name);
        merge->source = text_copy(section->source.text);
        merge->target = text_copy(section->target.text);
        merge->overlay = (struct overlay){.name = merge->name,
                                          .kind = OVERLAY_MERGE,
                                          .find_parts = find_parts,
                                          .draw = draw,
                                          .gone_out = on_gone_out};
        list_add(&engine->merges, &merge->in_engine, merge);
        overlay_add(engine, &merge->overlay, 0);
    }
    return merge;
}

static void configure(struct merge *merge, const struct site_merge *section)
{
    struct request *request = request_of(merge, "reload");

    text_replace(&merge->source, section->source.text);
    text_replace(&merge->target, section->target.text);
    text_replace(&merge->indicator, section->indicator.text);
    merge->fade = section->fade.value;
    merge->indicated = -1;
    merge->overlay.blend = section->is_highest ? BLEND_HIGHEST : BLEND_REPLACE;
    overlay_renew(&merge->overlay, request);
    request_release(request);

    review(merge);
    indicate(merge);
}

static bool is_in_file(const struct merge *merge, const struct site_file *file)
{
    for (size_t i = 0; i < file->merge_count; i++) {
        if (text_equal(file->merges[i].heading.name, merge->name)) {
            return true;
        }
    }
    return false;
}

static void on_configured(struct engine *engine)
{
    const struct site_file *file = engine->policy->file;

    for (size_t i = 0; engine->only_device == NULL && i < file->merge_count; i++) {
        configure(merge_named(engine, &file->merges[i]), &file->merges[i]);
    }

    struct merge *next = list_first(&engine->merges);

    for (struct merge *merge = next; merge != NULL; merge = next) {
        next = list_next(&merge->in_engine);
        if (!is_in_file(merge, file)) {
            struct request *request = request_of(merge, "reload");

            merge->overlay.target = 0;
            indicate(merge);
            free_merge(merge, request);
            request_release(request);
        }
    }
}

static void on_close(struct engine *engine)
{
    while (engine->merges.count > 0) {
        free_merge(list_first(&engine->merges), NULL);
    }
}

const struct listener merges_listener = {
    .configured = on_configured,
    .close = on_close,
    .values = on_values,
    .device_state = on_device_state,
    .layout_changing = on_layout_changing,
};
