/* The mixer: the layers that stand between the wanted value of a level and its output, and the
 * flush that mixes points and sends them.
 *
 * While a layer covers a point it is POINT_SHAPED, and clients see its base in `behind`. */
#ifndef ENGINE_OUTPUT_MIXER_H
#define ENGINE_OUTPUT_MIXER_H

#include "engine/core/notices.h"
#include "engine/core/request.h"
#include "engine/output/mix.h"

enum look_kind {
    LOOK_HIGHLIGHT,
    LOOK_CHECK,
    LOOK_REMAINDER, /* it covers every intensity but its points */
};

/* Something that one operator holds up for the moment. */
struct look {
    const struct session *holder;
    enum look_kind kind;
    char *address;
    struct selection points;
    uint8_t level;
};

struct mixer {
    uint8_t master;
    bool blackout;
    struct look *looks;
    size_t look_count;

    bool has_unsaved_levels; /* the base of a shaped point has changed since desk.ini was written */
};

/* What a patched fixture does with a level. */
enum slot_use {
    SLOT_DIMS,   /* it decides how bright the fixture is; or it is not patched */
    SLOT_STEADY, /* masters pass over it */
    SLOT_SNAPS,  /* masters pass over it, and no overlay fades it */
    SLOT_CLOSES, /* the same for a shutter with no dimmer beside it, but a master at 0 closes it */
};

/* What few levels have. */
struct level_settings {
    uint8_t use;      /* enum slot_use */
    uint16_t park;    /* with POINT_PARKED; in the 16 bits of mix.h */
    bool ramped_up;   /* the way that its last ramp went */
    bool is_released; /* its stream was stopped, and it has not been sent since */
    uint8_t released; /* its base until then */
};

extern const struct listener mixer_listener;

struct level_settings *mixer_settings_of(const struct group *group, uint32_t index);
bool mixer_is_released(const struct group *group, uint32_t index);
enum slot_use mixer_slot_use(const struct group *group, uint32_t index);

/* Whether no layer covers any level that can fade, so that each output is its base. */
bool mixer_is_idle(const struct engine *engine);

/* The layers of a level as they stand. */
struct layers mixer_layers_of(const struct engine *engine, const struct group *group,
                              uint32_t index);

/* What would go out for a point if this value were wanted. */
double mixer_preview(const struct engine *engine, const struct group *group, uint32_t index,
                     double value);

/* The output of a level whose base has changed. */
uint8_t mixer_mix(struct engine *engine, struct group *group, uint32_t index);

/* The 16-bit output of an attribute, whatever has changed. See render.h. */
uint16_t mixer_mix_attribute(struct engine *engine, struct group *group, uint32_t index);

/* Mixes an attribute whose layers may have changed, and puts it to be rendered. False when nothing
 * is to be sent. */
bool mixer_remix_attribute(struct engine *engine, struct group *group, uint32_t index);

/* The output of a level whose layers may have changed. False when there is nothing to send. */
bool mixer_remix(struct engine *engine, struct group *group, uint32_t index, uint8_t *output);

enum flush_cause {
    FLUSH_BASE,   /* a guarded command has set their wanted values: all are sent */
    FLUSH_LAYERS, /* a master, park or look has changed: those that differ are sent, if they may be
                   */
};

/* Mixes the points and sends them. The request is held until their devices have answered, and fails
 * for those that a lock or an offline device keeps as they are. */
void mixer_flush(struct request *request, const struct selection *points, enum flush_cause cause);

/* Sends outputs as they are, with no mixing. */
void mixer_send(struct request *request, const struct assignments *outputs, enum flush_cause cause);

/* Sets the master, and flushes every level. */
void mixer_set_master(struct request *request, uint8_t level);

/* Brings the site's summary of masters, parks and looks up to date. */
void mixer_publish(struct engine *engine);

#endif
