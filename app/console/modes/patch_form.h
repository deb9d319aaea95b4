/* The form that patches fixtures of one profile, and shows the free addresses. */
#ifndef CONSOLE_MODES_PATCH_FORM_H
#define CONSOLE_MODES_PATCH_FORM_H

struct console;

void patch_form_open(struct console *console, const char *profile);

#endif
