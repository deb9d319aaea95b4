/* A search of the fixture library: the show's profiles, the built-in ones, and QLC+'s files. */
#ifndef CONSOLE_MODES_FIXTURE_SEARCH_H
#define CONSOLE_MODES_FIXTURE_SEARCH_H

struct console;

/* The chosen profile goes to the patch form. */
void fixture_search_open(struct console *console);

#endif
