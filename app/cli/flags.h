/* The program's own flags, as a table. The grammar's options, such as --fade, are the engine's. */
#ifndef CLI_FLAGS_H
#define CLI_FLAGS_H

#include "base/buffer.h"

#include <stdint.h>

enum flag_id {
    FLAG_CONFIG,
    FLAG_SOCKET,
    FLAG_HELP,
    FLAG_VERSION,
    FLAG_JSON,
    FLAG_YES,
    FLAG_OUTPUT,
    FLAG_READ_ONLY,
    FLAG_THEME,
    FLAG_SINCE,
    FLAG_UNTIL,
    FLAG_USER,
    FLAG_SOURCE,
    FLAG_POINT,
    FLAG_KIND,
    FLAG_TEXT,
    FLAG_LAST,
    FLAG_FOLLOW,
    FLAG_TRY,
    FLAG_LINE,
    FLAG_RESUME,
    FLAG_REHEARSED,
    FLAG_TO,
    FLAG_FROM,
    FLAG_READY,
    FLAG_ONLY,
    FLAG_COUNT,
};

/* A set of flags has a bit for each. */
#define FLAG(id) (UINT32_C(1) << (id))
#define FLAGS_EVERYWHERE                                                                           \
    (FLAG(FLAG_CONFIG) | FLAG(FLAG_SOCKET) | FLAG(FLAG_HELP) | FLAG(FLAG_VERSION))
#define FLAGS_OF_LINES (FLAG(FLAG_JSON) | FLAG(FLAG_YES) | FLAG(FLAG_OUTPUT))

#define FLAG_LOG_KINDS "command|link|alarm|rule|event|notice"

struct flag {
    const char *name;
    const char *letter; /* "-c"; may be NULL */
    const char *value;  /* what follows it: "FILE"; NULL when nothing does */
    const char *help;   /* NULL for one that only the program itself passes */
};

const struct flag *flag_by_id(enum flag_id id);

/* The flag of the set that the word names, as "-c", "--config" or "--config=FILE". FLAG_COUNT when
 * there is none. */
enum flag_id flag_find(const char *word, uint32_t set);

/* Appends "-c, --config FILE". */
void flag_print_usage(struct buffer *out, const struct flag *flag);

#endif
