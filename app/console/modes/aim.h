/* Aims moving heads with the arrow keys. Each key moves them at once. */
#ifndef CONSOLE_MODES_AIM_H
#define CONSOLE_MODES_AIM_H

#include "model/selection.h"

struct console;

/* `intensities` are those of the channels, and `channels` names them as on the keypad. */
void aim_open(struct console *console, const char *channels, const struct selection *intensities);

#endif
