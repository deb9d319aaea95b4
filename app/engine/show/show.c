#include "engine/show/show.h"

#include "base/memory.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

/* Cue numbers have three decimals at most. */
#define CUE_TOLERANCE 1e-4

static void free_scene(struct scene *scene)
{
    free(scene->name);
    stored_release(scene->values);
    strings_free(&scene->effects);
}

static void free_cue(struct cue *cue)
{
    free(cue->facts.label);
    strings_free(&cue->effects);
    stored_release(cue->values);
}

static void free_list(struct cue_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        free_cue(&list->cues[i]);
    }

    free(list->cues);
    free(list->name);
}

void show_free(struct show *show)
{
    for (size_t i = 0; i < show->scene_count; i++) {
        free_scene(&show->scenes[i]);
    }
    for (size_t i = 0; i < show->submaster_count; i++) {
        free_scene(&show->submasters[i]);
    }
    for (size_t i = 0; i < show->list_count; i++) {
        free_list(&show->lists[i]);
    }

    free(show->scenes);
    free(show->submasters);
    free(show->lists);
    patch_free(&show->patch);
    named_list_free(&show->groups);
    label_list_free(&show->labels);
    map_free(&show->label_texts);
    label_list_free(&show->bindings);
    map_free(&show->binding_texts);
    text_pool_release(show->pool);
    *show = (struct show){0};
}

struct text_pool *show_pool(struct show *show)
{
    if (show->pool == NULL) {
        show->pool = text_pool_new();
    }
    return show->pool;
}

static struct strings copy_effects(const struct strings *effects)
{
    struct strings copy = {0};

    for (size_t i = 0; i < effects->count; i++) {
        strings_add(&copy, effects->items[i]);
    }
    return copy;
}

static struct scene copy_scene(const struct scene *scene)
{
    return (struct scene){text_copy(scene->name), stored_share(scene->values),
                          copy_effects(&scene->effects)};
}

static struct cue copy_cue(const struct cue *cue)
{
    struct cue copy = {cue->facts, stored_share(cue->values), copy_effects(&cue->effects)};

    copy.facts.label = text_copy(cue->facts.label);
    return copy;
}

static struct cue_list copy_list(const struct cue_list *list)
{
    struct cue_list copy = {.name = text_copy(list->name)};

    for (size_t i = 0; i < list->count; i++) {
        *ARRAY_APPEND(copy.cues, copy.count) = copy_cue(&list->cues[i]);
    }
    return copy;
}

struct show show_copy(const struct show *show)
{
    struct show copy = {.pool = show->pool != NULL ? text_pool_share(show->pool) : NULL};

    for (size_t i = 0; i < show->scene_count; i++) {
        *ARRAY_APPEND(copy.scenes, copy.scene_count) = copy_scene(&show->scenes[i]);
    }
    for (size_t i = 0; i < show->submaster_count; i++) {
        *ARRAY_APPEND(copy.submasters, copy.submaster_count) = copy_scene(&show->submasters[i]);
    }
    for (size_t i = 0; i < show->list_count; i++) {
        *ARRAY_APPEND(copy.lists, copy.list_count) = copy_list(&show->lists[i]);
    }
    copy.lists_overwrite = show->lists_overwrite;
    copy.patch = patch_copy(&show->patch);
    named_list_put_all(&copy.groups, &show->groups);
    show_put_labels(&copy, &show->labels);
    show_put_bindings(&copy, &show->bindings);
    return copy;
}

static struct scene *find_among(struct scene *scenes, size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++) {
        if (text_equal_ignoring_case(scenes[i].name, name)) {
            return &scenes[i];
        }
    }
    return NULL;
}

static struct scene *put_among(struct scene **scenes, size_t *count, const char *name)
{
    struct scene *scene = find_among(*scenes, *count, name);

    if (scene == NULL) {
        scene = ARRAY_APPEND(*scenes, *count);
        scene->name = text_copy(name);
    }
    return scene;
}

struct scene *show_find_submaster(const struct show *show, const char *name)
{
    return find_among(show->submasters, show->submaster_count, name);
}

struct scene *show_put_submaster(struct show *show, const char *name)
{
    return put_among(&show->submasters, &show->submaster_count, name);
}

void show_remove_submaster(struct show *show, struct scene *submaster)
{
    free_scene(submaster);
    ARRAY_REMOVE(show->submasters, show->submaster_count, (size_t)(submaster - show->submasters));
}

struct scene *show_find_scene(const struct show *show, const char *name)
{
    return find_among(show->scenes, show->scene_count, name);
}

struct scene *show_put_scene(struct show *show, const char *name)
{
    return put_among(&show->scenes, &show->scene_count, name);
}

void show_remove_scene(struct show *show, struct scene *scene)
{
    free_scene(scene);
    ARRAY_REMOVE(show->scenes, show->scene_count, (size_t)(scene - show->scenes));
}

struct cue_list *show_find_list(const struct show *show, const char *name)
{
    for (size_t i = 0; i < show->list_count; i++) {
        if (text_equal_ignoring_case(show->lists[i].name, name)) {
            return &show->lists[i];
        }
    }
    return NULL;
}

size_t show_cue_position(const struct cue_list *list, double number)
{
    size_t position = list->count;

    while (position > 0 && list->cues[position - 1].facts.number > number - CUE_TOLERANCE) {
        position--;
    }
    return position;
}

struct cue *show_find_cue(const struct cue_list *list, double number)
{
    const size_t position = list != NULL ? show_cue_position(list, number) : 0;

    if (list == NULL || position == list->count ||
        fabs(list->cues[position].facts.number - number) > CUE_TOLERANCE) {
        return NULL;
    }
    return &list->cues[position];
}

struct cue *show_put_cue(struct show *show, const char *list_name, double number)
{
    struct cue_list *list = show_find_list(show, list_name);
    struct cue *cue = show_find_cue(list, number);

    if (cue != NULL) {
        return cue;
    }
    if (list == NULL) {
        list = ARRAY_APPEND(show->lists, show->list_count);
        list->name = text_copy(list_name);
    }

    const size_t position = show_cue_position(list, number);

    (void)ARRAY_APPEND(list->cues, list->count);
    cue = &list->cues[position];
    memmove(cue + 1, cue, (list->count - position - 1) * sizeof *cue);
    *cue = (struct cue){.facts = {.number = number, .follow = -1}};
    return cue;
}

void show_fill_cue(struct cue *cue, struct stored_values *values)
{
    stored_release(cue->values);
    cue->values = values;
    cue->facts.point_count = values->point_count;
}

struct cue *show_put_cue_copy(struct show *show, const char *list_name, double number,
                              const struct cue *original)
{
    const struct cue copy = copy_cue(original);
    struct cue *cue = show_put_cue(show, list_name, number);

    free_cue(cue);
    *cue = copy;
    cue->facts.number = number;
    return cue;
}

size_t show_position_after(const struct cue_list *list, double number)
{
    return show_cue_position(list, number) + (show_find_cue(list, number) ? 1 : 0);
}

void show_remove_cue(struct show *show, struct cue_list *list, struct cue *cue)
{
    free_cue(cue);
    ARRAY_REMOVE(list->cues, list->count, (size_t)(cue - list->cues));

    if (list->count == 0) {
        free_list(list);
        ARRAY_REMOVE(show->lists, show->list_count, (size_t)(list - show->lists));
        show->lists_overwrite &= show->list_count > 1;
    }
}

/* Moves the texts that `latest` still has for these entries' points into the list. */
static void take_texts(struct label_list *list, struct map *texts, const struct label_list *entries,
                       struct map *latest)
{
    for (size_t i = 0; i < entries->count; i++) {
        const char *point = entries->items[i].point;
        const char *text = map_get(latest, point);

        if (text != NULL && text[0] != '\0') {
            label_list_add(list, point, text, 0);
            map_put(texts, point, list->items[list->count - 1].label);
        }
        map_remove(latest, point);
    }
}

static void put_texts(struct label_list *list, struct map *texts, const struct label_list *changes)
{
    struct label_list old = *list;
    struct map latest = *texts;

    for (size_t i = 0; i < changes->count; i++) {
        map_put(&latest, changes->items[i].point, changes->items[i].label);
    }

    *list = (struct label_list){0};
    *texts = (struct map){0};
    take_texts(list, texts, &old, &latest);
    take_texts(list, texts, changes, &latest);

    map_free(&latest);
    label_list_free(&old);
}

void show_put_labels(struct show *show, const struct label_list *labels)
{
    put_texts(&show->labels, &show->label_texts, labels);
}

void show_put_bindings(struct show *show, const struct label_list *bindings)
{
    put_texts(&show->bindings, &show->binding_texts, bindings);
}
