/* The parts of the desk, and the few services that they share. Private to this folder. */
#ifndef ENGINE_DESK_PARTS_H
#define ENGINE_DESK_PARTS_H

#include "engine/desk/desk.h"

struct desk {
    struct engine *engine;
    bool halted;

    struct show_store *show_store; /* the show */
    struct mixer *mixer;           /* masters, parks and looks */
    struct fader *fader;           /* fades under way */
    struct playback *playback;     /* where each cue list stands */
    struct rulebook *rulebook;     /* rules and follows */
    struct resume *resume;         /* what of these outlives the engine */
};

/* Runs one verb. */
typedef void desk_verb(struct desk *desk, struct request *request, const struct command *command);

/* Brings the site's summary of the desk up to date, and tells clients. */
void desk_publish(struct desk *desk);

/* A request of the desk's own, on behalf of a user or of none. The caller releases it. What is not
 * audited is still logged when it fails. */
struct request *desk_request(struct desk *desk, const char *user, const char *source,
                             const char *line);

/* The seconds of --fade, or `otherwise`. */
double desk_fade_time(const struct command *command, double otherwise);

/* The path of a file in the state folder, which the caller frees. */
char *desk_path(const struct desk *desk, const char *name);

/* Adds every group of the site that `wanted` accepts. */
void desk_select_groups(const struct desk *desk, bool (*wanted)(const struct group *group),
                        struct selection *points);

#endif
