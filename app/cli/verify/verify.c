#include "cli/verify/verify.h"

#include "base/text.h"
#include "capture/rows.h"
#include "cli/data_files.h"
#include "cli/verify/own_engine.h"
#include "cli/verify/print.h"
#include "cli/verify/try_output.h"
#include "model/json.h"

#include <stdio.h>

struct verification {
    const struct invocation *invocation;
    struct session session;
    struct captures captures; /* one, once it has been fetched */
};

static void take_lines(void *text, const json_t *message)
{
    capture_rows_append(text, json_object_get(message, "data"));
}

static bool fetch_capture(struct verification *verification, bool verifies, struct error *error)
{
    struct buffer text = {0};
    json_t *request =
        json_pack("{s:s, s:o, s:b}", "op", "capture", "device",
                  json_text(invocation_word(verification->invocation, 0)), "verify", verifies);

    *error = session_request(&verification->session, request,
                             &(struct session_callbacks){.row = take_lines, .context = &text})
                 .error;
    capture_rows_explain_refusal(error);

    struct captures fresh = {0};
    const bool is_read =
        error->code == ERROR_NONE &&
        captures_parse("the driver's capture", buffer_text(&text), text.length, &fresh, error);

    if (is_read) {
        captures_free(&verification->captures);
        verification->captures = fresh;
    } else {
        captures_free(&fresh);
    }
    buffer_free(&text);
    return is_read;
}

static bool print_findings(const struct capture *capture, bool *is_online, struct error *error)
{
    struct findings findings = {0};

    findings_make(&findings, capture);
    verify_print(capture, &findings);
    *is_online = findings.state == DEVICE_ONLINE;

    const bool is_good = findings_are_good(&findings);

    findings_free(&findings);
    return is_good || error_set(error, ERROR_FAILED, "%s %s", capture->device,
                                *is_online ? "left some requests unanswered" : "is not online");
}

static bool try_and_record(struct verification *verification, struct error *error)
{
    struct buffer note = {0};
    const bool has_worked =
        try_output(&verification->session, verification->invocation, &note, error);

    /* Without a newer capture, the first is still worth saving. */
    if (note.length > 0 && fetch_capture(verification, false, &(struct error){0})) {
        struct capture *capture = &verification->captures.items[0];
        const size_t count = capture->event_count;

        capture_add(capture, count > 0 ? capture->events[count - 1].time_ms : 0, CAPTURE_NOTE,
                    note.data);
    }

    buffer_free(&note);
    return has_worked;
}

static bool save(const struct capture *capture, const char *path, struct error *error)
{
    struct buffer text = {0};

    capture_write(&text, capture);
    putchar('\n');

    const bool is_saved = data_files_write(path, &text, error);

    if (is_saved && !text_equal(path, "-")) {
        printf("The capture is in %s.\n", path);
    }
    buffer_free(&text);
    return is_saved;
}

/* A device that fails is the best reason for a capture, so that is saved whatever was found. */
static int verify(struct verification *verification)
{
    const struct invocation *invocation = verification->invocation;
    struct error error = {0};
    bool is_online = false;

    if (!fetch_capture(verification, true, &error)) {
        return invocation_fail(&error);
    }

    int status = print_findings(&verification->captures.items[0], &is_online, &error)
                     ? ERROR_NONE
                     : invocation_fail(&error);

    if (invocation_has(invocation, FLAG_TRY) && is_online &&
        !try_and_record(verification, &error)) {
        status = invocation_fail(&error);
    }
    if (invocation_has(invocation, FLAG_OUTPUT) &&
        !save(&verification->captures.items[0], invocation->flags[FLAG_OUTPUT], &error)) {
        status = invocation_fail(&error);
    }
    return status;
}

int verify_command(const struct invocation *invocation)
{
    struct verification verification = {.invocation = invocation};
    struct error error = {0};
    bool is_own = false;

    if (!own_engine_connect(&verification.session, invocation, &is_own, &error)) {
        return invocation_fail(&error);
    }

    const int status = verify(&verification);

    own_engine_disconnect(&verification.session, is_own);
    captures_free(&verification.captures);
    return status;
}
