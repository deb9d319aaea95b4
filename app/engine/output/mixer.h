/* The mixer: what stands between the level that was asked for and the level that goes out.
 *
 * A park wins over everything. Otherwise an intensity is replaced by any look, then scaled by the
 * master, then cut by the blackout. While any of that covers a point it is POINT_SHAPED, and keeps
 * the level that was asked for in `behind`. */
#ifndef ENGINE_OUTPUT_MIXER_H
#define ENGINE_OUTPUT_MIXER_H

#include "engine/desk/parts.h"

enum look_kind {
    LOOK_HIGHLIGHT,
    LOOK_CHECK,
    LOOK_REMAINDER, /* it covers every intensity but its points */
};

/* Something that one operator holds up for the moment. */
struct look {
    const struct connection *holder;
    enum look_kind kind;
    char *address;
    struct selection points;
    uint8_t level;
};

struct mixer {
    struct desk *desk;
    uint8_t master;
    bool blackout;
    struct look *looks;
    size_t look_count;
};

struct mixer *mixer_new(struct desk *desk);
void mixer_free(struct mixer *mixer);

bool mixer_is_level_output(const struct group *group);

/* Adds every level output of the site. */
void mixer_select_all(const struct mixer *mixer, struct selection *points);

/* What goes out for a point when this level is asked for. */
uint8_t mixer_output(const struct mixer *mixer, const struct group *group, uint32_t index,
                     uint8_t level);

/* Notes that this level is now asked for, and returns what should go out. */
uint8_t mixer_ask(const struct mixer *mixer, struct group *group, uint32_t index, uint8_t level);

/* After a master, park or look has changed: sends what should now go out for these points, and
 * fails the request for those that it may not touch. With no request it is a step of a fade. */
void mixer_refresh(struct mixer *mixer, struct request *request, const struct selection *points);

/* Sets the master, and refreshes every level. */
void mixer_set_master(struct mixer *mixer, struct request *request, uint8_t level);

/* Asks the request to confirm when any of the points needs that. False when it has not. */
bool mixer_confirm(struct request *request, const struct selection *points);

/* Values have come from a device. Points whose shaping is over, or overruled there, lose it. */
void mixer_hear(struct mixer *mixer, struct span span, bool is_news);

#endif
