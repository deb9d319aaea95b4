/* What the lighting desk is doing, as far as operators need to see it. */
#ifndef MODEL_DESK_H
#define MODEL_DESK_H

#include "base/strings.h"

#include <stdint.h>

struct cue_summary {
    double number;
    char *label; /* may be NULL */
    double up;   /* all in seconds */
    double down;
    double delay;
    double follow; /* from the end of the fade to the next cue; negative for none */
    double link;   /* the cue of its list that comes next, in place of the following one; or 0 */
    uint32_t loop; /* how often the linked cues play in all; 0 for no end */
    size_t point_count;
};

struct cue_list_summary {
    char *name;
    struct cue_summary *cues; /* in rising order */
    size_t cue_count;

    int current; /* the position of the cue last started, or -1 */
    bool jumps;  /* `go` would start the cue at `next`, and not the one after `current` */
    size_t next;
    int64_t started_ms;  /* wall time at which it started, moved on by every pause */
    int64_t duration_ms; /* its delay and fade */
    int64_t follow_ms;   /* from its start until the next cue follows on; 0 when none is going to */
    int64_t paused_ms;   /* wall time at which it was paused, or 0 */
    bool interrupted;    /* the engine died during its fade, so its levels were not reached */
};

enum overlay_kind {
    OVERLAY_SUBMASTER,
    OVERLAY_EFFECT,
    OVERLAY_MERGE,
};

#define OVERLAY_KIND_NAMES "submaster|effect|merge"

/* A submaster, a running effect, or the merge of another desk. */
struct overlay_summary {
    enum overlay_kind kind;
    char *name;
    uint8_t level; /* where it is, or is fading to; a merge's is 0 while its desk is away */
};

struct rule_summary {
    char *name;
    bool enabled;
};

/* A zeroed summary has master 0: start one with desk_summary_clear. */
struct desk_summary {
    uint8_t master;
    bool blackout;
    size_t parked;     /* points */
    size_t overridden; /* points */
    size_t looks;      /* highlights, channel checks and remainder dims in force */

    uint32_t show_edition; /* changes with each edit of the show */
    struct strings scenes;
    struct strings palettes;
    struct strings profiles; /* those of the show, and those that are built in */
    struct cue_list_summary *cue_lists;
    size_t cue_list_count;
    struct rule_summary *rules;
    size_t rule_count;
    struct overlay_summary *overlays;
    size_t overlay_count;
};

/* Frees what it holds, and leaves a desk at rest. */
void desk_summary_clear(struct desk_summary *desk);

/* These empty one part: the names and cue lists of the show, the rules, or the overlays. */
void desk_summary_clear_show(struct desk_summary *desk);
void desk_summary_clear_rules(struct desk_summary *desk);
void desk_summary_clear_overlays(struct desk_summary *desk);

/* How far the list's current cue has come, from 0 to 1. */
double desk_cue_progress(const struct cue_list_summary *list, int64_t now_ms);

/* The time until the list's next cue follows on, or -1 when none is going to. */
int64_t desk_follow_left_ms(const struct cue_list_summary *list, int64_t now_ms);

#endif
