/* What the fault tests are run on: each plugin, on each kind of link and in each framing. */
#ifndef TESTS_FAULTS_SUBJECTS_H
#define TESTS_FAULTS_SUBJECTS_H

#include <stddef.h>
#include <stdint.h>

enum trait {
    TRAIT_TCP = 1 << 0,
    TRAIT_SERIAL = 1 << 1,
    TRAIT_UDP = 1 << 2,
    TRAIT_ANSWERS = 1 << 3,  /* the protocol has a query */
    TRAIT_INPUT = 1 << 4,    /* it has an input that can fire a rule, */
    TRAIT_REPORTS = 1 << 5,  /* and tells of it unasked */
    TRAIT_SHARES = 1 << 6,   /* others of its kind are on its line, */
    TRAIT_SELECTED = 1 << 7, /* and no frame but a selection says who is meant */
    TRAIT_ROUTED = 1 << 8,   /* or a Modbus TCP gateway passes each request to one of them */
    TRAIT_HANGS_UP = 1 << 9, /* it may close its connection, and stay online */
    TRAIT_BUSY = 1 << 10,    /* it sometimes answers "busy", and is asked again after 0.1 s */
};

/* The first points of a group, or of one of its rows. */
struct range {
    const char *group;
    uint32_t row;
    uint32_t count;
};

enum {
    SUBJECT_MAX_OUTPUTS = 2,
    SUBJECT_SHARERS = 3, /* devices on a line that is shared */
};

struct subject {
    const char *name;
    const char *plugin;
    uint32_t traits;

    /* Each is KEY=VALUE words. */
    const char *settings;
    const char *simulator_settings;
    const char *address_key; /* the setting of both that tells it from others on its line */

    struct range outputs[SUBJECT_MAX_OUTPUTS];
    struct range input; /* only its last point is used */

    /* An action that must never be sent twice, and that leaves `outputs` alone. */
    struct {
        struct range points; /* only its last is used; none for an action on the device */
        const char *words;
        const char *frame; /* as the simulator lists it */
    } unrepeatable;
};

/* The next subject that has all of these traits, starting from NULL. FAULTS_SUBJECT in the
 * environment leaves out those whose names do not start with it. */
const struct subject *subjects_next(const struct subject *previous, uint32_t traits);

#endif
