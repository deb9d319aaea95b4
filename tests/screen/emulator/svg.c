#include "screen/emulator/svg.h"

#include "base/memory.h"
#include "base/text.h"

#include <string.h>

enum {
    CELL_WIDTH = 9,
    CELL_HEIGHT = 19,
    BASELINE = 14,
    FONT_SIZE = 15,
    MARGIN = 12,
    PAPER = 0x14161B,
    INK = 0xD0D3D8,
};

/* Lines and blocks are drawn as shapes, since those of a font do not meet. */
static const struct shape {
    const char *text;
    int x;
    int y;
    int width;
    int height;
} shapes[] = {
    {"─", 0, 9, 9, 1},  {"━", 0, 8, 9, 3},  {"╸", 0, 8, 4, 3},  {"│", 4, 0, 1, 19},
    {"┃", 3, 0, 3, 19}, {"█", 0, 1, 9, 17}, {"▌", 0, 0, 4, 19}, {"▁", 0, 16, 9, 2},
    {"▂", 0, 14, 9, 4}, {"▃", 0, 12, 9, 6}, {"▄", 0, 10, 9, 8}, {"▅", 0, 7, 9, 11},
    {"▆", 0, 5, 9, 13}, {"▇", 0, 3, 9, 15},
};

/* Each is a path from the top left of its cell. */
static const struct {
    const char *text;
    const char *path;
} corners[] = {
    {"╭", "m9 9.5q-4.5 0-4.5 4.5v5"},
    {"╮", "m0 9.5q4.5 0 4.5 4.5v5"},
    {"╰", "m9 9.5q-4.5 0-4.5-4.5v-5"},
    {"╯", "m0 9.5q4.5 0 4.5-4.5v-5"},
};

static uint32_t rgb_of(int colour, uint32_t fallback)
{
    static const uint32_t basic[] = {0x000000, 0xCD3131, 0x0DBC79, 0xE5E510, 0x2472C8, 0xBC3FBC,
                                     0x11A8CD, 0xE5E5E5, 0x666666, 0xF14C4C, 0x23D18B, 0xF5F543,
                                     0x3B8EEA, 0xD670D6, 0x29B8DB, 0xFFFFFF};
    static const uint32_t cube[] = {0x00, 0x5F, 0x87, 0xAF, 0xD7, 0xFF};

    if (colour < 16) {
        return colour < 0 ? fallback : basic[colour];
    }
    if (colour >= 232) {
        return (uint32_t)(8 + 10 * (colour - 232)) * 0x010101;
    }

    colour -= 16;
    return cube[colour / 36] << 16 | cube[colour / 6 % 6] << 8 | cube[colour % 6];
}

static uint32_t paper_of(const struct emulator_cell *cell)
{
    return cell->reverse ? rgb_of(cell->foreground, INK) : rgb_of(cell->background, PAPER);
}

static uint32_t ink_of(const struct emulator_cell *cell)
{
    return cell->reverse ? rgb_of(cell->background, PAPER) : rgb_of(cell->foreground, INK);
}

static void print_rectangle(struct buffer *out, int x, int y, int width, int height, uint32_t rgb)
{
    buffer_print(out, "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\" fill=\"#%06x\"/>\n", x, y,
                 width, height, rgb);
}

static void print_paper(struct buffer *out, const struct emulator *emulator, int y)
{
    for (int x = 0, end = 0; x < emulator->columns; x = end) {
        const struct emulator_cell first = emulator_cell(emulator, x, y);

        for (end = x + 1; end < emulator->columns; end++) {
            const struct emulator_cell next = emulator_cell(emulator, end, y);

            if (paper_of(&next) != paper_of(&first) || next.underline != first.underline) {
                break;
            }
        }
        if (paper_of(&first) != PAPER) {
            print_rectangle(out, x * CELL_WIDTH, y * CELL_HEIGHT, (end - x) * CELL_WIDTH,
                            CELL_HEIGHT, paper_of(&first));
        }
        if (first.underline) {
            print_rectangle(out, x * CELL_WIDTH, y * CELL_HEIGHT + BASELINE + 2,
                            (end - x) * CELL_WIDTH, 1, ink_of(&first));
        }
    }
}

static const struct shape *shape_of(const char *text)
{
    for (size_t i = 0; i < ARRAY_COUNT(shapes); i++) {
        if (text_equal(shapes[i].text, text)) {
            return &shapes[i];
        }
    }
    return NULL;
}

/* A word of ASCII, or a run of one full-width shape, is drawn in one piece. */
static bool continues(const struct emulator_cell *first, const struct emulator_cell *next)
{
    const struct shape *shape = shape_of(first->text);

    if (ink_of(first) != ink_of(next) || first->bold != next->bold) {
        return false;
    }
    if (shape != NULL) {
        return shape->width == CELL_WIDTH && text_equal(first->text, next->text);
    }
    return strlen(first->text) == 1 && strlen(next->text) == 1 && next->text[0] != ' ';
}

static void print_word(struct buffer *out, const struct emulator *emulator, int x, int end, int y)
{
    const struct emulator_cell first = emulator_cell(emulator, x, y);

    buffer_print(out, "<text x=\"%d\" y=\"%d\" fill=\"#%06x\"%s", x * CELL_WIDTH,
                 y * CELL_HEIGHT + BASELINE, ink_of(&first),
                 first.bold ? " font-weight=\"bold\"" : "");
    buffer_print(out, end > x + 1 ? " textLength=\"%d\">" : ">", (end - x) * CELL_WIDTH);

    for (; x < end; x++) {
        const struct emulator_cell cell = emulator_cell(emulator, x, y);

        if (strpbrk(cell.text, "<>&") != NULL) {
            buffer_print(out, "&#%d;", cell.text[0]);
        } else {
            buffer_append_text(out, cell.text);
        }
    }
    buffer_append_text(out, "</text>\n");
}

static bool print_corner(struct buffer *out, const struct emulator_cell *cell, int x, int y)
{
    for (size_t i = 0; i < ARRAY_COUNT(corners); i++) {
        if (text_equal(corners[i].text, cell->text)) {
            buffer_print(out, "<path d=\"M%d %d%s\" fill=\"none\" stroke=\"#%06x\"/>\n",
                         x * CELL_WIDTH, y * CELL_HEIGHT, corners[i].path, ink_of(cell));
            return true;
        }
    }
    return false;
}

static void print_ink(struct buffer *out, const struct emulator *emulator, int y)
{
    for (int x = 0, end = 0; x < emulator->columns; x = end) {
        const struct emulator_cell first = emulator_cell(emulator, x, y);
        const struct shape *shape = shape_of(first.text);

        end = x + 1;
        if (first.text[0] == ' ' || first.text[0] == '\0' || print_corner(out, &first, x, y)) {
            continue;
        }

        for (; end < emulator->columns; end++) {
            const struct emulator_cell next = emulator_cell(emulator, end, y);

            if (!continues(&first, &next)) {
                break;
            }
        }
        if (shape != NULL) {
            print_rectangle(out, x * CELL_WIDTH + shape->x, y * CELL_HEIGHT + shape->y,
                            (end - x) * shape->width, shape->height, ink_of(&first));
        } else {
            print_word(out, emulator, x, end, y);
        }
    }
}

void svg_print(struct buffer *out, const struct emulator *emulator)
{
    const int width = emulator->columns * CELL_WIDTH + 2 * MARGIN;
    const int height = emulator->lines * CELL_HEIGHT + 2 * MARGIN;

    buffer_print(out,
                 "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" viewBox=\"0 "
                 "0 %d %d\">\n",
                 width, height, width, height);
    buffer_print(out, "<rect width=\"%d\" height=\"%d\" rx=\"8\" fill=\"#%06x\"/>\n", width, height,
                 PAPER);
    buffer_print(out,
                 "<g transform=\"translate(%d %d)\" font-size=\"%d\" font-family=\"'DejaVu Sans "
                 "Mono', Menlo, Consolas, monospace\">\n",
                 MARGIN, MARGIN, FONT_SIZE);

    for (int y = 0; y < emulator->lines; y++) {
        print_paper(out, emulator, y);
        print_ink(out, emulator, y);
    }
    buffer_append_text(out, "</g>\n</svg>\n");
}
