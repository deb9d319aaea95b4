/* Lends the terminal to `boardop edit`. */
#ifndef CONSOLE_SITE_SITE_EDITOR_H
#define CONSOLE_SITE_SITE_EDITOR_H

struct console;

/* Opens the engine's site file at this line, or for 0 at its start, and returns when that is over.
 */
void site_editor_run(struct console *console, unsigned line);

#endif
