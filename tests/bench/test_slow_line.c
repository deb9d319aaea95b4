/* A console on a line of 64 kbit/s while a universe fades, beside its twin on a line with no limit.
 * A line of the slow screen is as far behind as it is long since the twin last showed its digits.
 */
#include "bench/measure.h"
#include "screen/emulator/emulator.h"

#include <ctype.h>
#include <string.h>

enum {
    RATE = 8000, /* bytes a second */
    FADE_SECONDS = 10,
    LOOK_MS = 20,
    KEY_MS = 700,
    MAX_LINES = 55,
    MAX_STATES = 1024,
    TARGET_MS = 500,
};

/* What one line of the twin has shown, and until when. */
struct line_history {
    uint64_t digits[MAX_STATES];
    double until_ms[MAX_STATES];
    size_t count;
    size_t shown; /* the latest that the slow screen has had */
};

struct twins {
    struct emulator *slow;
    struct emulator *fast;
    struct line_history lines[MAX_LINES];
    double behind_ms; /* the worst of any line */
    double key_ms;    /* the worst of any key */
};

static void release(void *screen)
{
    emulator_free(screen);
}

static struct emulator *open_console(int columns, int lines, size_t rate)
{
    struct emulator *screen = emulator_start("boardop console", columns, lines);

    check_defer(release, screen);
    screen->answers = true;
    screen->rate = rate;
    return screen;
}

static void run_for(struct twins *twins, double milliseconds)
{
    for (const double end_ms = measure_now_ms() + milliseconds; measure_now_ms() < end_ms;) {
        emulator_pump(twins->slow, 1);
        emulator_pump(twins->fast, 0);
    }
}

static void type(struct twins *twins, const char *keys)
{
    emulator_type(twins->slow, keys);
    emulator_type(twins->fast, keys);
}

static uint64_t hash_digits(const struct emulator *screen, int y)
{
    uint64_t hash = 0;

    for (int x = 0; x < screen->columns; x++) {
        const char character = emulator_cell(screen, x, y).text[0];

        hash = isdigit((unsigned char)character) ? hash * 31 + (uint64_t)character : hash;
    }
    return hash;
}

static void compare_line(struct twins *twins, int y)
{
    struct line_history *line = &twins->lines[y];
    const uint64_t truth = hash_digits(twins->fast, y);
    const uint64_t shown = hash_digits(twins->slow, y);
    const double now_ms = measure_now_ms();

    if (line->count == 0 || line->digits[line->count - 1] != truth) {
        CHECK(line->count < MAX_STATES);
        line->digits[line->count++] = truth;
    }
    line->until_ms[line->count - 1] = now_ms;

    for (size_t i = line->shown; i < line->count; i++) {
        line->shown = line->digits[i] == shown ? i : line->shown;
    }
    if (now_ms - line->until_ms[line->shown] > twins->behind_ms) {
        twins->behind_ms = now_ms - line->until_ms[line->shown];
    }
}

/* Moves the cursor to and fro, and times each key until the detail line names the new point. */
static void watch_fade(struct twins *twins)
{
    const double end_ms = measure_now_ms() + (FADE_SECONDS + 1) * 1000;
    double pressed_ms = measure_now_ms();
    const char *awaited = NULL;
    int x = 0;
    int y = 0;

    for (int keys = 0; measure_now_ms() < end_ms; run_for(twins, LOOK_MS)) {
        const double waited_ms = measure_now_ms() - pressed_ms;

        if (awaited != NULL) {
            twins->key_ms = waited_ms > twins->key_ms ? waited_ms : twins->key_ms;
            awaited = emulator_find(twins->slow, awaited, &x, &y) ? NULL : awaited;
        } else if (waited_ms > KEY_MS) {
            awaited = keys % 2 == 0 ? "stage.dmx.2 " : "stage.dmx.1 ";
            type(twins, keys++ % 2 == 0 ? "l" : "h");
            pressed_ms = measure_now_ms();
        }
        for (int line = 0; line < twins->slow->lines; line++) {
            compare_line(twins, line);
            emulator_pump(twins->slow, 0);
        }
    }
}

static void measure(int columns, int lines, const char *view, const char *keys)
{
    static struct twins twins;
    const struct simulator *stage = simulator_start("dmxface tcp://127.0.0.1:0");

    site_start("[device stage]\nplugin = dmxface\nlink = %s\nchannels = 512\n", stage->link);
    await_point("stage.dmx.512", "0", "confirmed");

    memset(&twins, 0, sizeof twins);
    twins.slow = open_console(columns, lines, RATE);
    twins.fast = open_console(columns, lines, 0);
    run_for(&twins, 3000);
    type(&twins, sandbox_text(":view %s\r%s", view, keys));
    run_for(&twins, 4000);

    measure_ask("set stage.dmx.1-512 100%% --fade %d", FADE_SECONDS);
    watch_fade(&twins);
    CHECK(twins.lines[lines / 4].count + twins.lines[lines / 4 + 1].count > 50);

    measure_report(sandbox_text("64 kbit/s, 512 fading: %s%s, %dx%d",
                                keys[0] != '\0' ? "dense " : "", view, columns, lines),
                   sandbox_text("%.0f ms behind", twins.behind_ms),
                   sandbox_text("slowest key shown in %.0f ms", twins.key_ms), "500 ms",
                   twins.behind_ms <= TARGET_MS && twins.key_ms <= TARGET_MS);
}

TEST(a_small_screen_of_levels)
{
    measure(80, 24, "DMX", "");
}

TEST(a_whole_universe_on_one_screen)
{
    measure(200, 55, "DMX", "d");
}

TEST(a_large_live_view)
{
    measure(200, 55, "Live", "");
}
