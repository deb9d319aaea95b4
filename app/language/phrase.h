/* Labels and scenes of several words, typed without quotes. Private to this folder. */
#ifndef LANGUAGE_PHRASE_H
#define LANGUAGE_PHRASE_H

#include "language/command.h"

/* Joins the leading words into one if they spell a label or scene of the site. It applies to verbs
 * whose first parameter is a point or scene and is followed by more, and to the points of
 * `cue set`. With no site, any words may be joined. False when nothing was joined. */
bool phrase_join(const struct site *site, enum verb_id verb, struct strings *words);

#endif
