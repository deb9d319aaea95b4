#include "cli/agenda.h"

#include "base/time_zone.h"
#include "cli/lines.h"
#include "cli/locate.h"
#include "engine/automation/agenda.h"
#include "engine/automation/calendar_section.h"
#include "language/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    MARGIN_DAYS = 10 /* for a lead, a lag or a wait */
};

static void print_rows(struct agenda *agenda, const struct almanac *almanac, bool as_json)
{
    const int width = (int)agenda_source_width(agenda);
    struct agenda_row row;
    bool is_empty = true;

    while (!ferror(stdout) && agenda_next(agenda, almanac, &row)) {
        if (row.action != NULL && as_json) {
            printf("{\"time\":\"%s\",%s\n", agenda_format_time(row.time_ms).text, row.action->json);
        } else if (row.action != NULL) {
            printf("%s  %-*s  %s\n", clock_format_local(row.time_ms, AGENDA_TIME_FOR_PEOPLE).text,
                   width, row.action->source, row.action->text);
        }
        is_empty = is_empty && row.action == NULL;
    }

    if (is_empty && !as_json && isatty(STDOUT_FILENO)) {
        puts(verb_by_id(VERB_AGENDA)->empty_answer);
    }
}

static bool list(const struct site_file *file, const struct command *command, bool as_json,
                 struct error *error)
{
    struct almanac almanac = {0};
    struct agenda *agenda = NULL;
    struct interval days;

    time_zone_use(file->timezone.text);
    if (agenda_parse_days(command, &days, error) && calendar_sections_read(file, &almanac, error) &&
        calendar_sections_load(file, &almanac,
                               (struct interval){days.start - MARGIN_DAYS, days.end + MARGIN_DAYS},
                               error)) {
        agenda = agenda_new(file, &almanac, days, NULL, NULL, error);
    }

    const bool is_listed = agenda != NULL;

    if (is_listed) {
        print_rows(agenda, &almanac, as_json);
        agenda_free(agenda);
    }
    almanac_free(&almanac);
    return is_listed;
}

static int list_from_file(const struct invocation *invocation)
{
    char *path = locate_site_file(invocation);
    struct buffer line = {0};
    struct command command;
    struct error error = {0};

    for (size_t i = 0; i < invocation->words.count; i++) {
        words_append(&line, invocation->words.items[i]);
    }

    struct site_file *file = command_parse(NULL, buffer_text(&line), NULL, &command, &error)
                                 ? site_file_read(path, &error)
                                 : NULL;
    const bool is_listed =
        file != NULL && list(file, &command, invocation_has(invocation, FLAG_JSON), &error);

    site_file_free(file);
    command_free(&command);
    buffer_free(&line);
    free(path);
    return is_listed ? ERROR_NONE : invocation_fail(&error);
}

int agenda_command(const struct invocation *invocation)
{
    struct invocation as_line = *invocation;

    as_line.words = (struct strings){0};
    strings_add(&as_line.words, verb_by_id(VERB_AGENDA)->name);
    for (size_t i = 0; i < invocation->words.count; i++) {
        strings_add(&as_line.words, invocation->words.items[i]);
    }

    const bool asks_engine = invocation_has_only_socket(invocation);
    const int status = asks_engine ? lines_run_words(&as_line) : list_from_file(&as_line);

    invocation_free(&as_line);
    return status;
}
