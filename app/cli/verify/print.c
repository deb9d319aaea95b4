#include "cli/verify/print.h"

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
    {"Polls", ROLE(CAPTURE_POLL) | ROLE(CAPTURE_SELECT)},
    {"Probe", ROLE(CAPTURE_PROBE)},
    {"Other traffic", ROLE(CAPTURE_TASK) | ROLE(CAPTURE_UNASKED)},
};

static void print_request(const struct findings_request *request)
{
    const int padding = MEANING_COLUMNS - (int)text_width(request->meaning);
    struct buffer answers = {0};

    findings_print_answers(&answers, request);
    printf("  %s%*s  %s\n", request->meaning, padding > 0 ? padding : 0, "", answers.data);
    buffer_free(&answers);
}

static void print_section(const struct findings *findings, size_t section)
{
    const bool is_old = (SECTIONS[section].roles & ROLE(CAPTURE_GREETING)) != 0 &&
                        findings->state == DEVICE_ONLINE &&
                        findings->greeting_age_ms >= OLD_GREETING_MS;
    bool has_title = false;

    for (size_t i = 0; i < findings->request_count; i++) {
        if ((SECTIONS[section].roles & ROLE(findings->requests[i].role)) == 0) {
            continue;
        }

        if (!has_title && is_old) {
            printf("\n%s, when it came online %s ago:\n", SECTIONS[section].title,
                   number_format_age((int64_t)findings->greeting_age_ms).text);
        } else if (!has_title) {
            printf("\n%s:\n", SECTIONS[section].title);
        }
        has_title = true;
        print_request(&findings->requests[i]);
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

void verify_print(const struct capture *capture, const struct findings *findings)
{
    struct buffer head = {0};

    buffer_print(&head, "%s is %s", capture->device,
                 findings->state == DEVICE_CONNECTING ? "still connecting"
                                                      : device_state_name(findings->state));
    if (capture->model != NULL) {
        buffer_print(&head, ": %s", capture->model);
    }
    buffer_print(&head, " (plugin %s %s)", capture->plugin, text_or_empty(capture->plugin_version));
    page_paragraph(head.data);
    buffer_free(&head);

    for (size_t i = 0; i < ARRAY_COUNT(SECTIONS); i++) {
        print_section(findings, i);
    }
    if (findings->state == DEVICE_ONLINE && findings->total.answered == 0) {
        putchar('\n');
        page_paragraph(
            "Nothing was answered, so only looking at an output can show that this device "
            "works: see --try.");
    }

    print_sentences("Recognised", &findings->recognised, NULL);
    print_sentences("Unexpected", &findings->unexpected, " nothing");
    print_sentences("To check or change", &findings->advice, " nothing");
}
