/* A console on a line of 64 kbit/s while a universe fades, beside its twin on a line with no limit.
 * Each number on the slow screen is as far behind as the time since the twin last showed that
 * number in that place. */
#include "bench/measure.h"
#include "screen/emulator/emulator.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum {
    RATE = 8000, /* bytes a second */
    FADE_SECONDS = 10,
    LOOK_MS = 20,
    KEY_MS = 700,
    MAX_LINES = 55,
    MAX_COLUMNS = 200,
    MAX_NUMBER = 255,
    NO_NUMBER = -1,
    TARGET_MS = 500,
};

/* A place at which a number can end. */
struct place {
    float seen_ms[MAX_NUMBER + 1]; /* when the twin last showed each, since the start; or 0 */
    int last_shown;
};

struct twins {
    struct emulator *slow;
    struct emulator *fast;
    struct place places[MAX_LINES][MAX_COLUMNS];
    double start_ms;
    size_t changes;   /* of a number on the slow screen */
    double behind_ms; /* the worst of any number */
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

/* Gives each number of a line at the column of its last digit. */
static void read_numbers(const struct emulator *screen, int y, int *numbers)
{
    int number = NO_NUMBER;

    for (int x = 0; x < screen->columns; x++) {
        const char character = emulator_cell(screen, x, y).text[0];

        if (!isdigit((unsigned char)character)) {
            number = NO_NUMBER;
        } else if (number == NO_NUMBER) {
            number = character - '0';
        } else {
            numbers[x - 1] = NO_NUMBER;
            number = number <= MAX_NUMBER ? number * 10 + character - '0' : number;
        }
        numbers[x] = number <= MAX_NUMBER ? number : NO_NUMBER;
    }
}

static void compare_line(struct twins *twins, int y)
{
    const float now_ms = (float)(measure_now_ms() - twins->start_ms);
    int truths[MAX_COLUMNS] = {0};
    int shown[MAX_COLUMNS] = {0};

    read_numbers(twins->fast, y, truths);
    read_numbers(twins->slow, y, shown);
    for (int x = 0; x < twins->slow->columns; x++) {
        struct place *place = &twins->places[y][x];

        if (truths[x] != NO_NUMBER) {
            place->seen_ms[truths[x]] = now_ms;
        }

        /* A number that has only just appeared may be half written. */
        if (shown[x] != place->last_shown) {
            place->last_shown = shown[x];
            twins->changes++;
        } else if (shown[x] != NO_NUMBER && place->seen_ms[shown[x]] > 0) {
            twins->behind_ms = fmax(twins->behind_ms, now_ms - place->seen_ms[shown[x]]);
        }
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
    twins.start_ms = measure_now_ms();
    twins.slow = open_console(columns, lines, RATE);
    twins.fast = open_console(columns, lines, 0);
    run_for(&twins, 3000);
    type(&twins, sandbox_text(":view %s\r%s", view, keys));
    run_for(&twins, 4000);

    measure_ask("set stage.dmx.1-512 100%% --fade %d", FADE_SECONDS);
    watch_fade(&twins);
    CHECK(twins.changes > (size_t)columns * (size_t)lines + 1000);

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
