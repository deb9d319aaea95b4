/* The views: the fixed ones, then the site file's pages. */
#ifndef CONSOLE_VIEWS_TABS_H
#define CONSOLE_VIEWS_TABS_H

#include "console/views/view.h"
#include "model/selection.h"

enum tab {
    TAB_OVERVIEW,
    TAB_RELAYS,
    TAB_INPUTS,
    TAB_DMX,
    TAB_BUTTONS,
    TAB_OTHER,
    TAB_CUES,
    TAB_LIVE,
    TAB_AUTOMATION,
    TAB_LOG,
    TAB_WIRE,
    TAB_FIRST_PAGE,
};

struct tabs {
    struct view **views;
    size_t count;
    size_t current;
    struct area body;  /* where views are drawn, also those that have not been yet */
    const char *start; /* the address to start on, until it is found or a key is pressed */
};

void tabs_open(struct console *console);
void tabs_free(struct tabs *tabs);

struct view *tabs_current(const struct console *console);
void tabs_show(struct console *console, size_t position);

/* A view with nothing to show on this site has none, unless it is the current one. */
bool tabs_has_tab(const struct console *console, size_t position);

/* The key that shows a view, or KEYCODE_NONE. */
uint32_t tabs_key(const struct console *console, size_t position);

/* Shows the view that an action names, and returns false for any other action. `code` is the key,
 * which tells the pages apart; KEYCODE_NONE means the first. */
bool tabs_act(struct console *console, enum action action, uint32_t code);

/* Shows the next view that has a tab, or the one before. */
void tabs_step(struct console *console, bool forward);

/* The position of the view with this name, or the count. A page called Live or Automation keeps its
 * name. */
size_t tabs_find(const struct tabs *tabs, const char *name);

/* Makes the pages those of the site. The open one stays open, or gives way to Overview. */
void tabs_follow_pages(struct console *console);

/* Puts the cursor on a point, in the current view if that has it. */
void tabs_go_to(struct console *console, struct group *group, uint32_t index);

/* Goes to the first point that an address names, if it can be found. */
bool tabs_go_to_address(struct console *console, const char *address, struct error *error);

/* Goes to the start point, once its device has said what it has. */
void tabs_seek_start(struct console *console);

#endif
