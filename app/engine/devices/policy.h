/* The policy: what a site file says about points, sorted by device so that it can be applied to
 * each one whenever that declares its groups. */
#ifndef ENGINE_DEVICES_POLICY_H
#define ENGINE_DEVICES_POLICY_H

#include "config/site_file.h"
#include "engine/core/engine.h"
#include "model/selection.h"

enum mention_kind {
    MENTION_LABEL,
    MENTION_POINTS,
    MENTION_INTERLOCK,
    MENTION_SET, /* a named group or a page */
};

/* One place where the file names points of a device. */
struct mention {
    enum mention_kind kind;
    size_t position; /* among the file's sections of that kind */
    unsigned line;
    char *term;
};

struct mentions {
    struct mention *items; /* those of each kind in the order of the file */
    size_t count;
};

struct policy {
    struct site_file *file;
    struct map labels;         /* by address; the text is the file's */
    struct strings interlocks; /* the plain address of each of the file's */
    struct named_list pages;

    struct mentions *mentions; /* one for each of the file's devices, and one for its variables */
    struct map mentions_by_device;
};

/* Checks the file's addresses against `trial`, a site with its devices that is given its labels and
 * groups. The policy takes the file over; on failure it returns NULL, and the caller keeps it. */
struct policy *policy_new(struct site_file *file, struct site *trial, struct error *error);

/* Accepts NULL. */
void policy_free(struct policy *policy);

/* NULL when the file gives the point none. */
const char *policy_label(const struct policy *policy, const char *address);

const struct mentions *policy_mentions(const struct policy *policy, const struct device *device);

/* Gives the device's points their labels, locks, flags and scalings, and tells clients. */
void policy_apply(struct engine *engine, struct device *device);

/* Undoes policy_apply. Call it before the device's groups, or the policy, change. */
void policy_withdraw(struct device *device);

/* Warns of each place in the file that names a point which the device turns out not to have. */
void policy_verify_device(struct engine *engine, const struct device *device);

#endif
