#include "console/site/outcome.h"

#include "base/text.h"
#include "console/context.h"
#include "console/notice.h"
#include "language/command.h"

enum {
    MAX_BRIEF_RESULT = 40 /* bytes */
};

void outcome_reshape_single_result(struct sent_line *sent_line)
{
    if (sent_line->result_count != 1 || sent_line->rows.row_count != 2) {
        return;
    }

    const struct strings *heads = &sent_line->rows.rows[0].cells;
    const struct strings *cells = &sent_line->rows.rows[1].cells;
    struct table turned = {0};
    struct buffer brief = {0};

    for (size_t i = 0; i < heads->count && i < cells->count; i++) {
        if (table_add_pair(&turned, heads->items[i], cells->items[i]) != NULL) {
            buffer_separate(&brief, ", ");
            buffer_print(&brief, "%s %s", heads->items[i], cells->items[i]);
        }
    }
    table_free(&sent_line->rows);
    sent_line->rows = turned;

    if (!sent_line->shown && sent_line->message == NULL && sent_line->data.length == 0 &&
        brief.length <= MAX_BRIEF_RESULT) {
        sent_line->message = text_format("%s: %s", sent_line->title, buffer_text(&brief));
        sent_line->result_count = 0;
    }
    buffer_free(&brief);
}

/* A fade ends as "sent" as soon as it has begun, though its device may confirm every step. */
static bool fades(const struct command *command)
{
    return command_has(command, OPTION_FADE) || verb_by_id(command->verb)->always_fades;
}

static const char *in_words(const struct sent_line *sent_line, const struct command *command,
                            enum outcome outcome)
{
    if (sent_line->failed) {
        return "failed";
    }
    if (sent_line->cancelled) {
        return "cancelled; what it had done by then stays";
    }
    if (outcome != OUTCOME_SENT) {
        return "done";
    }
    return fades(command) ? "started" : "sent; the device does not confirm it";
}

static void show_without_message(struct console *console, const struct sent_line *sent_line,
                                 enum outcome outcome)
{
    struct command command = {0};
    const bool parsed = command_parse(console->site, sent_line->line, console->picks.keypad.address,
                                      &command, NULL);
    const char *empty = parsed ? verb_by_id(command.verb)->empty_answer : NULL;

    if (empty != NULL && !sent_line->failed && !sent_line->cancelled) {
        notice_show(console, STYLE_TITLE, "%s", empty);
    } else {
        notice_show(console, sent_line->failed ? STYLE_ERROR : STYLE_GOOD, "%s: %s",
                    sent_line->title, in_words(sent_line, &command, outcome));
    }
    command_free(&command);
}

void outcome_show(struct console *console, const struct sent_line *sent_line,
                  const struct verdict *verdict)
{
    if (verdict->superseded) {
        return;
    }

    if (sent_line->message != NULL) {
        notice_show(console, sent_line->failed ? STYLE_ERROR : STYLE_TITLE, "%s",
                    sent_line->message);
    } else if (sent_line->typed || sent_line->failed) {
        show_without_message(console, sent_line, verdict->outcome);
    }
}
