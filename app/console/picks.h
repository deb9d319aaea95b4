/* The operator's marks, keypad selection and looks. They are stored as addresses, so they survive a
 * reload. */
#ifndef CONSOLE_PICKS_H
#define CONSOLE_PICKS_H

#include "console/keys/keymap.h"
#include "model/selection.h"
#include "model/site.h"

struct console;

struct saved_selection {
    char *address; /* NULL for none */
    struct selection selection;
};

/* A look is a highlight, channel check or remainder dim. It holds levels until this console ends
 * it, and moves with the cursor. */
enum look_kind {
    LOOK_HIGHLIGHT,
    LOOK_CHANNEL_CHECK,
    LOOK_REMAINDER_DIM,
    LOOK_COUNT,
};

struct picks {
    struct saved_selection marks;
    struct saved_selection keypad; /* what the last keypad line selected */
    struct selection preview;      /* of the line being typed; good for one frame */
    char *looks[LOOK_COUNT];       /* the address that each was last sent for, or NULL when off */
};

void picks_free(struct picks *picks);

/* Stores the address, or NULL for none, and resolves it. */
void picks_save(struct saved_selection *kept, const struct site *site, const char *address);

/* Stores these points and their address. It takes the selection over. */
void picks_keep(struct saved_selection *kept, struct selection *points);

/* These resolve the addresses again. Call after devices or groups have changed. */
void picks_resolve_saved(struct saved_selection *kept, const struct site *site);
void picks_resolve(struct picks *picks, const struct site *site);

/* Unmarks the points if all are marked, and otherwise marks them. */
void picks_toggle_marks(struct picks *picks, const struct selection *points);

void picks_toggle_look(struct console *console, enum look_kind look);

/* Moves the looks to where the cursor is now. */
void picks_move_looks(struct console *console);

bool picks_has_looks(const struct picks *picks);

/* Forgets the looks, which the engine has ended or is about to. True when there was any. */
bool picks_forget_looks(struct picks *picks);

/* "highlight" and so on. */
const char *picks_look_name(enum look_kind look);

#endif
