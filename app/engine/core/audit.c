#include "engine/core/audit.h"

#include "api/protocol.h"
#include "base/clock.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/core/audit_entry.h"
#include "engine/core/audit_file.h"
#include "engine/core/audit_folding.h"
#include "engine/core/notices.h"
#include "model/json.h"

#include <stdarg.h>

enum {
    LATEST_COUNT = 100,
    MAX_LATEST_LINE = 2048,
    REFUSALS_A_MINUTE = 20,
    MINUTE_MS = 60000,
};

struct audit {
    struct audit_file *file;
    struct audit_folding *folding; /* NULL once the engine is stopping */

    char *latest[LATEST_COUNT]; /* a ring of lines */
    size_t oldest;
    int64_t inherited_time_ms;

    uint64_t minute_ends_ms;
    unsigned refusals; /* in that minute */
};

static audit_writer write_entry;

struct audit *audit_new(struct engine *engine)
{
    struct audit *audit = memory_allocate(1, sizeof *audit);

    audit->file = audit_file_new(engine);
    audit->folding = audit_folding_new(engine, write_entry);
    return audit;
}

/* A command on thousands of points is kept without its values, which only the file needs. */
static char *shorten(const struct buffer *line)
{
    json_t *entry = json_loadb(line->data, line->length, 0, NULL);
    struct buffer shorter = {0};

    if (entry != NULL) {
        json_object_del(entry, "old");
        json_object_del(entry, "new");
        json_object_del(entry, "points");
        protocol_write(&shorter, entry);
    }
    return buffer_release(&shorter);
}

static void keep_latest(struct audit *audit, size_t position, const struct buffer *line)
{
    free(audit->latest[position]);
    audit->latest[position] =
        line->length > MAX_LATEST_LINE ? shorten(line) : text_copy(buffer_text(line));
}

/* What this engine has logged so far is not in a file yet. A crash may have cut the last line. */
static int64_t last_time_in_files(const struct audit *audit)
{
    struct audit_reader reader;
    struct buffer line = {0};
    int64_t time_ms = 0;

    audit_file_read(audit->file, &reader);
    buffer_truncate(&reader.unwritten, 0);
    audit_reader_go_to_end(&reader);
    for (int tries = 0; time_ms == 0 && tries < 2 && audit_reader_previous(&reader, &line);
         tries++) {
        json_t *entry = json_loadb(buffer_text(&line), line.length, 0, NULL);

        time_ms = entry != NULL ? audit_entry_time_ms(entry) : 0;
        json_decref(entry);
        buffer_truncate(&line, 0);
    }

    buffer_free(&line);
    audit_reader_close(&reader);
    return time_ms;
}

int64_t audit_inherited_time_ms(const struct audit *audit)
{
    return audit->inherited_time_ms;
}

void audit_attach(struct audit *audit, const char *folder)
{
    struct audit_reader reader;
    struct buffer line = {0};

    audit_file_attach(audit->file, folder);
    audit->inherited_time_ms = last_time_in_files(audit);
    audit_file_read(audit->file, &reader);
    audit_reader_go_to_end(&reader);

    /* The reader has every entry so far, so this writes over all that the ring holds. */
    audit->oldest = 0;
    for (size_t position = LATEST_COUNT; position-- > 0;) {
        buffer_truncate(&line, 0);
        audit_reader_previous(&reader, &line);
        keep_latest(audit, position, &line);
    }

    buffer_free(&line);
    audit_reader_close(&reader);
}

struct audit_file *audit_file_of(const struct audit *audit)
{
    return audit->file;
}

void audit_stop_folding(struct audit *audit)
{
    struct audit_folding *folding = audit->folding;

    audit->folding = NULL;
    audit_folding_close(folding);
}

void audit_close(struct audit *audit)
{
    audit_file_close(audit->file);
    for (size_t i = 0; i < LATEST_COUNT; i++) {
        free(audit->latest[i]);
    }
    free(audit);
}

static void write_entry(struct engine *engine, enum audit_kind kind, enum bop_severity severity,
                        json_t *members)
{
    struct audit *audit = engine->audit;
    json_t *entry = audit_entry_new(kind, severity, members);
    struct buffer line = {0};

    protocol_write(&line, json_incref(entry));
    keep_latest(audit, audit->oldest, &line);
    audit->oldest = (audit->oldest + 1) % LATEST_COUNT;

    NOTIFY(logged, engine, entry, &line);
    audit_file_append(audit->file, &line);

    buffer_free(&line);
    json_decref(entry);
}

void audit_add(struct engine *engine, enum audit_kind kind, enum bop_severity severity,
               json_t *members)
{
    if (engine->audit->folding != NULL) {
        audit_folding_add(engine->audit->folding, kind, severity, members);
    } else {
        write_entry(engine, kind, severity, members);
    }
}

void audit_note(struct engine *engine, enum audit_kind kind, enum bop_severity severity,
                const char *format, ...)
{
    struct buffer message = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_print_list(&message, format, arguments);
    va_end(arguments);

    audit_add(engine, kind, severity,
              json_pack("{s:o}", "message", json_text(buffer_text(&message))));
    buffer_free(&message);
}

bool audit_admits_refusal(struct engine *engine)
{
    struct audit *audit = engine->audit;

    if (clock_steady_ms() >= audit->minute_ends_ms) {
        audit->minute_ends_ms = clock_steady_ms() + MINUTE_MS;
        audit->refusals = 0;
    }
    if (audit->refusals == REFUSALS_A_MINUTE) {
        audit_note(engine, AUDIT_NOTICE, BOP_LOG_WARNING,
                   "more refusals for want of a right, or for breaking a limit, go unlogged for up "
                   "to a minute");
    }
    return audit->refusals++ < REFUSALS_A_MINUTE;
}

void audit_write_latest(const struct audit *audit, struct buffer *out)
{
    for (size_t i = 0; i < LATEST_COUNT; i++) {
        const char *line = audit->latest[(audit->oldest + i) % LATEST_COUNT];
        json_t *entry = json_loads(text_or_empty(line), 0, NULL);

        if (json_is_object(entry)) {
            protocol_write(out, audit_entry_message(entry));
        }
        json_decref(entry);
    }
}
