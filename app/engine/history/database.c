#include "engine/history/database.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "engine/history/filing.h"
#include "engine/history/thinning.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define DAMAGED_SUFFIX ".damaged"

enum {
    FORMAT = 1,
    FILE_MODE = 0640,
    MAX_RECENT = 250000,    /* changes that wait to be filed; every query reads through them */
    BYTES_PER_RECENT = 256, /* of the limit on size, so that they take a small part of it */
};

/* Commits are not synced: a power cut may lose the last of them, but leaves the file sound. */
static const char settings[] = "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;"
                               "PRAGMA journal_size_limit = 1048576; PRAGMA secure_delete = OFF;"
                               "PRAGMA cache_size = -512; PRAGMA temp_store = MEMORY;";

static const char schema[] =
    "BEGIN;"
    "CREATE TABLE progress (recorded INTEGER NOT NULL, filed INTEGER NOT NULL);"
    "INSERT INTO progress VALUES (0, 0);"
    "CREATE TABLE days (day INTEGER PRIMARY KEY);"
    "CREATE TABLE points (id INTEGER PRIMARY KEY, address TEXT NOT NULL COLLATE NOCASE,"
    " kind INTEGER NOT NULL, is_reading INTEGER NOT NULL, is_known INTEGER NOT NULL DEFAULT 0,"
    " UNIQUE (address, kind));"
    "CREATE TABLE causes (id INTEGER PRIMARY KEY, author TEXT NOT NULL, chain TEXT NOT NULL,"
    " used INTEGER NOT NULL, UNIQUE (author, chain));"
    "CREATE TABLE recent (point INTEGER NOT NULL, time INTEGER NOT NULL, value REAL,"
    " state INTEGER NOT NULL, cause INTEGER);"
    "CREATE TABLE changes (point INTEGER, time INTEGER, value REAL, state INTEGER NOT NULL,"
    " cause INTEGER, PRIMARY KEY (point, time)) WITHOUT ROWID;"
    "CREATE TABLE summaries (point INTEGER, hours INTEGER, time INTEGER, length INTEGER,"
    " first REAL, last REAL, ends_known INTEGER, least REAL, most REAL, integral REAL,"
    " known REAL, time_on REAL, starts INTEGER, PRIMARY KEY (point, hours, time)) WITHOUT ROWID;"
    "CREATE VIEW history AS SELECT strftime('%Y-%m-%dT%H:%M:%fZ', time / 1000.0, 'unixepoch')"
    " AS time, address AS point, value, CASE state WHEN 1 THEN 'confirmed' WHEN 2 THEN 'assumed'"
    " WHEN 3 THEN 'stale' ELSE 'unknown' END AS state, author, chain"
    " FROM (SELECT * FROM changes UNION ALL SELECT * FROM recent)"
    " JOIN points ON points.id = point LEFT JOIN causes ON causes.id = cause;"
    "PRAGMA user_version = 1;"
    "COMMIT;";

_Static_assert(POINT_UNKNOWN == 0 && POINT_CONFIRMED == 1 && POINT_ASSUMED == 2 && POINT_STALE == 3,
               "the file holds these numbers");

static void remove_files(const char *path)
{
    static const char *const suffixes[] = {"", "-wal", "-shm"};

    for (size_t i = 0; i < ARRAY_COUNT(suffixes); i++) {
        char *name = text_format("%s%s", path, suffixes[i]);

        unlink(name);
        free(name);
    }
}

void history_database_close(struct history_database *database)
{
    sql_close(database->sql);
    database->sql = NULL;
}

/* False, with the file closed, after a failure. */
static bool check(struct history_database *database, struct error *error)
{
    if (sql_check(database->sql, error)) {
        return true;
    }

    const bool is_damaged = sql_is_damaged(database->sql);
    char *aside = text_format("%s" DAMAGED_SUFFIX, database->path);

    if (is_damaged) {
        sql_check(database->sql, &database->damage);
    }
    history_database_close(database);
    if (is_damaged && rename(database->path, aside) == 0) {
        remove_files(database->path);
    } else {
        database->damage.code = ERROR_NONE;
    }
    free(aside);
    return false;
}

/* SQLite would make it readable for everyone. */
static bool make_file(const char *path, struct stat *facts, struct error *error)
{
    if (stat(path, facts) == 0) {
        return S_ISREG(facts->st_mode) || error_set(error, ERROR_FAILED, "it is not a file");
    }

    remove_files(path);

    const int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, FILE_MODE);

    return (descriptor >= 0 && close(descriptor) == 0 && stat(path, facts) == 0) ||
           error_set(error, ERROR_FAILED, "%s", strerror(errno));
}

static bool open_file(struct history_database *database, struct error *error)
{
    struct stat facts;

    if (!make_file(database->path, &facts, error)) {
        return false;
    }

    database->inode = facts.st_ino;
    database->sql = sql_open(database->path, error);
    if (database->sql == NULL) {
        return false;
    }

    const int64_t format = sql_ask(database->sql, "PRAGMA user_version", "");

    if (format > FORMAT) {
        history_database_close(database);
        return error_set(error, ERROR_FAILED,
                         "it is from a newer boardop; upgrade, or move it away");
    }

    if (format == 0) {
        sql_script(database->sql, "PRAGMA auto_vacuum = INCREMENTAL");
    }
    sql_script(database->sql, settings);
    if (format == 0) {
        sql_script(database->sql, schema);
    }
    return check(database, error);
}

struct sql *history_database_begin(struct history_database *database, struct error *error)
{
    struct stat facts;

    if (database->sql != NULL &&
        (stat(database->path, &facts) != 0 || facts.st_ino != database->inode)) {
        history_database_close(database);
        database->was_lost = true;
    }
    if (database->sql == NULL && !open_file(database, error)) {
        return NULL;
    }

    sql_script(database->sql, "BEGIN");
    return database->sql;
}

bool history_database_end(struct history_database *database, struct error *error)
{
    sql_script(database->sql, "COMMIT");
    return check(database, error);
}

/* --- Writing --- */

static int64_t find_point(struct sql *sql, const struct history_change *change)
{
    const int64_t id = sql_ask(sql, "SELECT id FROM points WHERE address = ? AND kind = ?", "ti",
                               change->address, (int64_t)change->kind);

    if (id != 0) {
        return id;
    }

    sql_run(sql, "INSERT INTO points (address, kind, is_reading) VALUES (?, ?, ?)", "tii",
            change->address, (int64_t)change->kind, (int64_t)change->is_reading);
    return sql_ask(sql, "SELECT last_insert_rowid()", "");
}

/* 0 for none. A cause is marked as used until the end of the day, which spares most writes. */
static int64_t find_cause(struct sql *sql, const char *by, const char *chain, int64_t time_ms)
{
    if (by == NULL && chain == NULL) {
        return 0;
    }

    sql_run(sql,
            "INSERT INTO causes (author, chain, used) VALUES (?1, ?2, ?3) ON CONFLICT"
            " (author, chain) DO UPDATE SET used = ?3 WHERE used < ?3",
            "tti", text_or_empty(by), text_or_empty(chain),
            tier_start(TIER_DAYS, time_ms) + HISTORY_DAY_MS);
    return sql_ask(sql, "SELECT id FROM causes WHERE author = ? AND chain = ?", "tt",
                   text_or_empty(by), text_or_empty(chain));
}

/* Values were known until the last batch, and no longer. */
static void add_gaps(struct sql *sql, const char *reason)
{
    const int64_t time_ms = sql_ask(sql, "SELECT recorded FROM progress", "");

    filing_file_recent(sql);
    sql_run(sql, "INSERT INTO recent SELECT id, ?, NULL, 0, ? FROM points WHERE is_known", "ii",
            time_ms, find_cause(sql, NULL, reason, time_ms));
}

static void add_changes(struct sql *sql, const struct history_batch *batch)
{
    struct history_change change;

    for (size_t position = 0; history_batch_next(batch, &position, &change);) {
        const bool is_known = change.state == POINT_CONFIRMED || change.state == POINT_ASSUMED;

        sql_run(sql, "INSERT INTO recent VALUES (?, ?, ?, ?, ?)", "iidin", find_point(sql, &change),
                change.time_ms, is_known ? change.value : (double)NAN, (int64_t)change.state,
                find_cause(sql, change.by, change.causes, change.time_ms));
    }
}

static bool is_time_to_file(struct sql *sql, int64_t now_ms, struct history_limits limits)
{
    const int64_t count = sql_ask(sql, "SELECT max(rowid) FROM recent", "");

    return count >= MAX_RECENT || count >= limits.max_bytes / BYTES_PER_RECENT ||
           sql_ask(sql, "SELECT ? NOT BETWEEN filed AND filed + ? FROM progress", "ii", now_ms,
                   HISTORY_HOUR_MS - 1) != 0;
}

bool history_database_write(struct history_database *database, const struct history_batch *batch,
                            struct history_limits limits, struct error *error)
{
    struct sql *sql = history_database_begin(database, error);

    if (sql == NULL) {
        return false;
    }

    /* A write first, since a transaction that has read cannot wait for another writer. */
    sql_run(sql, "INSERT OR IGNORE INTO days VALUES (?)", "i", batch->ends_ms / HISTORY_DAY_MS);
    if (batch->interruption != NULL) {
        add_gaps(sql, batch->interruption);
    }
    add_changes(sql, batch);
    sql_run(sql, "UPDATE progress SET recorded = ?", "i", batch->ends_ms);

    if (batch->interruption != NULL || is_time_to_file(sql, batch->ends_ms, limits)) {
        filing_file_recent(sql);
        thinning_apply(sql, limits, batch->ends_ms);
        sql_run(sql, "UPDATE progress SET filed = ?", "i", batch->ends_ms);
    }
    return history_database_end(database, error);
}

/* --- Backups --- */

bool history_database_copy(const char *state_folder, const char *target, struct error *error)
{
    char *path = text_format("%s/" HISTORY_FILE, state_folder);
    struct sql *sql = sql_open(path, error);

    if (sql != NULL) {
        sql_run(sql, "VACUUM INTO ?", "t", target);
    }

    const bool is_copied = sql != NULL && sql_check(sql, error);

    if (!is_copied) {
        error_prefix(error, "%s cannot be copied: ", path);
    }
    sql_close(sql);
    free(path);
    return is_copied;
}

void history_database_remove(const char *state_folder)
{
    char *path = text_format("%s/" HISTORY_FILE, state_folder);

    remove_files(path);
    free(path);
}
