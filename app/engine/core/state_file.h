/* A file that is written off the loop, so that a slow disk never holds up a fade or a key.
 * Changes that come during one write share the next. */
#ifndef ENGINE_CORE_STATE_FILE_H
#define ENGINE_CORE_STATE_FILE_H

#include "base/file.h"
#include "engine/core/request.h"

struct state_file_owner {
    /* Appends the file as it should be now. False fails the write. */
    bool (*render)(void *subject, struct buffer *content, struct error *error);

    /* The write is over: `error` is NULL when `content` is on the disk. */
    void (*written)(void *subject, const struct buffer *content, const struct error *error);

    /* Tells a waiting request that its change is not on the disk. */
    void (*disappoint)(struct request *request, const struct error *error);

    enum file_history history;
    bool retries; /* a write that failed is tried again until it succeeds */
    void *subject;
};

struct state_file;

struct state_file *state_file_new(uv_loop_t *loop, const char *path,
                                  const struct state_file_owner *owner);

/* Tries a write that has failed one last time. Call it when the engine starts to stop. */
void state_file_halt(struct state_file *file);

/* Only when it is idle. */
void state_file_free(struct state_file *file);

/* Writes the file. A request, if given, is held until a write that has its change is over. */
void state_file_save(struct state_file *file, struct request *request);

bool state_file_is_idle(const struct state_file *file);

#endif
