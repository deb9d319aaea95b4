#include "screen/operator.h"

#include "base/clock.h"

#include <string.h>

enum {
    COLUMNS = 80,
    LINES = 24,
    PATIENCE_MS = 30000,
    POLL_MS = 10,
};

static void release(void *screen)
{
    emulator_free(screen);
}

struct emulator *operator_start(const char *format, ...)
{
    sandbox_enter();
    HARNESS_FORMATTED(command, format);
    struct emulator *screen = emulator_start(command, COLUMNS, LINES);

    CHECK(screen != NULL);
    check_defer(release, screen);
    return screen;
}

struct emulator *operator_console(const char *arguments)
{
    struct emulator *screen = operator_start("boardop console %s", arguments);

    see(screen, " online");
    see(screen, "leave");
    return screen;
}

void press(struct emulator *screen, const char *keys)
{
    static char last_key;

    if (keys[0] == last_key && keys[0] != '\033') {
        emulator_type(screen, OTHER_KEY);
    }
    emulator_type(screen, keys);
    last_key = keys[strlen(keys) - 1];
}

void press_escape(struct emulator *screen, const char *gone)
{
    see(screen, gone);
    press(screen, "\033");
    see_no(screen, gone);
}

const char *screen_text(struct emulator *screen)
{
    struct buffer text = {0};

    emulator_print(&text, screen);
    return sandbox_keep(buffer_release(&text));
}

void see(struct emulator *screen, const char *text)
{
    if (!emulator_await(screen, text, true, PATIENCE_MS)) {
        FAIL("\"%s\" never appeared on\n%s", text, screen_text(screen));
    }
    check_pass();
}

void see_no(struct emulator *screen, const char *text)
{
    if (!emulator_await(screen, text, false, PATIENCE_MS)) {
        FAIL("\"%s\" never went from\n%s", text, screen_text(screen));
    }
    check_pass();
}

struct emulator_cell cell_of(struct emulator *screen, const char *text)
{
    int x = 0;
    int y = 0;

    see(screen, text);
    emulator_find(screen, text, &x, &y);
    return emulator_cell(screen, x, y);
}

void see_on(struct emulator *screen, const char *text, int background)
{
    const uint64_t deadline = clock_steady_ms() + PATIENCE_MS;

    while (cell_of(screen, text).background != background) {
        if (clock_steady_ms() > deadline) {
            FAIL("\"%s\" never had the background %d on\n%s", text, background,
                 screen_text(screen));
        }
        emulator_pump(screen, POLL_MS);
    }
}

void settle(struct emulator *screen)
{
    press(screen, ":");
    see(screen, "Up history");
    press(screen, BACKSPACE);
    see(screen, "leave");
    see_no(screen, "Up history");
}

int await_end(struct emulator *screen)
{
    const uint64_t deadline = clock_steady_ms() + PATIENCE_MS;

    while (!screen->ended) {
        if (clock_steady_ms() > deadline) {
            FAIL("the program never ended, on\n%s", screen_text(screen));
        }
        emulator_pump(screen, POLL_MS);
    }
    emulator_pump(screen, 0);
    return screen->status;
}

struct simulator *start_rack(const char *more)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=16");

    site_start("[site]\nname = Test hall\n[device rack]\nplugin = proxr\nlink = %s\nrelays = "
               "16\ninputs = 8\nanalog = 8\n%s\n",
               rack->link, more);
    return rack;
}

struct simulator *start_stage(const char *more)
{
    struct simulator *stage = simulator_start("dmxface tcp://127.0.0.1:0");

    site_start("[device stage]\nplugin = dmxface\nlink = %s\nchannels = 512\n%s\n", stage->link,
               more);
    return stage;
}

struct simulator *start_walls(const char *more)
{
    struct simulator *walls = simulator_start("touchplate tcp://127.0.0.1:0 stations=1-2");

    site_start("[device walls]\nplugin = touchplate\nlink = %s\nstations = 1-2\n%s\n", walls->link,
               more);
    return walls;
}
