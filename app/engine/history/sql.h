/* A connection to SQLite, which is loaded on first use so that no other process or moment pays for
 * it. One thread at a time may use a connection.
 *
 * The first failure is kept, and makes every later call do nothing: check once, at the end. Values
 * are only ever bound, and never become part of a statement's text. */
#ifndef ENGINE_HISTORY_SQL_H
#define ENGINE_HISTORY_SQL_H

#include "base/error.h"

#include <stdint.h>

struct sql;
struct sqlite3_stmt;

/* The file must exist. NULL when SQLite cannot be loaded. */
struct sql *sql_open(const char *path, struct error *error);

/* Rolls back what is not committed. Accepts NULL. */
void sql_close(struct sql *sql);

/* False, with SQLite's reason, after a failure. */
bool sql_check(const struct sql *sql, struct error *error);

/* Whether the failure was that the file is not what it should be. */
bool sql_is_damaged(const struct sql *sql);

/* Runs statements that take no values. */
void sql_script(struct sql *sql, const char *text);

/* Starts a statement, whose text must be a literal: it is compiled once. `types` has a letter for
 * each value: i for an int64_t, d for a double, and t for a text that outlasts the statement's use.
 * NAN, NULL and, under the letter n, an int64_t of 0 are bound as NULL. */
struct sqlite3_stmt *sql_query(struct sql *sql, const char *text, const char *types, ...);

/* Steps to its next row. Call sql_finish when leaving before this has returned false. */
bool sql_next(struct sql *sql, struct sqlite3_stmt *query);
void sql_finish(struct sqlite3_stmt *query);

/* Columns of the present row. NULL reads as 0, NAN and NULL. */
int64_t sql_integer(struct sqlite3_stmt *query, int column);
double sql_real(struct sqlite3_stmt *query, int column);
const char *sql_text(struct sqlite3_stmt *query, int column);

/* Runs a statement to its end, and returns how many rows it has changed. */
int64_t sql_run(struct sql *sql, const char *text, const char *types, ...);

/* The first column of a statement's only row, or 0. */
int64_t sql_ask(struct sql *sql, const char *text, const char *types, ...);

#endif
