#include "cli/verify/try_output.h"

#include "base/clock.h"
#include "base/text.h"
#include "cli/page.h"
#include "model/json.h"

#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <unistd.h>

enum {
    MAX_ANSWER = 500
};

struct attempt {
    struct session *session;
    char *point; /* NULL until it has been switched */
    char *old_value;
    struct buffer answer;
};

/* Ends with the line, the input, the time, the engine, or Ctrl-C, which the session has blocked. */
static void read_answer(struct attempt *attempt, uint64_t deadline_ms)
{
    sigset_t interrupts;

    sigemptyset(&interrupts);
    sigaddset(&interrupts, SIGINT);

    struct pollfd sources[] = {
        {.fd = STDIN_FILENO, .events = POLLIN},
        {.fd = signalfd(-1, &interrupts, SFD_CLOEXEC | SFD_NONBLOCK), .events = POLLIN},
        {.fd = client_descriptor(attempt->session->client), .events = POLLRDHUP},
    };
    char byte = '\0';

    for (uint64_t now_ms = clock_steady_ms(); now_ms < deadline_ms; now_ms = clock_steady_ms()) {
        if (poll(sources, 3, (int)(deadline_ms - now_ms)) <= 0 || sources[0].revents == 0 ||
            sources[1].revents != 0 || read(STDIN_FILENO, &byte, 1) != 1 || byte == '\n') {
            break;
        }
        if (attempt->answer.length < MAX_ANSWER) {
            buffer_append_byte(&attempt->answer, byte);
        }
    }

    if (byte != '\n' || !isatty(STDIN_FILENO)) {
        fputc('\n', stderr);
    }
    (void)!read(sources[1].fd, &(struct signalfd_siginfo){0}, sizeof(struct signalfd_siginfo));
    close(sources[1].fd);
}

static void on_switched(void *context, const json_t *message)
{
    struct attempt *attempt = context;
    const json_t *data = json_object_get(message, "data");
    const char *label = json_get_text(data, "label");
    const uint32_t seconds = json_get_u32(data, "seconds");

    text_replace(&attempt->point, json_get_text(data, "point"));
    text_replace(&attempt->old_value, json_get_text(data, "from"));

    fflush(stdout);
    fprintf(stderr, "\n%s%s%s%s is now %s, %s. It goes back to %s when you answer, or in %u s.\n",
            text_or_empty(attempt->point), label != NULL ? " (" : "", text_or_empty(label),
            label != NULL ? ")" : "", text_or_empty(json_get_text(data, "to")),
            text_or_empty(json_get_text(data, "state")), text_or_empty(attempt->old_value),
            seconds);
    fputs("Did that output change, and no other? Answer y, or say what you saw: ", stderr);

    read_answer(attempt, clock_steady_ms() + seconds * UINT64_C(1000));
    client_send(attempt->session->client, json_pack("{s:s, s:I}", "op", "cancel", "request",
                                                    (json_int_t)json_get_integer(message, "id")));
}

static struct session_result send_try(struct attempt *attempt, const struct invocation *invocation,
                                      bool yes)
{
    json_t *request = json_pack("{s:s, s:o, s:o, s:b}", "op", "try", "device",
                                json_text(invocation_word(invocation, 0)), "point",
                                json_text(invocation->flags[FLAG_TRY]), "yes", yes);

    return session_request(attempt->session, request,
                           &(struct session_callbacks){.row = on_switched, .context = attempt});
}

/* `error` holds how the engine ended the request. */
static bool conclude(struct attempt *attempt, struct buffer *note, struct error *error)
{
    char *typed = text_required_copy(buffer_text(&attempt->answer));
    const char *answer = text_trim(typed);
    const bool was_seen =
        text_equal_ignoring_case(answer, "y") || text_equal_ignoring_case(answer, "yes");

    buffer_print(note, "asked whether %s changed, and no other, the person ", attempt->point);
    buffer_print(note, answer[0] == '\0' ? "gave no answer" : "said: %s",
                 was_seen ? "yes" : answer);
    free(typed);

    if (error->code == ERROR_NO_ENGINE) {
        error_write(error, ERROR_FAILED,
                    "the engine has gone, and %s MAY NOT BE BACK at %s; check it", attempt->point,
                    text_or_empty(attempt->old_value));
    }
    if (error->code != ERROR_NONE) {
        return false;
    }

    page_paragraph(error->message);
    return was_seen ||
           error_set(error, ERROR_FAILED, "%s was not seen to work as it should", attempt->point);
}

bool try_output(struct session *session, const struct invocation *invocation, struct buffer *note,
                struct error *error)
{
    struct attempt attempt = {.session = session};
    struct session_result result =
        send_try(&attempt, invocation, invocation_has(invocation, FLAG_YES));

    if (result.asks && session_ask(&result.error)) {
        result = send_try(&attempt, invocation, true);
    }
    *error = result.error;

    const bool has_worked = attempt.point != NULL && conclude(&attempt, note, error);

    free(attempt.point);
    free(attempt.old_value);
    buffer_free(&attempt.answer);
    return has_worked;
}
