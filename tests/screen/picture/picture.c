/* Pictures of the real demo, taken through a terminal emulator.
 *
 *     picture COLUMNSxLINES STEP...
 *
 * A step is keys:TEXT (with \r, \t and \e), await:TEXT, wait:SECONDS, or the name of a file to
 * write. The demo runs in a temporary home, so that no theme or socket of the user's is touched. */
#include "base/clock.h"
#include "base/file.h"
#include "base/number.h"
#include "base/text.h"
#include "screen/emulator/svg.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    AWAIT_MS = 30000,
    SETTLE_MS = 250,
    FILE_MODE = 0644,
    OPEN_FOLDERS = 8,
    MAX_SIDE = 1000,
};

static void pump_for(struct emulator *emulator, double milliseconds)
{
    const uint64_t deadline = clock_steady_ms() + (uint64_t)milliseconds;

    while (clock_steady_ms() < deadline) {
        emulator_pump(emulator, 10);
    }
}

static void type_keys(struct emulator *emulator, const char *text)
{
    struct buffer keys = {0};

    for (; *text != '\0'; text++) {
        const char *escape = text[0] == '\\' && text[1] != '\0' ? strchr("rte", text[1]) : NULL;

        buffer_append_byte(&keys, (char)(escape == NULL   ? *text
                                         : *escape == 'r' ? '\r'
                                         : *escape == 't' ? '\t'
                                                          : '\033'));
        text += escape != NULL;
    }

    emulator_type(emulator, buffer_text(&keys));
    buffer_free(&keys);
    pump_for(emulator, SETTLE_MS);
}

static bool write_picture(struct emulator *emulator, const char *path, struct error *error)
{
    struct buffer svg = {0};

    pump_for(emulator, SETTLE_MS);
    svg_print(&svg, emulator);

    const bool written = file_replace(path, &svg, FILE_MODE, FILE_FORGET_PREVIOUS, error);
    buffer_free(&svg);
    return written;
}

static bool take_step(struct emulator *emulator, const char *step, struct error *error)
{
    const char *argument = step + strcspn(step, ":") + (strchr(step, ':') != NULL);
    double seconds = 0;

    if (text_starts(step, "keys:")) {
        type_keys(emulator, argument);
    } else if (text_starts(step, "wait:") && number_parse_seconds(argument, &seconds)) {
        pump_for(emulator, seconds * 1000);
    } else if (text_starts(step, "await:")) {
        return emulator_await(emulator, argument, true, AWAIT_MS) ||
               error_set(error, ERROR_FAILED, "\"%s\" never appeared", argument);
    } else {
        return write_picture(emulator, step, error);
    }
    return true;
}

static bool take_steps(struct emulator *emulator, const char *const *steps, size_t count)
{
    struct buffer screen = {0};
    struct error error;

    for (size_t i = 0; i < count; i++) {
        if (!take_step(emulator, steps[i], &error)) {
            emulator_print(&screen, emulator);
            fprintf(stderr, "%spicture: %s\n", buffer_text(&screen), error.message);
            buffer_free(&screen);
            return false;
        }
    }
    return true;
}

static struct emulator *start_demo(const char *size, const char *home)
{
    uint32_t columns = 0;
    uint32_t lines = 0;

    if (!number_scan(&size, &columns) || *size++ != 'x' || !number_scan(&size, &lines) ||
        columns > MAX_SIDE || lines > MAX_SIDE) {
        return NULL;
    }

    setenv("HOME", home, 1);
    setenv("XDG_CONFIG_HOME", home, 1);
    setenv("XDG_STATE_HOME", home, 1);
    return emulator_start("'" PICTURE_PROGRAM "' demo", (int)columns, (int)lines);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    return remove(path);
}

int main(int count, char **words)
{
    const char *const *steps = (const char *const *)words + 1;
    char home[] = "/tmp/boardop-picture-XXXXXX";

    if (count < 3 || mkdtemp(home) == NULL) {
        fputs("usage: picture COLUMNSxLINES STEP...\n", stderr);
        return ERROR_WRONG;
    }

    struct emulator *emulator = start_demo(steps[0], home);
    bool done = emulator != NULL;

    if (done) {
        done = take_steps(emulator, steps + 1, (size_t)count - 2);
    } else {
        fputs("picture: cannot make a terminal of that size\n", stderr);
    }

    if (emulator != NULL) {
        emulator_free(emulator);
    }
    nftw(home, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
