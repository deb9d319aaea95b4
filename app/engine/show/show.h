/* The show: scenes, cues, named groups, labels and bindings. A zeroed show is empty.
 * Names are matched in any letter case. Adding or removing makes pointers to its kind stale. */
#ifndef ENGINE_SHOW_SHOW_H
#define ENGINE_SHOW_SHOW_H

#include "config/labels.h"
#include "engine/show/patch.h"
#include "engine/show/stored_values.h"

#define SHOW_USUAL_LIST "main"
#define SHOW_LISTS_OVERWRITE "overwrite" /* the value of `lists` under [show] */

enum {
    SHOW_FORMAT = 2,                  /* the newest; see show_format */
    SHOW_MAX_SIZE = 64 * 1024 * 1024, /* bytes in the file */
    SHOW_MAX_LINES = 4000000,
};

/* A scene, or what a submaster holds. */
struct scene {
    char *name;
    struct stored_values *values;
    struct strings effects; /* of a submaster: definitions, as in output/effects.h */
};

struct cue {
    struct cue_summary facts;
    struct stored_values *values;
    struct strings effects; /* all that its list runs while it is the current cue */
};

struct cue_list {
    char *name;
    struct cue *cues; /* in rising order, and never none */
    size_t count;
};

struct show {
    struct text_pool *pool; /* of its stored values; see show_pool */
    struct scene *scenes;
    size_t scene_count;
    struct scene *submasters;
    size_t submaster_count;
    struct cue_list *lists;
    size_t list_count;
    bool lists_overwrite; /* as in release 1.0, a cue's zeros take out what other lists have up */
    struct patch patch;
    struct named_list groups;
    struct label_list labels;
    struct map label_texts;     /* by address; the list owns them */
    struct label_list bindings; /* what each button works, as in language/binding.h */
    struct map binding_texts;
};

void show_free(struct show *show);

/* A copy that another thread may read while the show changes. Free it on the loop's thread. */
struct show show_copy(const struct show *show);

struct text_pool *show_pool(struct show *show);

/* The finders give NULL for what is not there. The `put` functions find it or add it, with
 * no values. */

struct scene *show_find_scene(const struct show *show, const char *name);
struct scene *show_put_scene(struct show *show, const char *name);
void show_remove_scene(struct show *show, struct scene *scene);

struct scene *show_find_submaster(const struct show *show, const char *name);
struct scene *show_put_submaster(struct show *show, const char *name);
void show_remove_submaster(struct show *show, struct scene *submaster);

struct cue_list *show_find_list(const struct show *show, const char *name);
struct cue *show_find_cue(const struct cue_list *list, double number);
struct cue *show_put_cue(struct show *show, const char *list_name, double number);

/* Replaces a cue's values, and takes the new ones over. */
void show_fill_cue(struct cue *cue, struct stored_values *values);

/* Adds or replaces a cue, as a copy of another of the same show. */
struct cue *show_put_cue_copy(struct show *show, const char *list_name, double number,
                              const struct cue *original);

/* The position of the first cue whose number is not below this one, or the count. */
size_t show_cue_position(const struct cue_list *list, double number);

/* The same for the first cue whose number is above this one. */
size_t show_position_after(const struct cue_list *list, double number);

void show_remove_cue(struct show *show, struct cue_list *list, struct cue *cue);

/* These add and replace, and remove those given as "". */
void show_put_labels(struct show *show, const struct label_list *labels);
void show_put_bindings(struct show *show, const struct label_list *bindings);

/* --- The file --- */

/* The oldest format that holds all of this show, which is the one that it is written in. */
int show_format(const struct show *show);

/* Fails with "NAME:LINE: cause" on a damaged or newer file, and then leaves the show empty. */
bool show_parse(struct show *show, const char *name, const struct buffer *content,
                struct error *error);
void show_render(struct buffer *out, const struct show *show);

/* Whether show_parse would give this show again. It may run on any thread. */
bool show_reads_back(const struct show *show, struct error *error);

#endif
