#include "engine/show/show_store.h"

#include "base/memory.h"
#include "base/text.h"
#include "engine/automation/automation.h"
#include "engine/clients/feed.h"
#include "engine/core/alarms.h"
#include "engine/core/state_file.h"
#include "engine/devices/labels.h"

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
    struct desk *desk;
    char *path;
    struct state_file *store;
    struct named_list site_groups;

    struct show show;
    struct buffer saved; /* the file as last read or written; empty for none */
    struct signature signature;
    bool faulty;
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
static void load(struct show_store *show_store)
{
    struct buffer content = {0};
    struct show show = {0};

    show_store->signature = signature_of(show_store->path);
    show_store->faulty =
        show_store->signature.inode != 0 &&
        !(file_read(show_store->path, CONFIG_MAX_FILE, &content, &show_store->fault) &&
          show_parse(&show, show_store->path, &content, &show_store->fault));

    if (show_store->faulty) {
        error_append(&show_store->fault, "; mend it, or move it away and use %s.previous",
                     SHOW_FILE);
        buffer_free(&content);
        return;
    }

    show_free(&show_store->show);
    buffer_free(&show_store->saved);
    show_store->show = show;
    show_store->saved = content;
}

static void name_groups(const struct show_store *show_store)
{
    struct engine *engine = show_store->desk->engine;

    named_list_free(&engine->site->groups);
    named_list_put_all(&engine->site->groups, &show_store->show.groups);
    named_list_put_all(&engine->site->groups, &show_store->site_groups);
    feed_touch(engine, FEED_SITE);
}

/* Tells everyone who depends on the show, but for its labels. */
static void announce(const struct show_store *show_store)
{
    name_groups(show_store);
    rules_resolve(show_store->desk->rulebook);
    desk_publish(show_store->desk);
}

static bool any_group(const struct group *group)
{
    return group->count > 0;
}

static void announce_with_labels(const struct show_store *show_store)
{
    struct selection all = {0};

    desk_select_groups(show_store->desk, any_group, &all);
    for (size_t i = 0; i < all.span_count; i++) {
        labels_refresh(show_store->desk->engine, all.spans[i]);
    }

    selection_free(&all);
    announce(show_store);
}

static bool render(void *subject, struct buffer *content, struct error *error)
{
    const struct show_store *show_store = subject;

    show_render(content, &show_store->show);
    return content->length <= CONFIG_MAX_FILE ||
           error_set(error, ERROR_FAILED,
                     "the show would be larger than %d MiB; delete some scenes or cues",
                     CONFIG_MAX_FILE / 1024 / 1024);
}

static void on_written(void *subject, const struct buffer *content, const struct error *error)
{
    struct show_store *show_store = subject;

    show_store->signature = signature_of(show_store->path);
    if (error == NULL) {
        buffer_truncate(&show_store->saved, 0);
        buffer_append(&show_store->saved, content->data, content->length);
        return;
    }

    show_free(&show_store->show);
    if (show_store->saved.length > 0) {
        show_parse(&show_store->show, SHOW_FILE, &show_store->saved, NULL);
    }
    announce_with_labels(show_store);
}

static void disappoint(struct request *request, const struct error *error)
{
    request_refuse(request, ERROR_FAILED, "%s; nothing was changed", error->message);
}

struct show_store *show_store_new(struct desk *desk)
{
    struct show_store *show_store = memory_allocate(1, sizeof *show_store);
    const struct state_file_owner owner = {
        .render = render,
        .written = on_written,
        .disappoint = disappoint,
        .history = FILE_KEEP_PREVIOUS,
        .subject = show_store,
    };

    show_store->desk = desk;
    show_store->path = desk_path(desk, SHOW_FILE);
    show_store->store = state_file_new(desk->engine->loop, show_store->path, &owner);
    load(show_store);
    return show_store;
}

void show_store_free(struct show_store *show_store)
{
    state_file_free(show_store->store);
    named_list_free(&show_store->site_groups);
    show_free(&show_store->show);
    buffer_free(&show_store->saved);
    free(show_store->path);
    free(show_store);
}

const struct show *show_store_show(const struct show_store *show_store)
{
    return &show_store->show;
}

const struct error *show_store_fault(const struct show_store *show_store)
{
    return show_store->faulty ? &show_store->fault : NULL;
}

void show_store_refresh(struct show_store *show_store)
{
    struct engine *engine = show_store->desk->engine;

    if (state_file_is_idle(show_store->store) &&
        !same_signature(show_store->signature, signature_of(show_store->path))) {
        load(show_store);
        announce_with_labels(show_store);
    }

    if (show_store->faulty) {
        alarms_raise(engine, SHOW_ALARM, "%s", show_store->fault.message);
    } else {
        alarms_clear(engine, SHOW_ALARM);
    }
}

struct show *show_store_edit(struct show_store *show_store, struct request *request)
{
    show_store_refresh(show_store);
    if (show_store->faulty) {
        request_refuse(request, ERROR_FAILED, "the show cannot be changed: %s",
                       show_store->fault.message);
        return NULL;
    }
    return &show_store->show;
}

void show_store_save(struct show_store *show_store, struct request *request)
{
    announce(show_store);
    state_file_save(show_store->store, request);
}

void show_store_store_labels(struct show_store *show_store, struct request *request,
                             const struct label_list *labels)
{
    struct engine *engine = show_store->desk->engine;
    struct show *show = show_store_edit(show_store, request);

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
    show_store_save(show_store, request);
}

void show_store_set_site_groups(struct show_store *show_store, const struct site_sets *groups)
{
    named_list_free(&show_store->site_groups);
    for (size_t i = 0; i < groups->count; i++) {
        const struct site_set *group = &groups->items[i];

        named_list_put(&show_store->site_groups, group->heading.name, group->points.text);
    }
    name_groups(show_store);
}

bool show_store_is_site_group(const struct show_store *show_store, const char *name)
{
    return named_list_find(&show_store->site_groups, name) != NULL;
}
