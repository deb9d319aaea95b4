/* The manual's pages, taken apart: README.md, and the Markdown in docs and in each plugin. */
#ifndef TESTS_MANUAL_PAGES_H
#define TESTS_MANUAL_PAGES_H

#include "base/strings.h"
#include "harness/sandbox.h"

/* What stands between two fences, or one line outside them. */
struct passage {
    const char *page; /* from the root of the source */
    unsigned line;    /* of its first line of text */
    const char *tag;  /* "ini", or "" for a fence that has none; NULL for a line of prose */
    const char *text; /* each line of a block ends in a newline */
};

struct page {
    struct passage *passages;
    size_t count;
};

/* It lasts until the test ends. */
struct page page_read(const char *path);

/* Calls `check` on each passage of the manual with this tag, or on all of them for "*". Then it
 * fails the test with every complaint, or if there was no such passage. */
void pages_check(const char *tag, void (*check)(const struct passage *passage));

/* Notes a fault, so that one run shows them all. */
HARNESS_FORMAT(2) void pages_complain(const struct passage *passage, const char *format, ...);

/* The lines of the text, without their ends. They last until the test ends. */
struct strings pages_lines(const char *text);

#endif
