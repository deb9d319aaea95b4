/* boardop-calendar NAME FIRST_DAY END_DAY MATCH
 *
 * Reads an iCalendar file from standard input, and prints its events between those days, a line
 * each: "d START END" in days, or "t START END" in milliseconds. With the exit status ERROR_WRONG
 * it has printed what is wrong with the file instead. engine/automation/calendar_file.c runs it. */
#include "base/number.h"
#include "config/encoding.h"
#include "ical/occurrences.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

enum {
    ARGUMENT_COUNT = 5,
    LIMIT_SECONDS = 30,
    CHUNK = 65536,
};

static void read_input(struct buffer *content)
{
    size_t length = 0;

    do {
        length = fread(buffer_reserve(content, CHUNK), 1, CHUNK, stdin);
        buffer_extend(content, length);
    } while (length > 0 && content->length <= CONFIG_MAX_FILE);
}

static void print_intervals(char kind, const struct intervals *set)
{
    for (size_t i = 0; i < set->count; i++) {
        printf("%c %" PRId64 " %" PRId64 "\n", kind, set->items[i].start, set->items[i].end);
    }
}

int main(int argc, char **argv)
{
    struct interval days;
    struct buffer content = {0};
    struct ical_file file = {0};
    struct events events = {0};
    struct error error = {0};

    if (argc != ARGUMENT_COUNT || !number_parse_integer(argv[2], &days.start) ||
        !number_parse_integer(argv[3], &days.end)) {
        fputs("boardop runs this program itself, for a [calendar] with a file.\n", stderr);
        return ERROR_FAILED;
    }

    alarm(LIMIT_SECONDS);
    read_input(&content);

    const bool is_sound = ical_file_read(&file, argv[1], &content, argv[4], &error) &&
                          occurrences_find(&file, days, &events, &error);

    if (is_sound) {
        print_intervals('d', &events.days);
        print_intervals('t', &events.times);
    } else {
        fputs(error.message, stdout);
    }

    events_free(&events);
    ical_file_free(&file);
    buffer_free(&content);
    return fflush(stdout) != 0 ? ERROR_FAILED : is_sound ? ERROR_NONE : ERROR_WRONG;
}
