/* Stamps: when each part of the site last changed, so that a client is sent only what it lacks.
 *
 * Stamping costs the same however many clients there are. clients/feed.h does the sending, and
 * devices/device_stamps.h stamps devices and points. */
#ifndef ENGINE_CORE_STAMPS_H
#define ENGINE_CORE_STAMPS_H

#include "engine/core/engine.h"

enum stamped_part {
    STAMP_PLUGINS,
    STAMP_DEVICES,
    STAMP_SITE, /* its name, operators, named groups, pages and alarms */
    STAMP_DESK,
    STAMP_PART_COUNT,
};

struct stamps {
    uint64_t now;    /* what a change is stamped with; it moves on whenever a client is served */
    uint64_t latest; /* the stamp of the last change */
    uint64_t parts[STAMP_PART_COUNT];
};

/* The stamp for a change that is being made. */
static inline uint64_t stamps_take(struct engine *engine)
{
    engine->stamps->latest = engine->stamps->now;
    return engine->stamps->now;
}

static inline void stamp_part(struct engine *engine, enum stamped_part part)
{
    engine->stamps->parts[part] = stamps_take(engine);
}

#endif
