#include "console/terminal/frame.h"

#include "base/file.h"
#include "base/memory.h"
#include "console/terminal/moves.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    CELL_BYTES = 8, /* about what a changed cell costs, with its share of moves and colours */
    HEAD_LINES = 2, /* these and the last lines show what a key has done */
    FOOT_LINES = 3,
    BLOCK_SIZE = 16384,
};

/* How a line of the frame differs from the terminal's. */
struct line_change {
    size_t cells;
    bool has_moved;  /* the terminal shows it elsewhere, and curses can scroll it into place */
    bool has_cursor; /* before or after */
};

void frame_sender_open(struct frame_sender *sender)
{
    *sender = (struct frame_sender){.terminal = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)};
    sender->spool = sender->terminal >= 0 ? memfd_create("frame", MFD_CLOEXEC) : -1;
}

void frame_sender_close(struct frame_sender *sender)
{
    if (sender->spool >= 0) {
        close(sender->spool);
    }
    if (sender->terminal >= 0) {
        close(sender->terminal);
    }
}

/* Each line has COLS + 1 cells. The caller frees them. */
static cchar_t *read_cells(WINDOW *window)
{
    cchar_t *cells = memory_allocate((size_t)LINES * (size_t)(COLS + 1), sizeof *cells);
    const int x = getcurx(window);
    const int y = getcury(window);

    for (int line = 0; line < LINES; line++) {
        mvwin_wchnstr(window, line, 0, cells + (ptrdiff_t)line * (COLS + 1), COLS);
    }
    wmove(window, y, x);
    return cells;
}

static bool are_same(const cchar_t *one, const cchar_t *other, int count)
{
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): curses compares cells in this way */
    return memcmp(one, other, (size_t)count * sizeof *one) == 0;
}

static bool has_style_of(const cchar_t *cell, const cchar_t *model)
{
    wchar_t characters[CCHARW_MAX + 1];
    attr_t attributes[2] = {0};
    short pairs[2] = {0};

    getcchar(cell, characters, &attributes[0], &pairs[0], NULL);
    getcchar(model, characters, &attributes[1], &pairs[1], NULL);
    return attributes[0] == attributes[1] && pairs[0] == pairs[1];
}

/* How many lines of a screen are like this one, but for a scroll bar in the last column. */
static int count_lines(const cchar_t *screen, const cchar_t *line)
{
    int count = 0;

    for (int y = 0; y < LINES; y++) {
        count += are_same(screen + (ptrdiff_t)y * (COLS + 1), line, COLS - 1);
    }
    return count;
}

/* One for each line. The caller frees them. */
static struct line_change *find_changes(const cchar_t *cursor)
{
    struct line_change *changes = memory_allocate((size_t)LINES, sizeof *changes);
    cchar_t *shown = read_cells(curscr);
    cchar_t *wanted = read_cells(stdscr);

    for (int line = 0; line < LINES; line++) {
        const cchar_t *before = shown + (ptrdiff_t)line * (COLS + 1);
        const cchar_t *after = wanted + (ptrdiff_t)line * (COLS + 1);
        struct line_change *change = &changes[line];

        for (int x = 0; x < COLS; x++) {
            if (!are_same(&before[x], &after[x], 1)) {
                change->cells++;
                change->has_cursor = change->has_cursor || has_style_of(&before[x], cursor) ||
                                     has_style_of(&after[x], cursor);
            }
        }

        change->has_moved =
            change->cells > 0 && count_lines(wanted, after) == 1 && count_lines(shown, after) == 1;
    }

    free(wanted);
    free(shown);
    return changes;
}

static size_t spooled(const struct frame_sender *sender)
{
    const off_t length = lseek(sender->spool, 0, SEEK_CUR);

    return length > 0 ? (size_t)length : 0;
}

static void spool_line(struct line_change *changes, int line)
{
    if (changes[line].cells > 0) {
        untouchwin(stdscr);
        touchline(stdscr, line, 1);
        refresh();
        changes[line].cells = 0;
    }
}

/* The lines take turns from frame to frame. False when some have to wait. */
static bool spool_some_lines(struct frame_sender *sender, struct line_change *changes,
                             struct canvas_limit limit)
{
    for (int line = 0; limit.answers_key && line < LINES; line++) {
        if (changes[line].has_cursor || line < HEAD_LINES || line >= LINES - FOOT_LINES) {
            spool_line(changes, line);
        }
    }

    for (int turn = 0; turn < LINES; turn++) {
        const int line = (sender->next_line + turn) % LINES;

        if (changes[line].cells > 0 && spooled(sender) >= limit.bytes) {
            sender->next_line = line;
            return false;
        }
        spool_line(changes, line);
    }
    sender->next_line = 0;
    return true;
}

static bool spool_frame(struct frame_sender *sender, struct canvas_limit limit,
                        const cchar_t *cursor)
{
    if (limit.bytes / CELL_BYTES >= (size_t)LINES * (size_t)COLS) {
        refresh();
        return true;
    }

    struct line_change *changes = find_changes(cursor);
    size_t cells = 0;
    bool is_whole = true;

    for (int line = 0; line < LINES; line++) {
        cells += changes[line].has_moved ? 0 : changes[line].cells;
    }
    if (cells * CELL_BYTES <= limit.bytes) {
        refresh();
    } else {
        is_whole = spool_some_lines(sender, changes, limit);
    }
    free(changes);
    return is_whole;
}

/* Returns how many bytes that was. */
static size_t send_spool(const struct frame_sender *sender)
{
    struct buffer output = {0};
    struct buffer shortened = {0};
    uint8_t block[BLOCK_SIZE];
    ssize_t count = 0;

    while (output.length < spooled(sender) &&
           (count = pread(sender->spool, block, sizeof block, (off_t)output.length)) > 0) {
        buffer_append(&output, block, (size_t)count);
    }
    buffer_truncate(&output, spooled(sender));
    lseek(sender->spool, 0, SEEK_SET);

    moves_shorten(&shortened, &output);
    (void)file_write_all(STDOUT_FILENO, buffer_text(&shortened), shortened.length);

    const size_t length = shortened.length;

    buffer_free(&shortened);
    buffer_free(&output);
    return length;
}

struct canvas_sent frame_send(struct frame_sender *sender, struct canvas_limit limit,
                              const cchar_t *cursor)
{
    /* curses writes straight to its descriptor, and does not say how much. */
    if (sender->spool < 0 || dup2(sender->spool, STDOUT_FILENO) < 0) {
        refresh();
        return (struct canvas_sent){.is_whole = true};
    }

    const bool is_whole = spool_frame(sender, limit, cursor);

    dup2(sender->terminal, STDOUT_FILENO);
    return (struct canvas_sent){send_spool(sender), is_whole};
}
