#include "engine/history/sql.h"

#include "base/memory.h"

#include <dlfcn.h>
#include <math.h>
#include <sqlite3.h>
#include <stdarg.h>
#include <string.h>
#include <uv.h>

#define LIBRARY "libsqlite3.so.0"

/* clang-format off */
#define FUNCTIONS(X)                                                                               \
    X(bind_double) X(bind_int64) X(bind_null) X(bind_text) X(busy_timeout) X(changes) X(close)     \
    X(column_double) X(column_int64) X(column_text) X(column_type) X(errmsg) X(exec) X(finalize)   \
    X(open_v2) X(prepare_v2) X(reset) X(step)
/* clang-format on */

#define DECLARE(name) __typeof__(sqlite3_##name) *(name);
#define FIND(name) find(handle, "sqlite3_" #name, (void *)&sqlite.name);

enum {
    BUSY_TIMEOUT_MS = 2000
};

/* A library is loaded for the whole process. */
static struct {
    FUNCTIONS(DECLARE)
    struct error failure;
} sqlite;

struct compiled {
    const char *text;
    sqlite3_stmt *statement;
};

struct sql {
    sqlite3 *connection;
    struct compiled *compiled;
    size_t compiled_count;

    int status; /* of the first failure */
    struct error failure;
};

static void find(void *handle, const char *name, void *function)
{
    void *address = dlsym(handle, name);

    memcpy(function, (const void *)&address, sizeof address);
    if (address == NULL) {
        error_write(&sqlite.failure, ERROR_FAILED, LIBRARY " lacks %s", name);
    }
}

static void load(void)
{
    void *handle = dlopen(LIBRARY, RTLD_LAZY | RTLD_LOCAL);

    if (handle == NULL) {
        error_write(&sqlite.failure, ERROR_FAILED, "%s; install SQLite, and restart the engine",
                    dlerror());
        return;
    }
    FUNCTIONS(FIND)
}

static bool note(struct sql *sql, int status)
{
    if (sql->status == SQLITE_OK && status != SQLITE_OK && status != SQLITE_ROW &&
        status != SQLITE_DONE) {
        sql->status = status;
        error_write(&sql->failure, ERROR_FAILED, "%s", sqlite.errmsg(sql->connection));
    }
    return sql->status == SQLITE_OK;
}

struct sql *sql_open(const char *path, struct error *error)
{
    static uv_once_t once = UV_ONCE_INIT;

    uv_once(&once, load);
    if (sqlite.failure.code != ERROR_NONE) {
        error_write(error, ERROR_FAILED, "%s", sqlite.failure.message);
        return NULL;
    }

    struct sql *sql = memory_allocate(1, sizeof *sql);
    const int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX;

    if (note(sql, sqlite.open_v2(path, &sql->connection, flags, NULL))) {
        sqlite.busy_timeout(sql->connection, BUSY_TIMEOUT_MS);
    }
    return sql;
}

void sql_close(struct sql *sql)
{
    if (sql == NULL) {
        return;
    }

    for (size_t i = 0; i < sql->compiled_count; i++) {
        sqlite.finalize(sql->compiled[i].statement);
    }
    sqlite.close(sql->connection);
    free(sql->compiled);
    free(sql);
}

bool sql_check(const struct sql *sql, struct error *error)
{
    return sql->status == SQLITE_OK || error_set(error, ERROR_FAILED, "%s", sql->failure.message);
}

bool sql_is_damaged(const struct sql *sql)
{
    /* With fixed statements, a plain error means that a table or column is missing. */
    return sql->status == SQLITE_CORRUPT || sql->status == SQLITE_NOTADB ||
           sql->status == SQLITE_ERROR || sql->status == SQLITE_CONSTRAINT;
}

void sql_script(struct sql *sql, const char *text)
{
    if (sql->status == SQLITE_OK) {
        note(sql, sqlite.exec(sql->connection, text, NULL, NULL, NULL));
    }
}

static sqlite3_stmt *compile(struct sql *sql, const char *text)
{
    sqlite3_stmt *statement = NULL;

    for (size_t i = 0; i < sql->compiled_count; i++) {
        if (sql->compiled[i].text == text) {
            return sql->compiled[i].statement;
        }
    }

    if (note(sql, sqlite.prepare_v2(sql->connection, text, -1, &statement, NULL))) {
        *ARRAY_APPEND(sql->compiled, sql->compiled_count) = (struct compiled){text, statement};
    }
    return statement;
}

static int bind_integer(sqlite3_stmt *statement, int position, int64_t value, bool is_optional)
{
    return value == 0 && is_optional ? sqlite.bind_null(statement, position)
                                     : sqlite.bind_int64(statement, position, value);
}

static sqlite3_stmt *start(struct sql *sql, const char *text, const char *types, va_list values)
{
    sqlite3_stmt *statement = sql->status == SQLITE_OK ? compile(sql, text) : NULL;

    for (int i = 0; statement != NULL && types[i] != '\0'; i++) {
        if (types[i] == 'd') {
            note(sql, sqlite.bind_double(statement, i + 1, va_arg(values, double)));
        } else if (types[i] == 't') {
            note(sql, sqlite.bind_text(statement, i + 1, va_arg(values, const char *), -1, NULL));
        } else {
            note(sql, bind_integer(statement, i + 1, va_arg(values, int64_t), types[i] == 'n'));
        }
    }
    return statement;
}

sqlite3_stmt *sql_query(struct sql *sql, const char *text, const char *types, ...)
{
    va_list values;

    va_start(values, types);
    sqlite3_stmt *query = start(sql, text, types, values);
    va_end(values);
    return query;
}

bool sql_next(struct sql *sql, sqlite3_stmt *query)
{
    const int status = sql->status == SQLITE_OK ? sqlite.step(query) : SQLITE_DONE;

    if (status != SQLITE_ROW) {
        note(sql, status);
        sql_finish(query);
    }
    return status == SQLITE_ROW;
}

void sql_finish(sqlite3_stmt *query)
{
    sqlite.reset(query);
}

int64_t sql_integer(sqlite3_stmt *query, int column)
{
    return sqlite.column_int64(query, column);
}

double sql_real(sqlite3_stmt *query, int column)
{
    return sqlite.column_type(query, column) == SQLITE_NULL ? (double)NAN
                                                            : sqlite.column_double(query, column);
}

const char *sql_text(sqlite3_stmt *query, int column)
{
    return (const char *)sqlite.column_text(query, column);
}

/* Runs it to its end, and gives the first column of its last row. */
static int64_t complete(struct sql *sql, sqlite3_stmt *query)
{
    int64_t result = 0;

    while (sql_next(sql, query)) {
        result = sql_integer(query, 0);
    }
    return result;
}

int64_t sql_run(struct sql *sql, const char *text, const char *types, ...)
{
    va_list values;

    va_start(values, types);
    complete(sql, start(sql, text, types, values));
    va_end(values);
    return sql->status == SQLITE_OK ? sqlite.changes(sql->connection) : 0;
}

int64_t sql_ask(struct sql *sql, const char *text, const char *types, ...)
{
    va_list values;

    va_start(values, types);
    const int64_t result = complete(sql, start(sql, text, types, values));
    va_end(values);
    return result;
}
