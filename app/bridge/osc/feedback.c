#include "osc/feedback.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "language/words.h"
#include "osc/packet.h"
#include "osc/readings.h"
#include "osc/routes.h"

#include <string.h>

#define EVERY_LISTENER UINT32_MAX

struct osc_control {
    char *address;
    struct strings words; /* of its pattern */
    double value;         /* as last read */
    uint32_t owed;        /* a bit for each listener that lacks the value */
    uint32_t moved_by;    /* the bit of the listener that is sent nothing before `due_ms` */
    uint64_t due_ms;
};

static uint32_t bit_of(size_t listener)
{
    return UINT32_C(1) << listener;
}

size_t osc_feedback_listen(struct osc_feedback *feedback, const struct ip_endpoint *to,
                           bool wants_all, uint64_t now_ms)
{
    struct osc_listener *listeners = feedback->listeners;
    size_t found = 0;
    size_t oldest = 0;

    while (found < feedback->listener_count &&
           (listeners[found].endpoint.port != to->port ||
            memcmp(listeners[found].endpoint.host.s6_addr, to->host.s6_addr,
                   sizeof to->host.s6_addr) != 0)) {
        oldest = listeners[found].heard_ms < listeners[oldest].heard_ms ? found : oldest;
        found++;
    }
    if (found == feedback->listener_count) {
        found = found < OSC_MAX_LISTENERS ? feedback->listener_count++ : oldest;
        wants_all = true;
    }

    listeners[found] = (struct osc_listener){*to, now_ms};
    if (wants_all) {
        feedback->cue_texts_owed |= bit_of(found);
        for (size_t i = 0; i < feedback->control_count; i++) {
            feedback->controls[i].owed |= bit_of(found);
        }
    }
    return found;
}

static void clear_control(struct osc_control *control)
{
    free(control->address);
    strings_free(&control->words);
}

struct osc_control *osc_feedback_follow(struct osc_feedback *feedback, const char *address,
                                        const char *pattern)
{
    struct osc_control *control = feedback->controls;

    for (size_t i = 0; i < feedback->control_count; i++) {
        if (text_equal(feedback->controls[i].address, address)) {
            return &feedback->controls[i];
        }
        if (feedback->controls[i].due_ms < control->due_ms) {
            control = &feedback->controls[i];
        }
    }

    if (feedback->control_count < OSC_MAX_CONTROLS) {
        control = ARRAY_APPEND(feedback->controls, feedback->control_count);
    } else {
        clear_control(control);
    }

    *control = (struct osc_control){.address = text_copy(address), .owed = EVERY_LISTENER};
    words_split(pattern, &control->words, NULL);
    return control;
}

void osc_feedback_owe(struct osc_control *control, size_t listener, uint64_t due_ms)
{
    control->owed |= bit_of(listener);
    control->moved_by = bit_of(listener);
    control->due_ms = due_ms;
}

static void send_to(const struct osc_feedback *feedback, const struct osc_io *io,
                    uint32_t listeners, const char *address, double number, const char *text)
{
    struct buffer datagram = {0};

    if (listeners == 0) {
        return;
    }

    osc_packet_write(&datagram, address, number, text);
    for (size_t i = 0; i < feedback->listener_count; i++) {
        if ((listeners & bit_of(i)) != 0) {
            io->send(io->subject, &feedback->listeners[i].endpoint, &datagram);
        }
    }
    buffer_free(&datagram);
}

/* "2.5 Storm", or "" where the list has no such cue. The caller frees it. */
static char *describe_cue(const struct cue_list_summary *list, int after_current)
{
    const int position = list != NULL ? list->current + after_current : -1;

    if (position < 0 || (size_t)position >= list->cue_count) {
        return text_copy("");
    }

    const struct cue_summary *cue = &list->cues[position];

    return text_format("%s%s%s", number_format(cue->number).text, cue->label != NULL ? " " : "",
                       text_or_empty(cue->label));
}

static void send_cues(struct osc_feedback *feedback, const struct site *site,
                      const struct osc_io *io)
{
    static const char *const addresses[] = {"/boardop/current", "/boardop/next"};

    for (size_t i = 0; i < ARRAY_COUNT(addresses); i++) {
        char *text = describe_cue(osc_routes_usual_list(site), (int)i);
        const bool is_same = text_equal(text, feedback->cue_texts[i]);

        send_to(feedback, io, is_same ? feedback->cue_texts_owed : EVERY_LISTENER, addresses[i], 0,
                text);
        free(feedback->cue_texts[i]);
        feedback->cue_texts[i] = text;
    }
    feedback->cue_texts_owed = 0;
}

bool osc_feedback_send(struct osc_feedback *feedback, const struct site *site,
                       const struct osc_io *io, uint64_t now_ms)
{
    bool has_more = false;

    send_cues(feedback, site, io);
    for (size_t i = 0; i < feedback->control_count; i++) {
        struct osc_control *control = &feedback->controls[i];
        const uint32_t held = now_ms < control->due_ms ? control->moved_by : 0;
        double value = 0;

        if (!osc_reading_of(site, &control->words, &value)) {
            continue;
        }
        if (value != control->value) {
            control->value = value;
            control->owed = EVERY_LISTENER;
        }

        send_to(feedback, io, control->owed & ~held, control->address, value, NULL);
        control->owed &= held;
        has_more = has_more || control->owed != 0;
    }
    return has_more;
}

void osc_feedback_free(struct osc_feedback *feedback)
{
    for (size_t i = 0; i < feedback->control_count; i++) {
        clear_control(&feedback->controls[i]);
    }
    free(feedback->controls);
    free(feedback->cue_texts[0]);
    free(feedback->cue_texts[1]);
}
