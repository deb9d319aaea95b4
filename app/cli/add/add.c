#include "cli/add/add.h"

#include "base/memory.h"
#include "base/text.h"
#include "cli/add/link_test.h"
#include "cli/demo/demo.h"
#include "cli/describe.h"
#include "cli/locate.h"
#include "cli/open_console.h"
#include "cli/session.h"
#include "driver/loader.h"

#include <stdio.h>
#include <unistd.h>

struct plugins {
    struct plugin_info **items;
    size_t count;
};

/* One that will not load is left out; `boardop plugin list` says why. */
static bool describe_plugins(struct plugins *plugins, struct error *error)
{
    struct strings names = {0};

    loader_list(&names);
    for (size_t i = 0; i < names.count; i++) {
        struct plugin_info *info = describe_plugin(names.items[i], NULL);

        if (info != NULL) {
            *ARRAY_APPEND(plugins->items, plugins->count) = info;
        }
    }

    strings_free(&names);
    return plugins->count > 0 ||
           error_set(error, ERROR_FAILED, "no plugin can be loaded; see `boardop plugin list`");
}

static bool run_wizard(struct wizard_options options, struct wizard_outcome *outcome,
                       struct error *error)
{
    struct plugins plugins = {0};
    bool has_run = describe_plugins(&plugins, error);

    if (has_run) {
        options.plugins = plugins.items;
        options.plugin_count = plugins.count;
        has_run = wizard_run(&options, outcome, error);
    }

    for (size_t i = 0; i < plugins.count; i++) {
        catalog_free(plugins.items[i]);
    }
    free(plugins.items);
    return has_run;
}

static bool is_running(const struct invocation *invocation)
{
    struct client *client = locate_engine(invocation, NULL, NULL);

    if (client != NULL) {
        client_close(client);
    }
    return client != NULL;
}

/* Reloads without "yes": the file may hold other changes too, which could switch loads off. */
static bool reload(struct session *session, const struct invocation *invocation,
                   struct error *error)
{
    const struct session_result ending =
        session_run(session, "reload", false, &(struct session_callbacks){0});

    (void)invocation;
    *error = ending.error;
    if (ending.asks) {
        error_write(error, ERROR_FAILED,
                    "other changes in the site file could switch loads off; run `boardop reload`");
    }
    return error->code == ERROR_NONE;
}

static int act_on_outcome(const struct invocation *invocation, const struct wizard_outcome *outcome,
                          const char *site_file)
{
    if (outcome->choice == WIZARD_DEMO) {
        return demo_run(invocation);
    }
    if (outcome->added == 0) {
        return ERROR_NONE;
    }

    const bool needs_reload = is_running(invocation);

    printf("Added %zu device%s to %s.\n", outcome->added, outcome->added > 1 ? "s" : "", site_file);
    if (outcome->choice == WIZARD_LEAVE) {
        puts(needs_reload ? "`boardop reload` puts the file in force."
                          : "`boardop` opens the console.");
        return ERROR_NONE;
    }

    fflush(stdout);

    const int status = needs_reload ? session_perform(invocation, reload) : ERROR_NONE;

    return status == ERROR_NONE ? open_console_run(invocation) : status;
}

static int run_setup(const struct invocation *invocation, bool offers_demo)
{
    char *site_file = locate_site_file(invocation);
    const struct wizard_options options = {
        .site_path = site_file,
        .theme = invocation->flags[FLAG_THEME],
        .system_root = text_or_empty(getenv("BOARDOP_SYSTEM_ROOT")),
        .offers_demo = offers_demo,
        .tester = &link_test_tester,
    };
    struct wizard_outcome outcome;
    struct error error = {0};
    const int status = run_wizard(options, &outcome, &error)
                           ? act_on_outcome(invocation, &outcome, site_file)
                           : invocation_fail(&error);

    free(site_file);
    return status;
}

int add_welcome(const struct invocation *invocation)
{
    return run_setup(invocation, true);
}

int add_run(const struct invocation *invocation)
{
    struct error error = {0};

    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO)) {
        error_write(&error, ERROR_WRONG,
                    "add needs a terminal; use `ssh -t`, or write the site file in an editor");
        return invocation_fail(&error);
    }

    /* Only the file says which engine is meant: a socket could belong to any site. */
    if (invocation_has_only_socket(invocation)) {
        error_write(&error, ERROR_WRONG, "add changes a site file; name it with -c FILE");
        return invocation_fail(&error);
    }
    return run_setup(invocation, false);
}
