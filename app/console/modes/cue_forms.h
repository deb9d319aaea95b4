/* The forms that edit a cue. `cue` is its full name, such as "main/2.5". */
#ifndef CONSOLE_MODES_CUE_FORMS_H
#define CONSOLE_MODES_CUE_FORMS_H

struct console;

/* Its label, times, follow-on, link and loop. */
void cue_forms_open_times(struct console *console, const char *cue);

/* A value in it, with no change to the stage. */
void cue_forms_open_blind(struct console *console, const char *cue);

#endif
