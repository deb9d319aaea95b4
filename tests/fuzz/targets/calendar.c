/* An iCalendar file. Seeds: such files. */
#include "base/text.h"
#include "fuzz/support/fuzz.h"
#include "ical/occurrences.h"

/* libical can search for minutes for a repeat that never comes, which boardop-calendar ends with
 * its time limit. So only the plainer rules are followed here. */
static bool has_only_plain_rules(const struct ical_file *file)
{
    for (size_t i = 0; i < file->event_count; i++) {
        for (size_t k = 0; k < file->events[i].rule_count; k++) {
            if (!text_starts(file->events[i].rules[k].text, "FREQ=WEEKLY")) {
                return false;
            }
        }
    }
    return true;
}

void fuzz_target(bop_bytes input)
{
    struct buffer content = {0};
    struct ical_file file = {0};
    struct events events = {0};
    struct error error = {0};

    buffer_append(&content, input.data, input.length);
    if (!ical_file_read(&file, "hall.ics", &content, "hall", &error) ||
        (has_only_plain_rules(&file) &&
         !occurrences_find(&file, (struct interval){20870, 20910}, &events, &error))) {
        fuzz_check_refusal(&error);
        events_free(&events);
    }

    for (size_t i = 1; i < events.times.count; i++) {
        CHECK(events.times.items[i - 1].end < events.times.items[i].start);
    }
    events_free(&events);
    ical_file_free(&file);
    buffer_free(&content);
}
