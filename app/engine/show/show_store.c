#include "engine/show/show_store.h"

#include "base/memory.h"
#include "engine/core/alarms.h"
#include "engine/core/audit.h"
#include "engine/core/stamps.h"
#include "engine/core/state_file.h"
#include "engine/devices/labels.h"
#include "engine/devices/policy.h"
#include "engine/devices/records.h"
#include "engine/show/show_versions.h"
#include "model/address.h"

#include <sys/stat.h>

#define SHOW_FILE "show.ini"
#define SHOW_ALARM "show:file"

/* Tells one version of a file from another. All zero for no file. */
struct signature {
    ino_t inode;
    off_t size;
    struct timespec changed;
};

struct show_store {
    struct engine *engine;
    struct state_file *file;
    struct show show;
    struct show saved;             /* as the file was last read or written */
    struct show_versions versions; /* empty until the first edit */
    uint64_t saved_version;
    uint64_t writing_version;
    struct signature signature;
    bool is_checked; /* its values have been tried on the site since it was read */
    bool is_faulty;
    struct error fault;
};

static struct signature signature_of(const char *path)
{
    struct stat status;

    if (stat(path, &status) != 0) {
        return (struct signature){0};
    }
    return (struct signature){status.st_ino, status.st_size, status.st_ctim};
}

static bool same_signature(struct signature left, struct signature right)
{
    return left.inode == right.inode && left.size == right.size &&
           left.changed.tv_sec == right.changed.tv_sec &&
           left.changed.tv_nsec == right.changed.tv_nsec;
}

/* What cannot be read leaves the show as it was, so that scenes and cues still play. */
static void load(struct show_store *store)
{
    const char *path = state_file_path(store->file);
    struct buffer content = {0};
    struct show show = {0};

    store->signature = signature_of(path);
    store->is_faulty =
        store->signature.inode != 0 && !(file_read(path, SHOW_MAX_SIZE, &content, &store->fault) &&
                                         show_parse(&show, path, &content, &store->fault));
    buffer_free(&content);
    if (store->is_faulty) {
        error_append(&store->fault, "; mend it, or move it away and use %s.previous", SHOW_FILE);
        return;
    }

    show_free(&store->show);
    show_free(&store->saved);
    store->is_checked = false;
    store->show = show;
    store->saved = show_copy(&show);
    show_versions_clear(&store->versions);
}

void show_store_name_groups(const struct engine *engine, const struct site_file *file,
                            struct site *site)
{
    named_list_free(&site->groups);
    named_list_put_all(&site->groups, &show_of(engine)->groups);
    for (size_t i = 0; i < file->groups.count; i++) {
        named_list_put(&site->groups, file->groups.items[i].heading.name,
                       file->groups.items[i].points.text);
    }
}

static void name_groups(struct engine *engine)
{
    show_store_name_groups(engine, engine->policy->file, engine->site);
    stamp_part(engine, STAMP_SITE);
}

/* After the whole show has been replaced. */
static void announce_all(struct engine *engine)
{
    struct selection all = {0};

    records_select_groups(engine, NULL, &all);
    for (size_t i = 0; i < all.span_count; i++) {
        labels_refresh(engine, all.spans[i]);
    }
    selection_free(&all);

    name_groups(engine);
    NOTIFY(bindings_changed, engine, false);
    NOTIFY(names_changed, engine);
    NOTIFY(show_changed, engine);
}

/* An earlier release cannot read the new file, so the last one that it can is kept beside it. */
static void keep_old_format(const struct show_store *store)
{
    const char *path = state_file_path(store->file);
    char *kept_path = text_format("%s.format-%d", path, show_format(&store->saved));
    struct buffer content = {0};
    struct stat status;
    struct error error;

    if (stat(path, &status) == 0 &&
        !(file_read(path, SHOW_MAX_SIZE, &content, &error) &&
          file_replace(kept_path, &content, status.st_mode & ACCESSPERMS, FILE_FORGET_PREVIOUS,
                       &error))) {
        audit_note(store->engine, AUDIT_NOTICE, BOP_LOG_WARNING,
                   "the show could not be kept in its old format: %s", error.message);
    }
    buffer_free(&content);
    free(kept_path);
}

static void *copy_show(void *subject)
{
    struct show_store *store = subject;
    const struct show copy = show_copy(&store->show);

    if (show_format(&copy) > show_format(&store->saved)) {
        keep_old_format(store);
    }
    store->writing_version = store->versions.items[store->versions.current].number;
    return memory_copy(&copy, sizeof copy);
}

static bool render(const void *source, struct buffer *content, struct error *error)
{
    size_t lines = 0;

    if (!show_reads_back(source, error)) {
        return false;
    }

    show_render(content, source);
    for (size_t i = 0; i < content->length; i++) {
        lines += content->data[i] == '\n';
    }
    return (content->length <= SHOW_MAX_SIZE && lines <= SHOW_MAX_LINES) ||
           error_set(error, ERROR_FAILED,
                     "the show would be larger than %d MiB or %d lines; delete some scenes or cues",
                     SHOW_MAX_SIZE / 1024 / 1024, SHOW_MAX_LINES);
}

static void on_written(void *subject, void *copy, const struct error *error)
{
    struct show_store *store = subject;

    store->signature = signature_of(state_file_path(store->file));
    if (error == NULL) {
        show_free(&store->saved);
        store->saved = *(struct show *)copy;
        store->saved_version = store->writing_version;
    } else {
        show_free(copy);
        show_free(&store->show);
        store->show = show_copy(&store->saved);
        if (!show_versions_return_to(&store->versions, store->saved_version)) {
            show_versions_clear(&store->versions);
        }
        announce_all(store->engine);
    }
    free(copy);
}

static void tell_failure(struct request *request, const struct error *error)
{
    request_refuse(request, ERROR_FAILED, "%s; nothing was changed", error->message);
}

void show_store_open(struct engine *engine)
{
    struct show_store *store = memory_allocate(1, sizeof *store);
    const struct state_file_owner owner = {
        .subject = store,
        .copy = copy_show,
        .render = render,
        .written = on_written,
        .tell_failure = tell_failure,
        .history = FILE_KEEP_PREVIOUS,
    };

    store->engine = engine;
    store->file = state_file_new(engine, SHOW_FILE, &owner);
    engine->show_store = store;
    engine->stored_labels = &store->show.label_texts;
    load(store);
}

void show_store_close(struct engine *engine)
{
    struct show_store *store = engine->show_store;

    if (store != NULL) {
        state_file_free(store->file);
        show_free(&store->show);
        show_free(&store->saved);
        show_versions_clear(&store->versions);
        free(store);
    }
}

const struct show *show_of(const struct engine *engine)
{
    return &engine->show_store->show;
}

const struct error *show_store_fault(const struct engine *engine)
{
    return engine->show_store->is_faulty ? &engine->show_store->fault : NULL;
}

/* Finds the entry in the file again, since lines move with every save. */
static void blame_entry(const struct show_store *store, const struct stored_value *wrong,
                        struct error *error)
{
    const char *path = state_file_path(store->file);
    struct buffer content = {0};
    struct ini_file file = {0};
    unsigned line = 0;

    if (file_read(path, SHOW_MAX_SIZE, &content, NULL)) {
        ini_file_parse_up_to(&file, path, content.data, content.length, SHOW_MAX_LINES, NULL);
    }
    for (size_t s = file.section_count; s-- > 0;) {
        for (size_t i = file.sections[s].entry_count; i-- > 0;) {
            const struct ini_entry *entry = &file.sections[s].entries[i];

            if (text_equal_ignoring_case(entry->key, wrong->address->text) &&
                text_equal_ignoring_case(entry->value, wrong->value->text)) {
                line = entry->line;
            }
        }
    }

    error_prefix(error, "%s:%u: ", path, line);
    ini_file_free(&file);
    buffer_free(&content);
}

bool show_store_check_values(struct engine *engine, const struct site *site, struct error *error)
{
    struct show_store *store = engine->show_store;
    const struct show *show = &store->show;
    const uint64_t mark = text_pool_new_mark(show_pool(&store->show));
    const struct stored_value *wrong = NULL;

    for (size_t i = 0; !store->is_checked && wrong == NULL && i < show->scene_count; i++) {
        wrong = stored_find_wrong(show->scenes[i].values, site, mark, error);
    }
    for (size_t i = 0; !store->is_checked && wrong == NULL && i < show->submaster_count; i++) {
        wrong = stored_find_wrong(show->submasters[i].values, site, mark, error);
    }
    for (size_t i = 0; !store->is_checked && i < show->list_count; i++) {
        for (size_t c = 0; wrong == NULL && c < show->lists[i].count; c++) {
            wrong = stored_find_wrong(show->lists[i].cues[c].values, site, mark, error);
        }
    }

    store->is_checked = wrong == NULL;
    if (wrong != NULL) {
        blame_entry(store, wrong, error);
    }
    return wrong == NULL;
}

void show_store_refresh(struct engine *engine)
{
    struct show_store *store = engine->show_store;

    if (state_file_is_idle(store->file) &&
        !same_signature(store->signature, signature_of(state_file_path(store->file)))) {
        load(store);
        announce_all(engine);
    }

    if (store->is_faulty) {
        alarms_raise(engine, SHOW_ALARM, "%s", store->fault.message);
    } else {
        alarms_clear(engine, SHOW_ALARM);
    }
}

static void on_configured(struct engine *engine)
{
    name_groups(engine);
    show_store_refresh(engine);
}

const struct listener show_store_listener = {.configured = on_configured};

struct show *show_store_edit(struct request *request)
{
    struct show_store *store = request->engine->show_store;

    show_store_refresh(request->engine);
    if (store->is_faulty) {
        request_refuse(request, ERROR_FAILED, "the show cannot be changed: %s",
                       store->fault.message);
        return NULL;
    }
    return &store->show;
}

static const char *author_of(const struct request *request)
{
    return request->user != NULL ? request->user : request->source;
}

void show_store_save(struct request *request)
{
    struct show_store *store = request->engine->show_store;

    if (store->versions.count == 0) {
        show_versions_add(&store->versions, &store->saved, NULL, NULL);
        store->saved_version = store->versions.last_number;
    }
    show_versions_add(&store->versions, &store->show, request->line, author_of(request));

    patch_install(request->engine, request);
    NOTIFY(show_changed, request->engine);
    state_file_save(store->file, request);
}

void show_store_undo(struct request *request, bool redoes)
{
    struct show_store *store = request->engine->show_store;
    struct show_versions *versions = &store->versions;

    if (show_store_edit(request) == NULL) {
        return;
    }
    if (redoes ? versions->current + 1 >= versions->count : versions->current == 0) {
        request_refuse(request, ERROR_FAILED, "there is no edit of the show to %s",
                       redoes ? "redo" : "undo");
        return;
    }

    const struct show_version *edit = &versions->items[versions->current + (redoes ? 1 : 0)];

    if (!redoes && !text_equal(edit->author, author_of(request)) &&
        !request_confirm(request, "This takes back \"%.200s\", by %s. Go ahead?", edit->line,
                         edit->author)) {
        return;
    }

    const size_t position = redoes ? versions->current + 1 : versions->current - 1;

    if (!channels_confirm(request, &versions->items[position].show.patch.plans)) {
        return;
    }

    request_remark(request, "%s: %.200s", redoes ? "made again" : "taken back", edit->line);
    versions->current = position;
    show_free(&store->show);
    store->show = show_copy(&versions->items[versions->current].show);
    patch_install(request->engine, request);
    announce_all(request->engine);
    state_file_save(store->file, request);
}

void show_store_save_groups(struct request *request)
{
    name_groups(request->engine);
    NOTIFY(names_changed, request->engine);
    show_store_save(request);
}

void show_store_save_labels(struct request *request, const struct label_list *labels)
{
    struct engine *engine = request->engine;
    struct show *show = show_store_edit(request);

    if (show == NULL) {
        return;
    }

    show_put_labels(show, labels);
    for (size_t i = 0; i < labels->count; i++) {
        struct span point;

        if (address_resolve_one(engine->site, labels->items[i].point, &point, NULL)) {
            labels_refresh(engine, point);
        }
    }
    NOTIFY(names_changed, engine);
    show_store_save(request);
}
void show_store_save_bindings(struct request *request, const struct label_list *bindings)
{
    struct show *show = show_store_edit(request);

    if (show != NULL) {
        show_put_bindings(show, bindings);
        NOTIFY(bindings_changed, request->engine, true);
        show_store_save(request);
    }
}
