#include "cli/open_device.h"

#include "base/file.h"
#include "base/text.h"
#include "cli/describe.h"
#include "cli/locate.h"
#include "cli/open_console.h"
#include "cli/session.h"
#include "cli/socket_path.h"
#include "config/ini.h"
#include "config/site_edit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    FIRST_SETTING = 2, /* PLUGIN LINK KEY=VALUE */
    FILE_MODE = 0600,
};

/* The device is served from a site file like any other, which is kept beside the socket. */
struct one_device_site {
    char *name; /* of its socket; the same device always gets the same one */
    char *file;
    char *socket;
    struct buffer text;
};

static bool read_settings(const struct strings *words, struct settings *settings,
                          struct error *error)
{
    settings_add(settings, "plugin", words->items[0], 0);
    settings_add(settings, "link", words->items[1], 0);

    for (size_t i = FIRST_SETTING; i < words->count; i++) {
        const char *word = words->items[i];
        const char *equals = strchr(word, '=');

        if (equals == NULL || equals == word) {
            return error_set(error, ERROR_WRONG,
                             "\"%s\" is not KEY=VALUE; `boardop plugin list %s` has the keys", word,
                             words->items[0]);
        }

        char *key = text_copy_part(word, (size_t)(equals - word));

        settings_add(settings, key, equals + 1, 0);
        free(key);
    }
    return true;
}

static bool compose(struct buffer *text, const struct strings *words, struct error *error)
{
    struct settings settings = {0};

    ini_write_section(text, "site", NULL);
    ini_write_entry(text, "name", words->items[1]);

    const bool composed = read_settings(words, &settings, error) &&
                          site_edit_print_device(text, words->items[0], &settings, error);

    settings_free(&settings);
    return composed;
}

/* An engine would start with a missing plugin, but its only device would then be unusable. */
static bool check_plugin(const char *name, struct error *error)
{
    struct plugin_info *info = describe_plugin(name, error);

    if (info == NULL) {
        return false;
    }
    catalog_free(info);
    return true;
}

static bool prepare(struct one_device_site *site, const struct invocation *invocation,
                    struct error *error)
{
    if (!check_plugin(invocation_word(invocation, 0), error) ||
        !compose(&site->text, &invocation->words, error)) {
        return false;
    }

    site->name = locate_name(invocation_word(invocation, 0), buffer_text(&site->text));

    char *file_name = text_format("%s.ini", site->name);

    site->file = locate_private(file_name, error);
    site->socket = locate_new_socket(invocation, site->name, error);
    free(file_name);
    return site->file != NULL && site->socket != NULL;
}

/* The user named no file, so "FILE:LINE: " would be confusing. */
static void drop_file_and_line(struct error *error, const char *file)
{
    const char *place = strstr(error->message, file);
    const char *cause = place != NULL ? strstr(place + strlen(file), ": ") : NULL;

    if (place == error->message && cause != NULL) {
        cause += strlen(": ");
        memmove(error->message, cause, strlen(cause) + 1);
    }
}

static bool start(const struct one_device_site *site, struct error *error)
{
    if (file_replace(site->file, &site->text, FILE_MODE, FILE_FORGET_PREVIOUS, error) &&
        open_console_start_engine(site->file, site->socket, error)) {
        return true;
    }

    drop_file_and_line(error, site->file);
    unlink(site->file);
    return false;
}

/* Asks the engine to stop, without "yes", so that leaving the console never switches a load off. */
static void finish(const struct one_device_site *site, const struct invocation *invocation)
{
    const char *given = invocation->flags[FLAG_SOCKET];
    struct session session;

    if (session_open(&session, socket_path_connect(site->socket, NULL), NULL)) {
        const bool runs_on = session_stop(&session, "stop", false).asks;

        session_close(&session);
        if (runs_on) {
            fprintf(stderr,
                    "The engine runs on, since closing the link could switch loads off.\n"
                    "To end it: boardop -S %s stop\n",
                    given != NULL ? given : site->name);
            return;
        }
    }
    unlink(site->file);
}

static int operate(const struct one_device_site *site, const struct invocation *invocation)
{
    const bool is_first = !socket_path_is_live(site->socket);
    struct error error = {0};

    if (!is_first && invocation_has(invocation, FLAG_SOCKET)) {
        error_write(&error, ERROR_FAILED, "an engine is already running at %s", site->socket);
        return invocation_fail(&error);
    }
    if (is_first && !start(site, &error)) {
        return invocation_fail(&error);
    }

    const int status = open_console_at(invocation, site->socket, (struct console_options){0});

    if (is_first) {
        finish(site, invocation);
    }
    return status;
}

int open_device_run(const struct invocation *invocation)
{
    struct one_device_site site = {0};
    struct error error = {0};
    const bool prepared = open_console_check_terminal(&error) && prepare(&site, invocation, &error);
    const int status = prepared ? operate(&site, invocation) : invocation_fail(&error);

    free(site.name);
    free(site.file);
    free(site.socket);
    buffer_free(&site.text);
    return status;
}
