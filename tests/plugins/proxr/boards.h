/* What the ProXR tests share: devices on the fake host, and conversations with them. */
#ifndef TESTS_PLUGINS_PROXR_BOARDS_H
#define TESTS_PLUGINS_PROXR_BOARDS_H

#include "plugins/rig/rig.h"

#define DO(fake, points, line)                                                                     \
    CHECK_TEXT(rig_outcome(fake, bop_fake_do(fake, points, line)), "confirmed")
#define SET(fake, points, value)                                                                   \
    CHECK_TEXT(rig_outcome(fake, bop_fake_set(fake, points, value)), "confirmed")
#define CHECK_TRUTH(fake, point, value) CHECK_NUMBER(bop_fake_inspect(fake, point), value)

/* Plays the board's side of a script, such as "FE 21 > 55; FE 24 > 01". Each request must be the
 * plugin's next, and one with no ">" goes unanswered. */
#define CONVERSE(fake, script) board_converse(__FILE__, __LINE__, fake, script)

void board_converse(const char *file, int line, bop_fake *fake, const char *script);

/* Answers a first poll up to its reading of relays: run mode, automatic refresh, free timers. */
void board_survey_raw(bop_fake *fake);
void board_survey_api(bop_fake *fake);

/* Online with 16 relays, all off, in raw framing. */
bop_fake *board_raw(void);

/* The same, for a plugin that wraps ours. */
bop_fake *board_raw_of(const bop_plugin *plugin);

/* Leaves the latest request unanswered until the plugin's next, which must be this one. */
void board_ignore_until(bop_fake *fake, const char *request);

/* Online with this many relays, all off, in API framing. */
bop_fake *board_api(unsigned relays);

#endif
