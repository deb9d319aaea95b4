/* Short forms of the host's table. Header only; <boardop/host.h> has the contracts. */
#ifndef BOARDOP_CALLS_H
#define BOARDOP_CALLS_H

#include <boardop/plugin.h>

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define BOP_MAX_MESSAGE 256

/* Declares `name`, holding the enclosing function's formatted arguments. */
#define BOP_FORMATTED(name, format)                                                                \
    char(name)[BOP_MAX_MESSAGE];                                                                   \
    va_list name##_arguments;                                                                      \
    va_start(name##_arguments, format);                                                            \
    (void)vsnprintf(name, sizeof(name), format, name##_arguments);                                 \
    va_end(name##_arguments)

static inline bop_frame bop_frame_of(enum bop_frame_kind kind, size_t length)
{
    const bop_frame frame = {(uint32_t)kind, (uint32_t)length};

    return frame;
}

BOP_PRINTF(3, 4)
static inline void bop_reject(bop_device *device, const char *setting, const char *format, ...)
{
    BOP_FORMATTED(message, format);
    device->host->reject(device, setting, message);
}

static inline void bop_declare(bop_device *device, bop_group group)
{
    group.size = sizeof group;
    device->host->declare(device, &group);
}

static inline void bop_describe(bop_device *device, const char *model, const char *detail)
{
    device->host->describe(device, model, detail);
}

static inline void bop_publish(bop_device *device, uint32_t group, uint32_t first,
                               const double *values, uint32_t count, enum bop_evidence evidence)
{
    device->host->publish(device, group, first, values, count, (uint32_t)evidence);
}

/* Publishes one value that the device has reported. */
static inline void bop_report(bop_device *device, uint32_t group, uint32_t index, double value)
{
    bop_publish(device, group, index, &value, 1, BOP_REPORTED);
}

static inline void bop_emit(bop_device *device, uint32_t group, uint32_t index,
                            enum bop_event event)
{
    device->host->emit(device, group, index, (uint32_t)event);
}

static inline void bop_label(bop_device *device, uint32_t group, uint32_t index, const char *text)
{
    device->host->label(device, group, index, text);
}

static inline void bop_note(bop_device *device, uint32_t group, uint32_t index, const char *text)
{
    device->host->note(device, group, index, text);
}

static inline void bop_countdown(bop_device *device, uint32_t group, uint32_t index,
                                 uint32_t remaining_ms)
{
    device->host->countdown(device, group, index, remaining_ms);
}

BOP_PRINTF(3, 4)
static inline void bop_log(bop_device *device, enum bop_severity severity, const char *format, ...)
{
    BOP_FORMATTED(message, format);
    device->host->log(device, (uint32_t)severity, message);
}

BOP_PRINTF(2, 3)
static inline void bop_explain(bop_device *device, const char *format, ...)
{
    BOP_FORMATTED(meaning, format);
    device->host->explain(device, meaning);
}

static inline uint64_t bop_now_ms(bop_device *device)
{
    return device->host->now_ms(device);
}

static inline void bop_set_timer(bop_device *device, uint32_t id, uint32_t delay_ms)
{
    device->host->set_timer(device, id, delay_ms);
}

static inline void bop_start_task(bop_device *device, bop_step *step, uint32_t tag,
                                  enum bop_urgency urgency)
{
    device->host->start_task(device, step, tag, (uint32_t)urgency);
}

static inline void bop_poll_now(bop_device *device)
{
    device->host->poll_now(device);
}

static inline void bop_send(bop_device *device, bop_bytes bytes, const char *meaning)
{
    device->host->send(device, bytes, meaning);
}

/* Whether the host has an entry that came after 1.0. The calls below do nothing where it has not.
 */
#define BOP_HOST_HAS(device, entry) ((device)->host->size > offsetof(bop_host, entry))

static inline void bop_disconnect(bop_device *device, enum bop_after_disconnect then,
                                  const char *reason)
{
    if (BOP_HOST_HAS(device, disconnect)) {
        device->host->disconnect(device, (uint32_t)then, reason);
    }
}

static inline void bop_conceal(bop_device *device, bop_bytes secret)
{
    if (BOP_HOST_HAS(device, conceal)) {
        device->host->conceal(device, secret);
    }
}

static inline void bop_report_text(bop_device *device, uint32_t group, uint32_t index,
                                   const char *text)
{
    if (BOP_HOST_HAS(device, publish_text)) {
        device->host->publish_text(device, group, index, text, BOP_REPORTED);
    }
}

static inline void bop_take(bop_job *job, uint32_t count)
{
    job->device->host->take(job, count);
}

/* Makes a request, with its meaning in words. */
BOP_PRINTF(3, 4)
static inline void bop_ask(bop_job *job, bop_request request, const char *format, ...)
{
    BOP_FORMATTED(meaning, format);
    request.size = sizeof request;
    request.meaning = meaning;
    job->device->host->request(job, &request);
}

static inline void bop_sleep(bop_job *job, uint32_t delay_ms)
{
    job->device->host->sleep(job, delay_ms);
}

/* For a result of any type that is held in `number`. */
static inline void bop_result_number(bop_job *job, const char *name, double number)
{
    const bop_value value = {1, 0, number, NULL, NULL, NULL};

    job->device->host->result(job, name, &value);
}

BOP_PRINTF(3, 4)
static inline void bop_result_text(bop_job *job, const char *name, const char *format, ...)
{
    BOP_FORMATTED(text, format);
    const bop_value value = {1, 0, 0, text, NULL, NULL};

    job->device->host->result(job, name, &value);
}

static inline void bop_result_bytes(bop_job *job, const char *name, bop_bytes bytes)
{
    const bop_value value = {1, bytes.length, 0, NULL, bytes.data, NULL};

    job->device->host->result(job, name, &value);
}

static inline void bop_progress(bop_job *job, uint32_t done, uint32_t total)
{
    job->device->host->progress(job, done, total);
}

static inline void bop_finish(bop_job *job, enum bop_outcome outcome)
{
    job->device->host->finish(job, (uint32_t)outcome, NULL);
}

BOP_PRINTF(2, 3)
static inline void bop_refuse(bop_job *job, const char *format, ...)
{
    BOP_FORMATTED(message, format);
    job->device->host->finish(job, BOP_REFUSED, message);
}

/* Since 1.1. Ends a write or an action as BOP_UNCERTAIN. */
BOP_PRINTF(2, 3)
static inline void bop_finish_uncertain(bop_job *job, const char *format, ...)
{
    BOP_FORMATTED(message, format);
    job->device->host->finish(job, BOP_UNCERTAIN, message);
}

/* A ready-made `on_reply`, for a request whose reply is all the confirmation there is. */
static inline void bop_confirm_on_reply(bop_job *job, bop_bytes frame)
{
    (void)frame;
    bop_finish(job, BOP_CONFIRMED);
}

#endif
