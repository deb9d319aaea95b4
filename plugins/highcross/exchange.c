#include "exchange.h"

#include <strings.h>

enum {
    TIMER_REREAD,
    REREAD_DELAY_MS = 500,
    FENCED = BOP_REQUEST_NO_REPLY | BOP_REQUEST_HOLD_LINK,
};

static const char overflow_error[] = "ERR_INPUT_BUFFER_OVERFLOW";

static const struct {
    const char *name;
    const char *advice;
} errors[] = {
    {"ERR_UNKNOWN_COMMAND", "it has no such command; check its model and firmware"},
    {"ERR_INCORRECT_COMMAND", "it does not take that form or value; try another value or time"},
    {"ERR_ILLEGAL_PORT", "it cannot use that port; check the port's set-up in the module"},
    {"ERR_ILLEGAL_OUTPUT", "it cannot use that output; check its set-up in the module"},
    {"ERR_ILLEGAL_INPUT", "it cannot use that input; check its set-up in the module"},
    {"ERR_ILLEGAL_LEVEL", "it does not take that level; try another"},
    {overflow_error, "commands came too fast; raise \"pace\" in the site file"},
};

static const enum highcross_verb point_queries[HIGHCROSS_GROUP_COUNT] = {
    [HIGHCROSS_GROUP_SHUTTER] = HIGHCROSS_QUERY_OUT,
    [HIGHCROSS_GROUP_DIMMER] = HIGHCROSS_QUERY_OUT,
    [HIGHCROSS_GROUP_IR] = HIGHCROSS_QUERY,
    [HIGHCROSS_GROUP_TEMP] = HIGHCROSS_QUERY_TEMPERATURE,
    [HIGHCROSS_GROUP_SETPOINT] = HIGHCROSS_QUERY_SETPOINT,
    [HIGHCROSS_GROUP_MODE] = HIGHCROSS_QUERY_MODE,
    [HIGHCROSS_GROUP_BLOCKING] = HIGHCROSS_QUERY_BLOCKING,
    [HIGHCROSS_GROUP_RELAY] = HIGHCROSS_QUERY_OUT,
    [HIGHCROSS_GROUP_INPUT] = HIGHCROSS_QUERY_IN,
    [HIGHCROSS_GROUP_VOLTAGE] = HIGHCROSS_QUERY_IN,
    [HIGHCROSS_GROUP_CURRENT] = HIGHCROSS_QUERY_IN,
    [HIGHCROSS_GROUP_RESISTANCE] = HIGHCROSS_QUERY_IN,
};

static const char *advice_on(const char *error)
{
    for (uint32_t i = 0; i < BOP_COUNT(errors); i++) {
        if (strcasecmp(errors[i].name, error) == 0) {
            return errors[i].advice;
        }
    }
    return "its manual does not list this error";
}

void highcross_fail(bop_job *job, const char *format, ...)
{
    const struct highcross_work *work = job->memory;
    BOP_FORMATTED(reason, format);

    if (work->has_acted) {
        bop_finish_uncertain(job, "only part of it was carried out: %s", reason);
    } else {
        bop_refuse(job, "%s", reason);
    }
}

static void conclude(bop_job *job, bop_bytes frame)
{
    const struct highcross_module *module = job->device->state;
    struct highcross_work *work = job->memory;
    const bool is_query = highcross_is_query(work->command.verb);

    (void)frame;

    if (module->error[0] == '\0' || work->handles_errors) {
        work->has_acted |= !is_query;
        work->then(job);
    } else if (!is_query && strcasecmp(module->error, overflow_error) == 0) {
        /* It does not say which command was lost. */
        bop_finish_uncertain(job, "the module said %s: %s", module->error,
                             advice_on(module->error));
    } else {
        highcross_fail(job, "the module said %s: %s", module->error, advice_on(module->error));
    }
}

static void request(bop_job *job, const struct highcross_command *command, uint32_t flags)
{
    const struct highcross_work *work = job->memory;
    uint8_t bytes[HIGHCROSS_MAX_LINE];
    uint8_t words[HIGHCROSS_MAX_LINE];
    bop_writer line = bop_writer_of(bytes, sizeof bytes);
    bop_writer meaning = bop_writer_of(words, sizeof words);

    highcross_encode(&line, command);
    highcross_put_in_words(&meaning, command);

    const bop_request asked = {
        .flags = flags | (work->holds_link ? BOP_REQUEST_HOLD_LINK : 0U),
        .bytes = bop_written(&line),
        .on_reply = (flags & BOP_REQUEST_NO_REPLY) != 0 ? NULL : conclude,
    };

    bop_ask(job, asked, "%s", (const char *)words);
}

static void send_command(bop_job *job, struct highcross_command command, uint32_t flags,
                         bop_step *then)
{
    struct highcross_module *module = job->device->state;
    struct highcross_work *work = job->memory;
    const bool is_repeatable = highcross_is_repeatable(command.verb);

    module->error[0] = '\0';
    for (uint32_t group = 0; group < HIGHCROSS_GROUP_COUNT; group++) {
        module->points[group].heard = 0;
    }

    work->command = command;
    work->command.value = NULL;
    work->wait = HIGHCROSS_WAIT_ANSWER;
    work->then = then;
    work->fence_due = flags == FENCED;
    request(job, &command, flags | (is_repeatable ? BOP_REQUEST_REPEATABLE : 0U));
}

void highcross_send(bop_job *job, struct highcross_command command, bop_step *then)
{
    send_command(job, command, highcross_has_answer(command.verb) ? 0 : FENCED, then);
}

struct highcross_command highcross_point_query(const bop_job *job)
{
    const struct highcross_module *module = job->device->state;
    struct highcross_command command = {.verb = point_queries[job->group]};

    /* On a shutter module ?OUT[n] takes a shutter, so its relays are asked for all together. */
    if (job->group == HIGHCROSS_GROUP_IR) {
        command.port = highcross_point(job) + 1;
    } else if (job->group != HIGHCROSS_GROUP_RELAY || !highcross_drives_motors(module)) {
        command.number = highcross_point(job) + 1;
    }

    return command;
}

static bool has_value(const bop_job *job, double value)
{
    const struct highcross_module *module = job->device->state;
    const struct highcross_points *points = &module->points[job->group];
    const uint32_t index = highcross_point(job);

    return (points->faulty >> index & 1) == 0 && points->values[index] == value;
}

static struct highcross_points *points_of(const bop_job *job)
{
    return &((struct highcross_module *)job->device->state)->points[job->group];
}

static void check_value(bop_job *job)
{
    struct highcross_points *points = points_of(job);
    struct highcross_work *work = job->memory;
    const bool was_heard = (points->heard >> highcross_point(job) & 1) != 0;
    const bool is_query = highcross_is_query(work->command.verb);

    /* A shutter may answer with several lines, so its fence stays. */
    points->restates = was_heard && has_value(job, work->value) && !is_query &&
                       job->group != HIGHCROSS_GROUP_SHUTTER;
    if (was_heard && has_value(job, work->value)) {
        work->then_checked(job);
    } else if (!is_query && work->wait == HIGHCROSS_WAIT_ANSWER) {
        work->fence_due = true; /* a report has crossed the command */
    } else if (!is_query) {
        work->query_due = true;
    } else {
        bop_finish_uncertain(job, "the module did not report that value for %s %u",
                             highcross_groups[job->group].name, highcross_point(job) + 1);
    }
}

void highcross_send_value(bop_job *job, struct highcross_command command, double value,
                          bop_step *then)
{
    struct highcross_work *work = job->memory;

    if (!has_value(job, value)) {
        highcross_send(job, command, then);
        return;
    }

    work->value = value;
    work->then_checked = then;
    send_command(job, command, points_of(job)->restates ? BOP_REQUEST_MAY_BE_IGNORED : FENCED,
                 check_value);
}

/* It is never repeated, as the second reply could pass for the next fence's. */
bool highcross_fence(bop_job *job)
{
    struct highcross_work *work = job->memory;

    if (work->query_due || (job->unanswered && work->then == check_value)) {
        work->query_due = false;
        highcross_send(job, highcross_point_query(job), check_value);
        return true;
    }
    if (!work->fence_due) {
        return false;
    }

    work->fence_due = false;
    work->wait = HIGHCROSS_WAIT_FENCE;
    request(job, &(struct highcross_command){.verb = HIGHCROSS_PING}, 0);
    return true;
}

uint32_t highcross_point(const bop_job *job)
{
    const struct highcross_work *work = job->memory;

    return job->changes[work->next].index;
}

void highcross_confirm(bop_job *job)
{
    bop_finish(job, BOP_CONFIRMED);
}

void highcross_advance(bop_job *job)
{
    struct highcross_work *work = job->memory;

    if (++work->next == job->change_count) {
        bop_finish(job, BOP_CONFIRMED);
    }
}

static void hear_greeting(bop_device *device, const char *name)
{
    struct highcross_module *module = device->state;
    const struct highcross_model *named = highcross_model_named(name);

    bop_explain(device, "greeting from a %s", name);

    if (module->configured != NULL) {
        module->impostor = named != module->configured ? named : NULL;
        return;
    }

    highcross_adopt(device, named != NULL ? named : &highcross_unlisted_model);
    bop_describe(device, named != NULL ? named->name : name,
                 named != NULL ? "" : "unlisted model: points are learnt from its messages");
}

static void hear_error(bop_device *device, const char *name)
{
    struct highcross_module *module = device->state;

    (void)snprintf(module->error, sizeof module->error, "%s", name);
    bop_explain(device, "error: %s", advice_on(name));
    bop_log(device, BOP_LOG_WARNING, "the module said %s: %s", name, advice_on(name));

    /* There is no knowing what it lost. The delay lets its buffer drain. */
    if (strcasecmp(name, overflow_error) == 0) {
        bop_set_timer(device, TIMER_REREAD, REREAD_DELAY_MS);
    }
}

void highcross_timer(bop_device *device, uint32_t id)
{
    (void)id;
    bop_poll_now(device);
}

static bool hear(bop_device *device, const struct highcross_message *message)
{
    const struct highcross_module *module = device->state;

    switch (message->word) {
    case HIGHCROSS_WORD_DEVICE:
        hear_greeting(device, message->text);
        return true;
    case HIGHCROSS_WORD_ERROR:
        hear_error(device, message->text);
        return true;
    case HIGHCROSS_WORD_PING_REPLY:
        bop_explain(device, "ping reply");
        return true;
    default:
        return module->impostor != NULL || highcross_hear_report(device, message);
    }
}

static bool ends_wait(const struct highcross_work *work, const struct highcross_message *message)
{
    switch (work->wait) {
    case HIGHCROSS_WAIT_GREETING:
        return message->word == HIGHCROSS_WORD_DEVICE;
    case HIGHCROSS_WAIT_FENCE:
        return message->word == HIGHCROSS_WORD_PING_REPLY;
    default:
        return message->word == HIGHCROSS_WORD_ERROR || highcross_answers(message, &work->command);
    }
}

/* Telnet may pad a carriage return with a NUL. */
static bool is_line_end(uint8_t byte)
{
    return byte == '\r' || byte == '\n' || byte == '\0';
}

bop_frame highcross_receive(bop_device *device, const bop_input *input)
{
    const bop_bytes bytes = input->bytes;
    struct highcross_message message;
    uint32_t length = 0;

    while (length < bytes.length && !is_line_end(bytes.data[length])) {
        length++;
    }

    if (length == 0) {
        return bop_frame_of(BOP_FRAME_FILLER, 1);
    }
    if (length == bytes.length) {
        return bop_frame_of(BOP_FRAME_INCOMPLETE, 0);
    }
    if (!highcross_read_message(bop_bytes_of(bytes.data, length), &message) ||
        !hear(device, &message)) {
        return bop_frame_of(BOP_FRAME_JUNK, length);
    }

    const bool awaited = input->job != NULL && ends_wait(input->job->memory, &message);

    return bop_frame_of(awaited ? BOP_FRAME_REPLY : BOP_FRAME_REPORT, length);
}
