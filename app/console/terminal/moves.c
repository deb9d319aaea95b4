#include "console/terminal/moves.h"

#include "base/number.h"

#include <string.h>

/* From 1. A row of 0 says that the place is not known. */
struct place {
    uint32_t row;
    uint32_t column;
};

static bool read_place(const char *parameters, struct place *place)
{
    return number_scan(&parameters, &place->row) && *parameters++ == ';' &&
           number_scan(&parameters, &place->column) && *parameters == 'H';
}

/* Takes one ESC [ sequence, and returns its length. */
static size_t take_sequence(struct buffer *out, const char *sequence, struct place *place)
{
    const char *parameters = sequence + 2;
    const char *final = parameters + strspn(parameters, "0123456789;");
    const size_t length = (size_t)(final - sequence) + (*final != '\0');
    struct place target = {0};
    uint32_t count = 1;

    if (*final == 'm') {
        target = *place;
    } else if (*final == 'C') {
        number_scan(&parameters, &count);
        target = (struct place){place->row, place->column + count};
    } else if (*final == 'G' && number_scan(&parameters, &target.column)) {
        target.row = place->row;
    } else if (!read_place(parameters, &target)) {
        target.row = 0;
    }

    if ((*final == 'H' || *final == 'G') && place->row != 0 && target.row == place->row &&
        target.column > place->column) {
        buffer_print(out, "\033[%uC", target.column - place->column);
    } else {
        buffer_append(out, sequence, length);
    }
    *place = target;
    return length;
}

void moves_shorten(struct buffer *out, const struct buffer *output)
{
    static const char usual_characters[] = "\033(B";
    const char *text = buffer_text(output);
    struct place place = {0};

    for (size_t at = 0; at < output->length;) {
        if (text[at] == '\033' && text[at + 1] == '[') {
            at += take_sequence(out, text + at, &place);
        } else if (strncmp(text + at, usual_characters, strlen(usual_characters)) == 0) {
            buffer_append_text(out, usual_characters);
            at += strlen(usual_characters);
        } else {
            /* Terminals differ on the width of other characters. */
            place.row = text[at] >= ' ' && text[at] <= '~' ? place.row : 0;
            place.column++;
            buffer_append(out, text + at++, 1);
        }
    }
}
