#include "cli/verify/findings.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "cli/page.h"

#include <stdio.h>

enum {
    OLD_GREETING_MS = 2000,
    MEANING_COLUMNS = 36,
};

#define ROLE(role) (1U << (role))

static const struct {
    const char *title;
    unsigned roles;
} SECTIONS[] = {
    {"Greeting", ROLE(CAPTURE_LOGIN) | ROLE(CAPTURE_GREETING)},
    {"Queries", ROLE(CAPTURE_POLL) | ROLE(CAPTURE_PROBE) | ROLE(CAPTURE_SELECT)},
    {"Other traffic", ROLE(CAPTURE_TASK) | ROLE(CAPTURE_UNASKED)},
};

static void print_request(const struct report_request *request)
{
    const int padding = MEANING_COLUMNS - (int)text_width(request->meaning);
    struct buffer answers = {0};

    report_print_answers(&answers, request);
    printf("  %s%*s  %s\n", request->meaning, padding > 0 ? padding : 0, "", answers.data);
    buffer_free(&answers);
}

static void print_section(const struct report *report, size_t section)
{
    const bool is_old = (SECTIONS[section].roles & ROLE(CAPTURE_GREETING)) != 0 &&
                        report->state == DEVICE_ONLINE &&
                        report->greeting_age_ms >= OLD_GREETING_MS;
    bool has_title = false;

    for (size_t i = 0; i < report->request_count; i++) {
        if ((SECTIONS[section].roles & ROLE(report->requests[i].role)) == 0) {
            continue;
        }

        if (!has_title && is_old) {
            printf("\n%s, when it came online %s ago:\n", SECTIONS[section].title,
                   number_format_age((int64_t)report->greeting_age_ms).text);
        } else if (!has_title) {
            printf("\n%s:\n", SECTIONS[section].title);
        }
        has_title = true;
        print_request(&report->requests[i]);
    }
}

static void print_sentences(const char *title, const struct strings *sentences,
                            const char *otherwise)
{
    if (sentences->count == 0 && otherwise == NULL) {
        return;
    }

    printf("\n%s:%s\n", title, sentences->count == 0 ? otherwise : "");
    for (size_t i = 0; i < sentences->count; i++) {
        page_bullet(sentences->items[i]);
    }
}

void findings_print(const struct capture *capture, const struct report *report)
{
    struct buffer head = {0};

    buffer_print(&head, "%s is %s", capture->device,
                 report->state == DEVICE_CONNECTING ? "still connecting"
                                                    : device_state_name(report->state));
    if (capture->model != NULL) {
        buffer_print(&head, ": %s", capture->model);
    }
    buffer_print(&head, " (plugin %s %s)", capture->plugin, text_or_empty(capture->plugin_version));
    page_paragraph(head.data);
    buffer_free(&head);

    for (size_t i = 0; i < ARRAY_COUNT(SECTIONS); i++) {
        print_section(report, i);
    }
    if (report->state == DEVICE_ONLINE && report->total.answered == 0) {
        putchar('\n');
        page_paragraph(
            "Nothing was answered, so only looking at an output can show that this device "
            "works: see --try.");
    }

    print_sentences("Recognised", &report->recognised, NULL);
    print_sentences("Unexpected", &report->unexpected, " nothing");
    print_sentences("To change", &report->advice, " nothing");
}
