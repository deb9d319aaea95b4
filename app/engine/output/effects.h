/* Effects: overlays whose values follow a pattern in time. They send frames, and log nothing.
 *
 * One is defined by a line such as "sparkle chase 2 stage.dmx.1-8": its name, pattern, period in
 * seconds and address. Cues, submasters and desk.ini store that line. */
#ifndef ENGINE_OUTPUT_EFFECTS_H
#define ENGINE_OUTPUT_EFFECTS_H

#include "engine/output/overlays.h"
#include "engine/output/rainbow.h"

struct effect_plan {
    char name[TEXT_MAX_NAME + 1];
    enum pattern pattern;
    double period;
    const char *address; /* within the definition */
};

struct effect {
    struct overlay overlay;
    struct rainbow rainbow;
    struct list_link in_engine;
    char *definition;
    struct effect_plan plan;
    char *list; /* the cue list that runs it, or NULL */
    uint64_t start_us;
};

extern const struct listener effects_listener;

bool effect_parse(const char *definition, struct effect_plan *plan, struct error *error);

/* One that belongs to the caller, who moves its overlay. NULL for a definition that does not parse.
 * `level` and `request` are as for overlay_add and overlay_remove. */
struct effect *effect_new(struct engine *engine, const char *definition, uint8_t level);
void effect_free(struct effect *effect, struct request *request);

/* --- Those that run by name --- */

/* NULL unless it runs. */
struct effect *effects_find(const struct engine *engine, const char *name);

/* It takes the place of another of its name, and goes on undisturbed if it is that one. */
void effects_start(struct request *request, const char *definition, const char *list,
                   double seconds);

/* Makes these the effects of a cue list: the others that it runs are faded out. */
void effects_follow_cue(struct request *request, const char *list,
                        const struct strings *definitions, double up, double down);

/* Adds the definitions of those that run on any of these points, or on any at all when there are
 * none. With a `list`, those of other lists are left out, and the rest become its own. */
void effects_capture(struct engine *engine, const struct selection *points, const char *list,
                     struct strings *definitions);

#endif
