#include "console/site/outcome.h"

#include "base/text.h"
#include "console/context.h"
#include "console/notice.h"
#include "language/command.h"

enum {
    MAX_BRIEF_RESULT = 40 /* bytes */
};

void outcome_turn_single_result(struct errand *errand)
{
    if (errand->result_count != 1 || errand->rows.row_count != 2) {
        return;
    }

    const struct strings *heads = &errand->rows.rows[0].cells;
    const struct strings *cells = &errand->rows.rows[1].cells;
    struct table turned = {0};
    struct buffer brief = {0};

    for (size_t i = 0; i < heads->count && i < cells->count; i++) {
        if (table_add_pair(&turned, heads->items[i], cells->items[i]) != NULL) {
            buffer_separate(&brief, ", ");
            buffer_print(&brief, "%s %s", heads->items[i], cells->items[i]);
        }
    }
    table_free(&errand->rows);
    errand->rows = turned;

    if (!errand->shown && errand->message == NULL && errand->data.length == 0 &&
        brief.length <= MAX_BRIEF_RESULT) {
        errand->message = text_format("%s: %s", errand->title, buffer_text(&brief));
        errand->result_count = 0;
    }
    buffer_free(&brief);
}

/* A fade ends as "sent" as soon as it has begun, though its device may confirm every step. */
static bool fades(const struct command *command)
{
    return command_has(command, OPTION_FADE) || verb_by_id(command->verb)->always_fades;
}

static const char *in_words(const struct errand *errand, const struct command *command,
                            enum outcome outcome)
{
    if (errand->failed) {
        return "failed";
    }
    if (errand->cancelled) {
        return "cancelled; what it had done by then stays";
    }
    if (outcome != OUTCOME_SENT) {
        return "done";
    }
    return fades(command) ? "started" : "sent; the device does not confirm it";
}

static void tell_bare(struct console *console, const struct errand *errand, enum outcome outcome)
{
    struct command command = {0};
    const bool parsed =
        command_parse(console->site, errand->line, console->picks.keypad.address, &command, NULL);
    const char *empty = parsed ? verb_by_id(command.verb)->empty_answer : NULL;

    if (empty != NULL && !errand->failed && !errand->cancelled) {
        notice_show(console, STYLE_TITLE, "%s", empty);
    } else {
        notice_show(console, errand->failed ? STYLE_ERROR : STYLE_GOOD, "%s: %s", errand->title,
                    in_words(errand, &command, outcome));
    }
    command_free(&command);
}

void outcome_tell(struct console *console, const struct errand *errand,
                  const struct verdict *verdict)
{
    if (verdict->superseded) {
        return;
    }

    if (errand->message != NULL) {
        notice_show(console, errand->failed ? STYLE_ERROR : STYLE_TITLE, "%s", errand->message);
    } else if (errand->typed || errand->failed) {
        tell_bare(console, errand, verdict->outcome);
    }
}
