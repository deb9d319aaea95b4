#include "console/terminal/terminal.h"

#include "base/clock.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "console/terminal/decoder.h"

#include <curses.h>
#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <term.h>
#include <termios.h>
#include <unistd.h>

#define PASTE_ON "\033[?2004h"
#define PASTE_OFF "\033[?2004l"
#define MOUSE_ON "\033[?1000h\033[?1006h"
#define MOUSE_OFF "\033[?1006l\033[?1000l"
#define STATUS_QUERY "\033[5n"

enum {
    USUAL_RATE = 8000,   /* bytes a second: 64 kbit/s */
    PSEUDO_BAUD = 38400, /* a pseudo-terminal claims this or less, whatever its line */
    BITS_IN_A_BYTE = 10, /* with the start and stop bits */
    ANSWER_WAIT_MS = 3000,
    FIRST_ANSWER_WAIT_MS = 500,
};

struct terminal {
    SCREEN *screen;
    bool ansi; /* it supports DEC private modes, or ignores them */
    bool has_mouse;
    struct winsize size; /* as last taken */

    struct decoder decoder;
    uint8_t input[4096];
    size_t input_length;
    size_t input_used;

    size_t answers_due;
    size_t answers_read; /* and not yet taken */
    bool has_answered;
    uint64_t queried_ms;
};

/* Once the console's loop runs, it handles the last three itself and exits cleanly. */
static const int fatal_signals[] = {SIGSEGV, SIGBUS,  SIGFPE, SIGILL, SIGABRT,
                                    SIGQUIT, SIGTERM, SIGINT, SIGHUP};

/* What the signal handler needs to restore the terminal. It is global because a handler takes no
 * context. */
static struct {
    int output; /* a copy of standard output, which is redirected while a frame is made */
    struct termios modes;
    char reset_sequence[256];
    struct sigaction previous[ARRAY_COUNT(fatal_signals)];
} saved;

static void put(const char *text)
{
    (void)file_write_all(STDOUT_FILENO, text, strlen(text));
}

static void release_signals(void)
{
    for (size_t i = 0; i < ARRAY_COUNT(fatal_signals); i++) {
        sigaction(fatal_signals[i], &saved.previous[i], NULL);
    }
}

static void restore_on_signal(int signal_number)
{
    tcsetattr(STDIN_FILENO, TCSANOW, &saved.modes);
    dup2(saved.output, STDOUT_FILENO);
    put(saved.reset_sequence);
    release_signals();
    raise(signal_number);
}

static const char *capability(const char *name)
{
    return text_or_empty(tigetstr(name));
}

static void catch_signals(const struct terminal *terminal)
{
    const struct sigaction action = {.sa_handler = restore_on_signal};

    saved.output = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    snprintf(saved.reset_sequence, sizeof saved.reset_sequence, "%s%s%s\r\n",
             terminal->ansi ? PASTE_OFF MOUSE_OFF "\033[m" : "", capability("cnorm"),
             capability("rmcup"));
    for (size_t i = 0; i < ARRAY_COUNT(fatal_signals); i++) {
        sigaction(fatal_signals[i], &action, &saved.previous[i]);
    }
}

static bool has_terminfo(const char *name)
{
    int status = 0;

    if (text_or_empty(name)[0] == '\0' || setupterm(name, STDOUT_FILENO, &status) != OK) {
        return false;
    }

    del_curterm(cur_term);
    return true;
}

/* Servers often lack the terminfo entry of a new terminal. Such terminals all understand
 * xterm's. */
static SCREEN *open_screen(void)
{
    const char *const names[] = {getenv("TERM"), "xterm-256color", "xterm", "vt100"};

    for (size_t i = 0; i < ARRAY_COUNT(names); i++) {
        if (has_terminfo(names[i])) {
            return newterm(names[i], stdout, stdin);
        }
    }
    return NULL;
}

/* Raw mode also keeps Ctrl-S from freezing the screen. A read never waits. */
static void set_modes(void)
{
    struct termios modes;

    raw();
    noecho();
    nonl();
    typeahead(-1);

    if (tcgetattr(STDIN_FILENO, &modes) == 0) {
        modes.c_cc[VMIN] = 0;
        modes.c_cc[VTIME] = 0;
        tcsetattr(STDIN_FILENO, TCSANOW, &modes);
        def_prog_mode();
    }
}

/* Zero where the terminal does not tell. */
static struct winsize present_size(void)
{
    struct winsize size = {0};

    ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
    return size;
}

static bool start_curses(struct terminal *terminal, struct error *error)
{
    setlocale(LC_CTYPE, "");
    terminal->size = present_size();

    /* The size is the terminal's own, whatever LINES and COLUMNS say. */
    use_env(FALSE);
    use_tioctl(TRUE);

    terminal->screen = open_screen();
    if (terminal->screen == NULL) {
        return error_set(error, ERROR_WRONG,
                         "no description of any terminal is installed; install ncurses-base");
    }
    if (capability("cup")[0] == '\0') {
        endwin();
        delscreen(terminal->screen);
        return error_set(error, ERROR_WRONG,
                         "the terminal \"%s\" cannot move its cursor; set TERM, or use "
                         "\"boardop status\", \"get\" and \"set\"",
                         text_or_empty(getenv("TERM")));
    }

    set_modes();
    terminal->ansi = strstr(capability("cup"), "\033[") != NULL;
    return true;
}

struct terminal *terminal_open(struct error *error)
{
    if (tcgetattr(STDIN_FILENO, &saved.modes) != 0 || !isatty(STDOUT_FILENO)) {
        error_write(error, ERROR_WRONG,
                    "the console needs a terminal; over SSH use \"ssh -t\", and in a script "
                    "\"boardop get\" and \"boardop set\"");
        return NULL;
    }

    struct terminal *terminal = memory_allocate(1, sizeof *terminal);
    if (!start_curses(terminal, error)) {
        free(terminal);
        return NULL;
    }

    catch_signals(terminal);
    put(terminal->ansi ? PASTE_ON : "");
    return terminal;
}

/* Keys that come before the last answer are dropped. */
static void await_answers(struct terminal *terminal)
{
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    struct key key;

    while (terminal->answers_due > 0) {
        const uint64_t waited_ms = clock_steady_ms() - terminal->queried_ms;
        const uint64_t limit_ms = terminal->has_answered ? ANSWER_WAIT_MS : FIRST_ANSWER_WAIT_MS;

        if (!terminal_next_key(terminal, &key) && terminal->answers_due > 0 &&
            (waited_ms >= limit_ms || poll(&input, 1, (int)(limit_ms - waited_ms)) == 0 ||
             !terminal_read(terminal))) {
            terminal->answers_due = 0;
        }
    }
}

void terminal_close(struct terminal *terminal)
{
    if (terminal == NULL) {
        return;
    }

    terminal_lend(terminal);
    delscreen(terminal->screen);
    release_signals();
    close(saved.output);

    decoder_free(&terminal->decoder);
    free(terminal);
}

bool terminal_has_new_size(const struct terminal *terminal)
{
    const struct winsize size = present_size();

    return size.ws_row != terminal->size.ws_row || size.ws_col != terminal->size.ws_col;
}

void terminal_resize(struct terminal *terminal)
{
    terminal->size = present_size();

    set_term(terminal->screen);
    if (terminal->size.ws_row > 0 && terminal->size.ws_col > 0) {
        resize_term(terminal->size.ws_row, terminal->size.ws_col);
    }
    clearok(curscr, TRUE);
}

void terminal_lend(struct terminal *terminal)
{
    await_answers(terminal);
    put(terminal->ansi ? PASTE_OFF MOUSE_OFF : "");
    endwin();
}

void terminal_take_back(struct terminal *terminal)
{
    refresh();
    put(terminal->ansi ? PASTE_ON : "");
    terminal_set_mouse(terminal, terminal->has_mouse);
    terminal_resize(terminal);
}

void terminal_set_mouse(struct terminal *terminal, bool on)
{
    terminal->has_mouse = on;
    if (terminal->ansi) {
        put(on ? MOUSE_ON : MOUSE_OFF);
    }
}

size_t terminal_nominal_rate(void)
{
    const int baud = baudrate();
    const bool is_pseudo = text_starts(text_or_empty(ttyname(STDOUT_FILENO)), "/dev/pts/");

    if (baud < BITS_IN_A_BYTE || (is_pseudo && baud <= PSEUDO_BAUD)) {
        return USUAL_RATE;
    }
    return (size_t)baud / BITS_IN_A_BYTE;
}

void terminal_query(struct terminal *terminal)
{
    if (terminal->ansi) {
        put(STATUS_QUERY);
        terminal->answers_due++;
        terminal->queried_ms = clock_steady_ms();
    }
}

bool terminal_take_answer(struct terminal *terminal)
{
    const bool has_one = terminal->answers_read > 0;

    terminal->answers_read -= has_one;
    return has_one;
}

void terminal_watch(uv_loop_t *loop, struct watch *keyboard, watch_callback *on_input)
{
    watch_start(keyboard, loop, STDIN_FILENO, UV_READABLE, on_input);

    /* libuv has made standard input non-blocking. Standard output shares that flag, and curses
     * would spin on it. */
    fcntl(STDIN_FILENO, F_SETFL, fcntl(STDIN_FILENO, F_GETFL) & ~O_NONBLOCK);
}

static bool has_hung_up(void)
{
    struct pollfd input = {.fd = STDIN_FILENO};

    return poll(&input, 1, 0) > 0;
}

bool terminal_has_input(void)
{
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};

    return poll(&input, 1, 0) > 0;
}

bool terminal_read(struct terminal *terminal)
{
    if (terminal->input_used < terminal->input_length) {
        return true;
    }

    const ssize_t length = read(STDIN_FILENO, terminal->input, sizeof terminal->input);
    if (length <= 0) {
        return length == 0 ? !has_hung_up() : errno == EINTR || errno == EAGAIN;
    }

    terminal->input_length = (size_t)length;
    terminal->input_used = 0;
    return true;
}

bool terminal_next_key(struct terminal *terminal, struct key *key)
{
    while (terminal->input_used < terminal->input_length) {
        if (!decoder_feed(&terminal->decoder, terminal->input[terminal->input_used++], key)) {
            continue;
        }
        if (key->code != KEYCODE_STATUS) {
            return true;
        }

        terminal->answers_due -= terminal->answers_due > 0;
        terminal->answers_read++;
        terminal->has_answered = true;
    }
    return false;
}

int terminal_timeout_ms(const struct terminal *terminal)
{
    return decoder_timeout_ms(&terminal->decoder);
}

bool terminal_expire(struct terminal *terminal, struct key *key)
{
    return decoder_expire(&terminal->decoder, key);
}

/* As poll, and negative after a resize. curses has a handler for SIGWINCH, which ends the wait. The
 * signal is held back until then, so that none falls between the look at the size and the wait. */
static int await_input(const struct terminal *terminal, int timeout_ms)
{
    const struct timespec timeout = {timeout_ms / 1000, timeout_ms % 1000 * 1000000L};
    struct pollfd input = {.fd = STDIN_FILENO, .events = POLLIN};
    sigset_t held;
    sigset_t usual;

    sigemptyset(&held);
    sigaddset(&held, SIGWINCH);
    sigprocmask(SIG_BLOCK, &held, &usual);

    const int ready = terminal_has_new_size(terminal)
                          ? -1
                          : ppoll(&input, 1, timeout_ms >= 0 ? &timeout : NULL, &usual);

    sigprocmask(SIG_SETMASK, &usual, NULL);
    return ready;
}

bool terminal_wait_key(struct terminal *terminal, int timeout_ms, struct key *key)
{
    while (!terminal_next_key(terminal, key)) {
        const int sequence_timeout_ms = terminal_timeout_ms(terminal);
        const int ready =
            await_input(terminal, sequence_timeout_ms >= 0 ? sequence_timeout_ms : timeout_ms);

        if (ready < 0) {
            terminal_resize(terminal);
            *key = (struct key){.code = KEYCODE_RESIZE};
            return true;
        }
        if (ready == 0) {
            terminal_expire(terminal, key);
            return true;
        }
        if (!terminal_read(terminal)) {
            return false;
        }
    }
    return true;
}
