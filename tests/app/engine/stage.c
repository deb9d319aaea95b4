#include "stage.h"

#include "base/buffer.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

struct fixture *stage_start(const char *site)
{
    struct fixture *fixture = fixture_start(site);

    fixture_set_obedient(fixture, true);
    return fixture;
}

const struct fixture_ending *stage_run(struct fixture *fixture, const char *lines)
{
    const struct fixture_ending *ending = NULL;

    while (*lines != '\0') {
        const size_t length = strcspn(lines, "\n");
        char *line = text_copy_part(lines, length);

        check_defer(free, line);
        ending = fixture_run(fixture, line);
        if (ending->count != 1 || ending->verdict.status != ERROR_NONE) {
            FAIL("%s: %s", line, text_or_empty(ending->verdict.message));
        }
        lines += length + (lines[length] != '\0');
    }
    return ending;
}

const char *stage_refusal(struct fixture *fixture, const char *line)
{
    const struct fixture_ending *ending = fixture_run(fixture, line);

    CHECK(ending->verdict.status != ERROR_NONE);
    return ending->verdict.message;
}

const char *stage_rows(struct fixture *fixture, const char *line)
{
    char *text = json_dumps(stage_run(fixture, line)->rows, JSON_COMPACT);

    for (char *at = strchr(text, '"'); at != NULL; at = strchr(at, '"')) {
        *at = '\'';
    }
    check_defer(free, text);
    return text;
}

const char *stage_levels(struct fixture *fixture, unsigned count)
{
    struct buffer levels = {0};

    for (unsigned channel = 1; channel <= count; channel++) {
        char *address = text_format("stage.dmx.%u", channel);

        buffer_separate(&levels, " ");
        buffer_print(&levels, "%.0f", fixture_held(fixture, address));
        free(address);
    }
    check_defer(free, levels.data);
    return buffer_text(&levels);
}
