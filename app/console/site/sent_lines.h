/* The lines that this console has sent, from sending until their end has been shown. */
#ifndef CONSOLE_SITE_SENT_LINES_H
#define CONSOLE_SITE_SENT_LINES_H

#include "base/buffer.h"
#include "console/widgets/table.h"

#include <jansson.h>

struct console;

struct errand {
    struct errand *next; /* the next older */
    int64_t id;
    char *line;
    char *title; /* the line as typed, before files were read into it */
    bool typed;  /* its success is worth a word, unlike a key's */

    struct table rows;
    size_t result_count;
    struct buffer data; /* the bytes of its results */
    char *data_name;    /* which result that is, or NULL */
    char *output;       /* the file of --output, or NULL */
    uint32_t done;
    uint32_t total; /* 0 until it reports progress */

    bool cancelled;
    bool ended;
    bool failed;
    bool asks;
    char *message;

    bool shown;     /* a report has it open */
    bool backstage; /* the operator has closed its report while it ran */
};

/* A zeroed list is empty. */
struct errands {
    struct errand *newest;
    size_t count;
    int64_t last_keypad; /* the id of the latest keypad line */
};

void errands_free(struct errands *errands);

/* Sends a key's line. Only a failure or a remark is shown. */
__attribute__((format(printf, 2, 3))) void errands_press(struct console *console,
                                                         const char *format, ...);

/* The same for "VERB POINTS [VALUE]". The commonest keys find the caches cold, where printf would
 * add a quarter to the time from reading a key to sending its line. */
void errands_order(struct console *console, const char *verb, const char *points,
                   const char *value);

/* Sends `release`. It alone never expires, and goes to a silent engine too: levels would otherwise
 * stay held with nothing on the screen to say so. */
void errands_end_looks(struct console *console);

/* Sends a typed line, which may name files by @FILE and --output FILE. */
void errands_run(struct console *console, const char *line);

/* Sends a line again, with its question answered. */
void errands_confirm(struct console *console, struct errand *errand);

void errands_cancel(struct console *console, struct errand *errand);

/* The newest that has not ended and, if `slow_only`, has reported something. NULL for none. */
struct errand *errands_running(const struct errands *errands, bool slow_only);

/* A report or question is done with it. One that still runs goes on unseen. */
void errands_release(struct console *console, struct errand *errand);

/* Opens the next report or question that is waiting, unless the keyboard is in other use. */
void errands_present(struct console *console);

/* Writes the errand's data to a file, and says how that went. */
void errands_save(struct console *console, const struct errand *errand, const char *path);

/* The engine has gone, so whatever runs ends with its outcome unknown. */
void errands_abandon(struct console *console);

void errands_on_row(struct console *console, const json_t *message);
void errands_on_progress(struct console *console, const json_t *message);
void errands_on_done(struct console *console, const json_t *message);

#endif
