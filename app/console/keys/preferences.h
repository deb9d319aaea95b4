/* The user's boardop/console.ini. */
#ifndef CONSOLE_KEYS_PREFERENCES_H
#define CONSOLE_KEYS_PREFERENCES_H

#include "console/keys/keymap.h"

struct preferences {
    char theme[1024];
    unsigned theme_line; /* 0 unless the file names one */
    bool mouse;
    uint32_t repeat_gap_ms;
    struct keymap keymap;
};

/* A missing file gives the defaults. An invalid file also gives the defaults, and returns false. */
bool preferences_read(struct preferences *preferences, const char *path, struct error *error);

#endif
