/* Asks for one line of text. */
#ifndef CONSOLE_MODES_TEXT_INPUT_H
#define CONSOLE_MODES_TEXT_INPUT_H

#include <stdbool.h>

struct console;

struct text_input_options {
    const char *lead; /* "Save to" */
    const char *text; /* to start with, or NULL */
    bool in_place;    /* it is typed over the label of the cursor's cell */

    /* Called on Enter, with the subject as it was given or "". */
    const char *subject;
    void (*take)(struct console *console, const char *subject, const char *text);
};

/* Copies the texts. */
void text_input_open(struct console *console, const struct text_input_options *options);

#endif
