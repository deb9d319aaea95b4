/* A form whose answers go to a function. */
#ifndef CONSOLE_MODES_FORM_BOX_H
#define CONSOLE_MODES_FORM_BOX_H

#include "console/widgets/form.h"

struct console;

struct form_box_options {
    const char *title;
    const char *about; /* may be NULL */
    const char *verb;  /* what Enter does */
    bop_fields fields;

    /* Called once every field is valid. To keep the form open, call form_refuse and return false.
     */
    const char *subject;
    bool (*take)(struct console *console, const char *subject, struct form *form);
};

/* Copies the texts and fields. Returns the form, for the caller to propose values. */
struct form *form_box_open(struct console *console, const struct form_box_options *options);

#endif
