/* A file in the state folder that is written off the loop, so that a slow disk never holds up a
 * fade or a key. Changes that come during one write share the next. */
#ifndef ENGINE_CORE_STATE_FILE_H
#define ENGINE_CORE_STATE_FILE_H

#include "base/file.h"
#include "engine/core/request.h"

/* Only `render` and `subject` are required. */
struct state_file_owner {
    void *subject;

    /* For a large file: copies what is to be saved. `render` is then given the copy in place of the
     * subject, on another thread, and `written` frees it. */
    void *(*copy)(void *subject);

    /* Appends the file's content. False fails the write. */
    bool (*render)(const void *source, struct buffer *content, struct error *error);

    /* The write is over: `error` is NULL when the content is on the disk. */
    void (*written)(void *subject, void *copy, const struct error *error);

    /* Tells a waiting request that its change is not on the disk. */
    void (*tell_failure)(struct request *request, const struct error *error);

    /* With an alarm subject, a write that fails raises "CONTENT would not survive a restart", and
     * is tried again until it succeeds. */
    const char *alarm;
    const char *content;

    enum file_history history;
    bool is_private; /* it may hold passwords, so its group cannot read it */
};

struct state_file *state_file_new(struct engine *engine, const char *name,
                                  const struct state_file_owner *owner);

/* Tries a write that has failed one last time. Call it when the engine starts to stop. */
void state_file_halt(struct state_file *file);

/* Only when it is idle. */
void state_file_free(struct state_file *file);

/* Writes the file. A request, if given, is held until a write that has its change is over. */
void state_file_save(struct state_file *file, struct request *request);

bool state_file_is_idle(const struct state_file *file);
const char *state_file_path(const struct state_file *file);

#endif
