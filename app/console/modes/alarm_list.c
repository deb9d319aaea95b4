#include "console/modes/alarm_list.h"

#include "base/text.h"
#include "console/context.h"
#include "console/modes/chooser.h"
#include "console/notice.h"
#include "language/words.h"

#include <stdlib.h>

static void acknowledge(struct console *console, const char *subject)
{
    struct buffer line = {0};

    words_append(&line, "acknowledge");
    words_append(&line, subject);
    sent_lines_send(console, "%s", buffer_text(&line));
    buffer_free(&line);
}

static void say_acknowledged(struct console *console, const char *subject)
{
    notice_show(console, STYLE_TEXT, "%s is acknowledged, and stays until its cause has gone",
                subject);
}

static void add_alarm(struct chooser *chooser, const struct alarm *alarm)
{
    const char *state = alarm->acknowledged ? "(acknowledged) " : alarm->active ? "" : "(over) ";
    char *help = text_format("%s%s", state, text_or_empty(alarm->text));
    struct menu_item *item =
        chooser_add(chooser, alarm->subject, help,
                    alarm->acknowledged ? say_acknowledged : acknowledge, alarm->subject);

    if (alarm->active && !alarm->acknowledged) {
        item->style = STYLE_ERROR;
    }
    free(help);
}

static void add_alarms(struct chooser *chooser, const struct site *site, bool acknowledged)
{
    for (size_t i = 0; i < site->alarm_count; i++) {
        if (site->alarms[i].acknowledged == acknowledged) {
            add_alarm(chooser, &site->alarms[i]);
        }
    }
}

void alarm_list_open(struct console *console)
{
    if (console->site->alarm_count == 0) {
        notice_show(console, STYLE_TEXT, "There are no alarms");
        return;
    }

    struct chooser *chooser = chooser_open(console, "Acknowledge one alarm");

    add_alarms(chooser, console->site, false);
    add_alarms(chooser, console->site, true);
}
