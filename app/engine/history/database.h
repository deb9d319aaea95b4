/* history.db in the state folder. docs/history.md has its format.
 *
 * All of this waits for the disk, so the engine calls it off the loop, from one thread at a time.
 * It knows nothing of the engine, and any process may use it. */
#ifndef ENGINE_HISTORY_DATABASE_H
#define ENGINE_HISTORY_DATABASE_H

#include "base/error.h"
#include "engine/history/batch.h"

#include <sys/types.h>

#define HISTORY_FILE "history.db"

struct history_limits {
    int64_t max_bytes;
    int64_t max_age_ms;
};

/* Start it zeroed, but for `path`. */
struct history_database {
    char *path;

    /* The file was damaged and set aside, for this reason; or it had been removed. The next write
     * starts a new one. Whoever reads these two clears them. */
    struct error damage;
    bool was_lost;

    /* Private. */
    struct sql *sql;
    ino_t inode;
};

/* All of the batch or none. It makes the file when there is none, and keeps it within the limits.
 */
bool history_database_write(struct history_database *database, const struct history_batch *batch,
                            struct history_limits limits, struct error *error);

/* It can be used again afterwards. */
void history_database_close(struct history_database *database);

/* For a backup: writes a consistent copy of the folder's history to `target`, which must not exist,
 * whether or not an engine is writing it. The copy is one plain file. It lacks what the engine has
 * yet to write: up to 5 s of switching and a minute of readings. Never copy HISTORY_FILE itself,
 * since its latest part is in HISTORY_FILE "-wal". It fails when there is no HISTORY_FILE.
 *
 * To restore one, stop the engine, call history_database_remove, and put the copy there as
 * HISTORY_FILE. */
bool history_database_copy(const char *state_folder, const char *target, struct error *error);

/* Removes HISTORY_FILE, and the two files that SQLite keeps beside it. */
void history_database_remove(const char *state_folder);

/* --- For this folder --- */

/* Opens it if need be, and starts a transaction. NULL when it cannot be used. */
struct sql *history_database_begin(struct history_database *database, struct error *error);

/* Commits. After a failure it closes the file, and sets a damaged one aside. */
bool history_database_end(struct history_database *database, struct error *error);

#endif
