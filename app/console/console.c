#include "console/console.h"

#include "base/clock.h"
#include "base/memory.h"
#include "base/paths.h"
#include "base/text.h"
#include "console/context.h"
#include "console/modes/history.h"
#include "console/modes/mode.h"
#include "console/notice.h"
#include "console/site/wall_clock.h"
#include "loop/loop.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

static const int watched_signals[] = {SIGWINCH, SIGCONT, SIGTERM, SIGINT, SIGHUP};

static void on_signal(void *subject, int signal_number)
{
    struct console *console = subject;

    if (signal_number == SIGWINCH || signal_number == SIGCONT) {
        terminal_resize(console->terminal);
        redraw_hurry(console);
        redraw_request(console);
    } else {
        uv_stop(&console->loop);
    }
}

static void watch_signals(struct console *console)
{
    for (size_t i = 0; i < ARRAY_COUNT(watched_signals); i++) {
        loop_on_signal(&console->loop, watched_signals[i], on_signal, console);
    }
    if (terminal_has_new_size(console->terminal)) {
        terminal_resize(console->terminal);
    }
}

static void run_loop(struct console *console)
{
    uv_loop_init(&console->loop);
    keyboard_start(console);
    watch_signals(console);
    redraw_start(console);
    engine_link_start(console);
    redraw_request(console);
    uv_run(&console->loop, UV_RUN_DEFAULT);

    engine_link_stop(console);
    redraw_stop(console);
    keyboard_stop(console);
    loop_close(&console->loop);
}

/* An error in the user's theme is only shown, so that it cannot lock anyone out of the controls. */
static void load_chosen_theme(struct console *console, const char *path, struct theme *theme)
{
    const struct preferences *preferences = &console->preferences;
    struct error error;

    if (theme_load(theme, preferences->theme, &error)) {
        return;
    }

    if (preferences->theme_line > 0) {
        error_prefix(&error, "%s:%u: ", path, preferences->theme_line);
    }
    notice_fail(console, &error);
    theme_load(theme, THEME_DEFAULT, NULL);
}

/* Fails only when a theme named on the command line cannot be loaded. */
static bool read_settings(struct console *console, struct theme *theme, struct error *error)
{
    struct preferences *preferences = &console->preferences;
    const char *named = console->options->theme;
    char *path = paths_user_config("console.ini");

    if (!preferences_read(preferences, path, error)) {
        notice_show(console, STYLE_ERROR, "%s (The usual keys are in force.)", error->message);
    }

    theme_plain(theme);
    if (named != NULL) {
        text_store(preferences->theme, sizeof preferences->theme, named);
    } else {
        load_chosen_theme(console, path, theme);
    }

    free(path);
    return named == NULL || theme_load(theme, named, error);
}

static bool open_console(struct console *console, struct error *error)
{
    struct theme theme;

    if (console->options->greeting != NULL) {
        notice_show(console, STYLE_TITLE, "%s", console->options->greeting);
    }
    if (!read_settings(console, &theme, error) || !engine_link_connect(console, error)) {
        return false;
    }

    console->terminal = terminal_open(error);
    if (console->terminal == NULL) {
        return false;
    }

    console->canvas = canvas_new(&theme);
    if (console->preferences.mouse) {
        terminal_set_mouse(console->terminal, true);
    }
    history_read(&console->history);
    tabs_open(console);
    return true;
}

static void close_console(struct console *console)
{
    mode_close(console);
    canvas_free(console->canvas);
    terminal_close(console->terminal);
    engine_link_close(console);

    tabs_free(&console->tabs);
    picks_free(&console->picks);
    sent_lines_free(&console->sent_lines);
    activity_free(&console->activity);
    journal_free(&console->log);
    journal_free(&console->wire);
    queries_free(console);
    wire_capture_forget(&console->captures);
    history_write(&console->history);
    strings_free(&console->history);
    notice_clear(console);
    site_free(console->site);
}

int console_run(const struct console_options *options)
{
    struct console console = {.options = options, .site = site_new(), .shape_version = 1};
    struct error error;

    wall_clock_follow(&console);
    console.key_ms = clock_wall_ms();
    signal(SIGPIPE, SIG_IGN);
    if (open_console(&console, &error)) {
        run_loop(&console);
    } else {
        console.failure = error;
    }
    close_console(&console);

    if (console.failure.code != ERROR_NONE) {
        fprintf(stderr, "boardop: %s\n", console.failure.message);
    }
    return (int)console.failure.code;
}
