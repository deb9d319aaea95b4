/* The manual's recipes, so that a test runs what a reader would copy. */
#ifndef TESTS_HARNESS_RECIPE_H
#define TESTS_HARNESS_RECIPE_H

/* The first block with this tag after a heading of docs/PAGE.md. It lasts until the test ends. */
const char *recipe(const char *page, const char *heading, const char *tag);

/* The text with one part of it, which must be there, replaced. */
const char *recipe_with(const char *text, const char *part, const char *replacement);

#endif
