/* Checks the sections of a site file against the trial site: the one that the file would make.
 *
 * Sections may use the labels and groups of the show. An edit of the show can take those away, but
 * must never keep the site from starting, so such a fault is then only a warning. */
#ifndef ENGINE_TRIAL_H
#define ENGINE_TRIAL_H

#include "engine/devices/policy.h"
#include "engine/loading.h"

struct trial {
    struct engine *engine;
    enum loading_mode mode;
    const struct site_file *file;
    const struct policy *policy; /* of that file */
    struct site *site;           /* it is given the show's names, if a section needs them */
    struct strings *warnings;
};

/* Fails with the file and line. */
bool trial_check(const struct trial *trial, struct error *error);

#endif
