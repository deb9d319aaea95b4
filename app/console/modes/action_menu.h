/* The action menu of some points or of a device, and the form of each action. Both come from what
 * the plugin declares. */
#ifndef CONSOLE_MODES_ACTION_MENU_H
#define CONSOLE_MODES_ACTION_MENU_H

struct console;

void action_menu_open_for_points(struct console *console, const char *address);
void action_menu_open_for_device(struct console *console, const char *name);

/* Takes "TARGET ACTION". Opens the action's form, or runs it if it has no arguments. */
void action_menu_start(struct console *console, const char *call);

#endif
