/* Finds the sections of a site file that would fight over a point. Private to this folder. */
#ifndef ENGINE_AUTOMATION_FIGHTS_H
#define ENGINE_AUTOMATION_FIGHTS_H

#include "engine/automation/kind.h"

/* How a section changes a point. */
enum claim_kind {
    CLAIM_SETS,  /* at some moment, like a rule */
    CLAIM_PLANS, /* at times of its own, like a schedule; two such fight */
    CLAIM_HOLDS, /* all the time, like a follow; it fights with any other */
};

/* For a kind's `read`, once it has named the automation: this line changes these points. */
void fights_claim(struct section_reader *reader, const struct automation *claimant,
                  enum claim_kind kind, const struct selection *points, unsigned line);

/* Gathers claims for as long as it is a reading's `fights`, and adds a warning for each pair of
 * sections that fight. */
struct fights *fights_new(struct strings *warnings);
void fights_free(struct fights *fights);

#endif
