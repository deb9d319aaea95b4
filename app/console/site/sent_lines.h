/* The lines that this console has sent, from sending until their end has been shown. */
#ifndef CONSOLE_SITE_SENT_LINES_H
#define CONSOLE_SITE_SENT_LINES_H

#include "base/buffer.h"
#include "console/widgets/table.h"

#include <jansson.h>

struct console;
struct sent_line;

/* Called when requests have succeeded, with the data of their rows in `answer`. */
typedef void requests_callback(struct console *console, struct sent_line *sent_line);

struct sent_line {
    struct sent_line *next; /* the next older */
    int64_t id;
    char *line;
    char *title; /* the line as typed, before files were read into it */
    bool typed;  /* typed at the prompt, so success is reported too */

    struct table rows;
    size_t result_count;
    struct buffer data; /* the bytes of its results */
    char *data_name;    /* which result that is, or NULL */
    char *output;       /* the file of --output, or NULL */
    uint32_t done;
    uint32_t total; /* 0 until it reports progress */

    /* Of a line that is no part of the grammar. */
    json_t *requests;
    requests_callback *then;
    char *subject;
    json_t *answer;

    bool cancelled;
    bool ended;
    bool failed;
    bool asks;
    char *message;

    bool shown;         /* a report has it open */
    bool in_background; /* the operator has closed its report while it ran */
};

/* A zeroed list is empty. */
struct sent_lines {
    struct sent_line *newest;
    size_t count;
    int64_t last_keypad; /* the id of the latest keypad line */
};

void sent_lines_free(struct sent_lines *sent_lines);

/* Sends a key's line. Only a failure or a remark is shown. */
__attribute__((format(printf, 2, 3))) void sent_lines_send(struct console *console,
                                                           const char *format, ...);

/* sent_lines_send for "VERB POINTS [VALUE]", without printf. With cold caches, printf adds a
 * quarter to the time from reading a key to sending its line. */
void sent_lines_send_words(struct console *console, const char *verb, const char *points,
                           const char *value);

/* Sends `release`. It alone never expires, and goes to a silent engine too: levels would otherwise
 * stay held with nothing on the screen to say so. */
void sent_lines_end_looks(struct console *console);

/* Sends a typed line, which may name files by @FILE and --output FILE. */
void sent_lines_send_typed(struct console *console, const char *line);

/* A line of the console's own, and the protocol's requests that carry it out. */
struct line_requests {
    const char *line;
    json_t *requests; /* an array; the line ends as the last one does */
    bool is_agreed;   /* its question is answered in advance */
    requests_callback *then;
    const char *subject; /* for `then`; may be NULL */
};

/* Takes the requests over, and copies the texts. */
void sent_lines_send_requests(struct console *console, const struct line_requests *sending);

/* Sends a line again, with its question answered. */
void sent_lines_confirm(struct console *console, struct sent_line *sent_line);

void sent_lines_cancel(struct console *console, struct sent_line *sent_line);

/* The newest that has not ended and, if `slow_only`, has reported something. NULL for none. */
struct sent_line *sent_lines_newest_running(const struct sent_lines *sent_lines, bool slow_only);

/* Call when its report or confirmation box closes. A line that is still running goes on in the
 * background. */
void sent_lines_release(struct console *console, struct sent_line *sent_line);

/* Opens the next waiting report or confirmation box, unless a mode is open. */
void sent_lines_show_next(struct console *console);

/* Writes the line's data to a file, and says how that went. */
void sent_lines_save_data(struct console *console, const struct sent_line *sent_line,
                          const char *path);

/* Ends every running line with an unknown outcome, because the engine has gone. */
void sent_lines_abandon(struct console *console);

void sent_lines_on_row(struct console *console, const json_t *message);
void sent_lines_on_progress(struct console *console, const json_t *message);
void sent_lines_on_done(struct console *console, const json_t *message);

#endif
