/* The events of an iCalendar file, by way of the program boardop-calendar. So libical's memory is
 * given back, and no file can crash or hold up the engine. */
#ifndef ENGINE_AUTOMATION_CALENDAR_FILE_H
#define ENGINE_AUTOMATION_CALENDAR_FILE_H

#include "base/buffer.h"
#include "language/almanac.h"

/* All that reading takes, as copies, so that another thread can do it. */
struct calendar_query {
    char *path;
    char *match;
    struct interval days;
    struct strings environment; /* with the time zone */
};

/* `match` may be NULL. */
struct calendar_query calendar_query_new(const char *path, const char *match, struct interval days);
void calendar_query_free(struct calendar_query *query);

/* Appends the bytes of the file at `path`, which need not be the query's, to `content`, and fills
 * in zeroed events. It blocks, for 30 s at most, and is safe on any thread. */
bool calendar_file_read(const struct calendar_query *query, const char *path,
                        struct buffer *content, struct events *events, struct error *error);

#endif
