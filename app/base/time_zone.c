#include "base/time_zone.h"

#include "base/file.h"
#include "base/suggest.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#define USUAL_FOLDER "/usr/share/zoneinfo"
#define ZONE_MAGIC "TZif"

enum {
    MAX_FILE_SIZE = 1 << 20
};

/* Like TZ itself, these belong to the process. */
static bool is_replaced;
static char *original_zone;

static bool read_system_file(const char *name, struct buffer *content)
{
    const char *folder = getenv("TZDIR");
    char *path = text_format("%s/%s", folder != NULL ? folder : USUAL_FOLDER, name);
    const bool is_read = file_read(path, MAX_FILE_SIZE, content, NULL);

    free(path);
    return is_read;
}

/* Each line of zone.tab has a country, a position and a name, between tabs. People often give the
 * town alone. */
static void suggest_zone(struct suggestion *suggestion, char *table)
{
    char *rest = NULL;

    for (const char *word = strtok_r(table, "\t\n", &rest); word != NULL;
         word = strtok_r(NULL, "\t\n", &rest)) {
        const char *slash = strchr(word, ' ') == NULL ? strrchr(word, '/') : NULL;

        if (slash != NULL && text_equal_ignoring_case(slash + 1, suggestion->typed)) {
            text_store(suggestion->best, sizeof suggestion->best, word);
            return;
        }
        if (slash != NULL) {
            suggest_consider(suggestion, word);
        }
    }
}

static bool refuse_zone(const char *name, struct error *error)
{
    struct suggestion suggestion = {.typed = name};
    struct buffer table = {0};
    const bool has_table = read_system_file("zone.tab", &table) && table.length > 0;

    if (has_table) {
        suggest_zone(&suggestion, table.data);
    }

    error_write(error, ERROR_WRONG, "this machine has no time zone \"%.60s\"", name);
    if (!suggest_tell(&suggestion, error)) {
        error_append(error, "%s",
                     has_table ? "; write one such as Europe/London, from `timedatectl "
                                 "list-timezones`"
                               : "; install the package tzdata");
    }
    buffer_free(&table);
    return false;
}

static bool is_known(const char *name)
{
    struct buffer content = {0};
    const bool exists = name[0] != '/' && strchr(name, '.') == NULL &&
                        read_system_file(name, &content) &&
                        strncmp(buffer_text(&content), ZONE_MAGIC, strlen(ZONE_MAGIC)) == 0;

    buffer_free(&content);
    return exists;
}

bool time_zone_check(const char *name, struct error *error)
{
    return is_known(name) || refuse_zone(name, error);
}

void time_zone_use(const char *name)
{
    if (name == NULL && !is_replaced) {
        return;
    }
    if (!is_replaced) {
        original_zone = text_copy(getenv("TZ"));
    }

    const char *zone = name != NULL ? name : original_zone;

    if (zone == NULL) {
        unsetenv("TZ");
    } else if (!text_equal(getenv("TZ"), zone)) {
        setenv("TZ", zone, 1);
    }
    tzset();

    is_replaced = name != NULL;
    if (!is_replaced) {
        free(original_zone);
        original_zone = NULL;
    }
}

void time_zone_try(const char *name)
{
    if (!is_replaced || !text_equal(getenv("TZ"), name)) {
        time_zone_use(name != NULL && is_known(name) ? name : NULL);
    }
}
