/* Runs a capture through a plugin, with no device, and notes where the two part. */
#ifndef AUTHOR_REPLAY_REPLAY_H
#define AUTHOR_REPLAY_REPLAY_H

#include "author/replay/link.h"
#include "author/replay/match.h"

enum {
    REPLAY_MAX_DIFFERENCES = 20 /* that are kept; all are counted */
};

struct replay_difference {
    unsigned line;
    unsigned gap_line; /* of the latest gap before it, which may be the cause; 0 for none */
    char *text;
};

/* Start it zeroed. */
struct replay {
    struct replay_link link; /* its device holds the resulting points */
    size_t matched;          /* frames that the plugin sent as the capture has them */
    size_t difference_count;
    struct replay_difference differences[REPLAY_MAX_DIFFERENCES];

    /* The rest is private. */
    const struct capture *capture;
    struct last_call *last_call;
    struct frame_counter counter;
    bool *is_played; /* for each event */
    unsigned gap_line;
    bool is_connected; /* as the capture has it */
    uint32_t sender;
    struct buffer captured_request; /* the latest, and what the plugin sent for it */
    struct buffer sent_request;
};

/* Fails when the plugin does not take the capture's settings. Free the replay either way. */
bool replay_run(struct replay *replay, const struct plugin *plugin, const struct capture *capture,
                struct last_call *last_call, struct error *error);
void replay_free(struct replay *replay);

#endif
