#include "screen/emulator/emulator.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"

#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#include <vterm.h>

enum {
    QUIET_MS = 100, /* longer than the console puts a frame off */
    MAX_STATUS_SIZE = 65536,
    POLL_MS = 10,
    SECOND_US = 1000000,
    END_WAIT_MS = 20000,
    SIGNAL_STATUS = 128,
};

static int on_property(VTermProp property, VTermValue *value, void *context)
{
    struct emulator *emulator = context;

    if (property == VTERM_PROP_ALTSCREEN) {
        emulator->alternate_screen = value->boolean;
    } else if (property == VTERM_PROP_CURSORVISIBLE) {
        emulator->cursor_visible = value->boolean;
    }
    return 1;
}

static void on_answer(const char *bytes, size_t length, void *context)
{
    const struct emulator *emulator = context;

    if (emulator->answers && emulator->descriptor >= 0) {
        file_write_all(emulator->descriptor, bytes, length);
    }
}

static void run_program(const char *command)
{
    struct termios modes;

    tcgetattr(STDOUT_FILENO, &modes);
    cfsetspeed(&modes, B4000000);
    tcsetattr(STDOUT_FILENO, TCSANOW, &modes);

    setenv("TERM", "xterm-256color", 1);
    setenv("LC_ALL", "C.UTF-8", 1);
    unsetenv("NO_COLOR");
    unsetenv("ESCDELAY");
    execl("/bin/sh", "sh", "-c", text_format("exec %s", command), (char *)NULL);
    _exit(EXIT_FAILURE);
}

struct emulator *emulator_start(const char *command, int columns, int lines)
{
    static const VTermScreenCallbacks callbacks = {.settermprop = on_property};
    const struct winsize size = {.ws_row = (unsigned short)lines,
                                 .ws_col = (unsigned short)columns};
    int descriptor = -1;
    const pid_t pid = forkpty(&descriptor, NULL, NULL, &size);

    if (pid == 0) {
        run_program(command);
    }
    if (pid < 0) {
        return NULL;
    }

    struct emulator *emulator = memory_allocate(1, sizeof *emulator);
    *emulator = (struct emulator){.pid = pid,
                                  .descriptor = descriptor,
                                  .columns = columns,
                                  .lines = lines,
                                  .vterm = vterm_new(lines, columns)};
    fcntl(descriptor, F_SETFD, FD_CLOEXEC);

    vterm_set_utf8(emulator->vterm, true);
    vterm_output_set_callback(emulator->vterm, on_answer, emulator);
    VTermScreen *screen = vterm_obtain_screen(emulator->vterm);
    vterm_screen_set_callbacks(screen, &callbacks, emulator);
    vterm_screen_enable_altscreen(screen, true);
    vterm_screen_reset(screen, true);
    return emulator;
}

void emulator_hang_up(struct emulator *emulator)
{
    if (emulator->descriptor >= 0) {
        close(emulator->descriptor);
        emulator->descriptor = -1;
    }
}

void emulator_free(struct emulator *emulator)
{
    const uint64_t deadline = clock_steady_ms() + END_WAIT_MS;

    emulator_hang_up(emulator);
    while (!emulator->ended) {
        if (clock_steady_ms() > deadline) {
            kill(emulator->pid, SIGKILL);
        }
        emulator_pump(emulator, POLL_MS);
    }

    vterm_free(emulator->vterm);
    buffer_free(&emulator->output);
    free(emulator);
}

void emulator_type(struct emulator *emulator, const char *keys)
{
    file_write_all(emulator->descriptor, keys, strlen(keys));
}

static void await_keys_read(struct emulator *emulator)
{
    struct pollfd keys = {ioctl(emulator->descriptor, TIOCGPTPEER, O_RDONLY | O_NOCTTY), POLLIN, 0};

    while (!emulator->ended && poll(&keys, 1, 0) > 0) {
        emulator_pump(emulator, POLL_MS);
    }
    close(keys.fd);
}

void emulator_resize(struct emulator *emulator, int columns, int lines)
{
    const struct winsize size = {.ws_row = (unsigned short)lines,
                                 .ws_col = (unsigned short)columns};

    await_keys_read(emulator);

    /* libvterm cannot resize a screen whose cursor would fall outside it. */
    vterm_input_write(emulator->vterm, "\033[H", strlen("\033[H"));
    vterm_set_size(emulator->vterm, lines, columns);
    emulator->columns = columns;
    emulator->lines = lines;
    ioctl(emulator->descriptor, TIOCSWINSZ, &size);
}

static void reap(struct emulator *emulator)
{
    int status = 0;

    if (!emulator->ended && waitpid(emulator->pid, &status, WNOHANG) != 0) {
        emulator->ended = true;
        emulator->status =
            WIFSIGNALED(status) ? SIGNAL_STATUS + WTERMSIG(status) : WEXITSTATUS(status);
    }
}

static void show_output(struct emulator *emulator)
{
    const uint64_t now_us = clock_steady_us();
    const size_t waiting = emulator->output.length - emulator->shown;
    const size_t carried = (size_t)((now_us - emulator->shown_us) * emulator->rate / SECOND_US);
    const size_t length = emulator->rate > 0 && carried < waiting ? carried : waiting;

    if (length > 0) {
        vterm_input_write(emulator->vterm, emulator->output.data + emulator->shown, length);
    }
    emulator->shown += length;
    emulator->shown_us =
        length < waiting ? emulator->shown_us + length * SECOND_US / emulator->rate : now_us;
}

bool emulator_pump(struct emulator *emulator, int timeout_ms)
{
    struct pollfd input = {.fd = emulator->descriptor, .events = POLLIN};
    char bytes[16384];
    bool any = false;

    reap(emulator);
    while (poll(&input, 1, any ? 0 : timeout_ms) > 0) {
        const ssize_t length = read(emulator->descriptor, bytes, sizeof bytes);

        /* With the program gone the terminal is always ready, so wait some other way. */
        if (length <= 0) {
            poll(NULL, 0, any ? 0 : timeout_ms);
            break;
        }

        show_output(emulator);
        buffer_append(&emulator->output, bytes, (size_t)length);
        any = true;
    }
    show_output(emulator);
    return any;
}

static bool is_asleep(pid_t pid)
{
    char *path = text_format("/proc/%d/status", pid);
    struct buffer status = {0};
    const bool sleeps = file_read(path, MAX_STATUS_SIZE, &status, NULL) &&
                        strstr(buffer_text(&status), "(sleeping)") != NULL;

    buffer_free(&status);
    free(path);
    return sleeps;
}

void emulator_await_quiet(struct emulator *emulator)
{
    while (!emulator->ended && (emulator_pump(emulator, QUIET_MS) || !is_asleep(emulator->pid) ||
                                emulator_pump(emulator, 0))) {
    }
}

bool emulator_await(struct emulator *emulator, const char *text, bool present, int timeout_ms)
{
    const uint64_t deadline = clock_steady_ms() + (uint64_t)timeout_ms;
    int x = 0;
    int y = 0;

    emulator_pump(emulator, 0);
    while (emulator_find(emulator, text, &x, &y) != present) {
        if (clock_steady_ms() > deadline || (emulator->ended && !emulator_pump(emulator, 0))) {
            return false;
        }
        emulator_pump(emulator, POLL_MS);
    }
    return true;
}

static int colour_of(const VTermColor *colour)
{
    if (VTERM_COLOR_IS_DEFAULT_FG(colour) || VTERM_COLOR_IS_DEFAULT_BG(colour) ||
        !VTERM_COLOR_IS_INDEXED(colour)) {
        return EMULATOR_DEFAULT_COLOUR;
    }
    return colour->indexed.idx;
}

struct emulator_cell emulator_cell(const struct emulator *emulator, int x, int y)
{
    const VTermScreen *screen = vterm_obtain_screen(emulator->vterm);
    VTermScreenCell cell = {0};

    vterm_screen_get_cell(screen, (VTermPos){y, x}, &cell);
    struct emulator_cell result = {.foreground = colour_of(&cell.fg),
                                   .background = colour_of(&cell.bg),
                                   .bold = cell.attrs.bold,
                                   .underline = cell.attrs.underline != 0,
                                   .reverse = cell.attrs.reverse};

    if (cell.chars[0] == 0) {
        result.text[0] = ' ';
    } else {
        vterm_screen_get_text(screen, result.text, sizeof result.text - 1,
                              (VTermRect){y, y + 1, x, x + 1});
    }
    return result;
}

static void print_line(struct buffer *out, const struct emulator *emulator, int y, int columns)
{
    for (int x = 0; x < columns; x++) {
        buffer_append_text(out, emulator_cell(emulator, x, y).text);
    }
}

void emulator_print(struct buffer *out, const struct emulator *emulator)
{
    for (int y = 0; y < emulator->lines; y++) {
        print_line(out, emulator, y, emulator->columns);
        while (out->length > 0 && out->data[out->length - 1] == ' ') {
            buffer_truncate(out, out->length - 1);
        }
        buffer_append_byte(out, '\n');
    }
}

bool emulator_find(const struct emulator *emulator, const char *text, int *x, int *y)
{
    struct buffer line = {0};
    const char *found = NULL;

    for (int at = 0; found == NULL && at < emulator->lines; at++) {
        buffer_truncate(&line, 0);
        print_line(&line, emulator, at, emulator->columns);
        found = strstr(buffer_text(&line), text);
        *y = at;
    }

    if (found != NULL) {
        buffer_truncate(&line, (size_t)(found - buffer_text(&line)));
        *x = (int)text_width(buffer_text(&line));
    }
    buffer_free(&line);
    return found != NULL;
}
