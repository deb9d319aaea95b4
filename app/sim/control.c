#include "sim/control.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "model/value.h"
#include "sim/replies.h"

#include <inttypes.h>
#include <string.h>

#define TAP_US (150 * SIM_MILLISECOND)
#define SPACES " \t"

/* A control line, split into words, and the device that it is for. */
struct control_line {
    struct sim_port *port;
    const char *subject; /* the word after the verb, or "" */
    const char *rest;    /* what follows that */
    const char *all;     /* both */
    struct buffer *reply;
    struct error *error;
};

static bool run_get(const struct control_line *control)
{
    const bop_group led = {.kind = BOP_KIND_INDICATOR};
    const bool as_led = text_equal_ignoring_case(control->rest, "led");
    double value = 0;

    if (control->rest[0] != '\0' && !as_led) {
        return error_set(control->error, ERROR_WRONG, "write get POINT [led]");
    }
    if (!sim_core_inspect(control->port->unit->core, control->subject, &value, control->error)) {
        return false;
    }

    buffer_append_text(control->reply, as_led && value_is_valid(&led, value)
                                           ? value_format(&led, value).text
                                           : number_format(value).text);
    return true;
}

/* A simulator does not declare the kinds of its points, so each form of value is tried. */
static bool parse_value(const char *text, double *value, struct error *error)
{
    bool is_on = false;

    if (number_parse_boolean(text, &is_on)) {
        *value = is_on;
        return true;
    }

    return number_parse_real(text, value) || value_parse_level(text, value, NULL) ||
           value_parse_led(text, value, NULL) ||
           error_set(error, ERROR_WRONG,
                     "\"%.40s\" is not a value; write on, off, a number, 50%% or a colour", text);
}

static bool run_set(const struct control_line *control)
{
    double value = 0;

    return parse_value(control->rest, &value, control->error) &&
           sim_core_disturb(control->port->unit->core, control->subject, value, control->error);
}

static bool run_press(const struct control_line *control)
{
    uint64_t duration_us = TAP_US;

    if (control->rest[0] != '\0' && !sim_duration_parse(control->rest, &duration_us)) {
        return error_set(control->error, ERROR_WRONG, "\"%.40s\" is not a time in seconds",
                         control->rest);
    }
    return sim_unit_press(control->port->unit, control->subject, duration_us, control->error);
}

static bool run_unplug(const struct control_line *control)
{
    control->port->unplugged = true;
    return sim_port_apply(control->port, control->error);
}

static bool run_replug(const struct control_line *control)
{
    control->port->unplugged = false;
    return sim_port_apply(control->port, control->error);
}

static bool run_reboot(const struct control_line *control)
{
    if (sim_port_has_connections(control->port)) {
        sim_port_hang_up(control->port);
    }
    return sim_unit_reboot(control->port->unit, control->error);
}

static bool end_connection(const struct control_line *control, void (*end)(struct sim_port *port))
{
    if (!sim_port_has_connections(control->port)) {
        return error_set(control->error, ERROR_WRONG, "%s is a fault of TCP links only",
                         control->subject);
    }

    end(control->port);
    return true;
}

static bool run_fault(const struct control_line *control)
{
    struct sim_unit *unit = control->port->unit;

    if (control->subject[0] == '\0') {
        sim_faults_print(control->reply, &unit->faults);
        return true;
    }
    if (choices_find("hang_up", control->subject) == 0) {
        return end_connection(control, sim_port_hang_up);
    }
    if (choices_find("half_open", control->subject) == 0) {
        return end_connection(control, sim_port_abandon);
    }

    if (text_equal_ignoring_case(control->subject, "clear")) {
        sim_faults_clear(&unit->faults);
    } else if (!sim_unit_set_fault(unit, control->subject, control->rest, control->error)) {
        return false;
    }
    return sim_port_apply(control->port, control->error);
}

static bool run_send(const struct control_line *control)
{
    struct sim_unit *unit = control->port->unit;
    struct buffer bytes = {0};
    const bool is_hex = number_parse_hex(control->all, &bytes);

    if (is_hex) {
        sim_replies_insert(unit, &bytes);
    }
    buffer_free(&bytes);

    if (!is_hex) {
        return error_set(control->error, ERROR_WRONG, "write the bytes in hex, as in send 0D 0A");
    }
    return unit->connected || error_set(control->error, ERROR_FAILED, "no controller is connected");
}

static bool run_stats(const struct control_line *control)
{
    const struct sim_unit *unit = control->port->unit;
    const struct {
        const char *name;
        uint64_t value;
    } figures[] = {
        {"connections", unit->counts.connections}, {"connected", unit->connected},
        {"bytes_in", unit->counts.bytes_in},       {"bytes_out", unit->counts.bytes_out},
        {"frames_in", unit->counts.frames_in},     {"frames_out", unit->counts.frames_out},
        {"waiting_in", unit->requests.length},     {"waiting_out", unit->replies.length},
        {"dropped", unit->counts.dropped},         {"overrun", unit->counts.overrun},
    };

    for (size_t i = 0; i < ARRAY_COUNT(figures); i++) {
        buffer_separate(control->reply, " ");
        buffer_print(control->reply, "%s=%" PRIu64, figures[i].name, figures[i].value);
    }
    return true;
}

static bool run_frames(const struct control_line *control)
{
    struct buffer *received = &control->port->unit->received;

    buffer_append_text(control->reply, buffer_text(received));
    buffer_free(received);
    return true;
}

static const struct verb {
    const char *name;
    const char *usage; /* NULL when it takes nothing; in brackets when all is optional */
    bool (*run)(const struct control_line *control);
} verbs[] = {
    {"get", "POINT [led]", run_get},
    {"set", "POINT VALUE", run_set},
    {"press", "POINT [SECONDS]", run_press},
    {"unplug", NULL, run_unplug},
    {"replug", NULL, run_replug},
    {"reboot", NULL, run_reboot},
    {"fault", "[NAME [VALUE]]", run_fault},
    {"send", "HEX", run_send},
    {"stats", NULL, run_stats},
    {"frames", NULL, run_frames},
};

static const struct verb *find_verb(const char *name, struct error *error)
{
    for (size_t i = 0; i < ARRAY_COUNT(verbs); i++) {
        if (text_equal_ignoring_case(verbs[i].name, name)) {
            return &verbs[i];
        }
    }

    error_write(error, ERROR_WRONG, "there is no control line \"%.40s\"", name);
    for (size_t i = 0; i < ARRAY_COUNT(verbs); i++) {
        error_append(error, "%s%s", i == 0 ? "; there are " : ", ", verbs[i].name);
    }
    return NULL;
}

static bool check_usage(const struct verb *verb, const struct control_line *control)
{
    const bool has_words = control->all[0] != '\0';

    if (verb->usage == NULL) {
        return !has_words || error_set(control->error, ERROR_WRONG, "write %s alone", verb->name);
    }
    return has_words || verb->usage[0] == '[' ||
           error_set(control->error, ERROR_WRONG, "write %s %s", verb->name, verb->usage);
}

/* Copies the word at the cursor, and steps to the next. */
static char *take_word(const char **cursor)
{
    const size_t length = strcspn(*cursor, SPACES);
    char *word = text_copy_part(*cursor, length);

    *cursor += length;
    *cursor += strspn(*cursor, SPACES);
    return word;
}

/* Narrows the ports to those that a leading "@2" or "@all" names, or else to the first. */
static bool choose_ports(const char **cursor, struct sim_port *const **ports, size_t *count,
                         struct error *error)
{
    const size_t total = *count;
    char *word = **cursor == '@' ? take_word(cursor) : text_copy("@1");
    const bool is_all = text_equal_ignoring_case(word, "@all");
    int64_t number = 0;
    const bool is_one =
        number_parse_integer(word + 1, &number) && number >= 1 && (uint64_t)number <= total;

    free(word);
    if (is_one) {
        *ports += number - 1;
        *count = 1;
    }
    return is_one || is_all || error_set(error, ERROR_WRONG, "write @1 to @%zu, or @all", total);
}

static bool run_on_each(const struct verb *verb, struct control_line control,
                        struct sim_port *const *ports, size_t count, struct buffer *replies)
{
    struct buffer reply = {0};
    bool succeeded = true;

    control.reply = &reply;
    for (size_t i = 0; succeeded && i < count; i++) {
        control.port = ports[i];
        buffer_truncate(&reply, 0);

        sim_port_serve(ports[i]);
        succeeded = verb->run(&control);
        sim_port_serve(ports[i]);

        if (reply.length > 0) {
            buffer_print(replies, "%s%s", replies->length > 0 ? "; " : " ", reply.data);
        }
    }

    buffer_free(&reply);
    return succeeded;
}

static bool run(struct sim_port *const *ports, size_t count, const char *line,
                struct buffer *replies, struct error *error)
{
    if (!choose_ports(&line, &ports, &count, error)) {
        return false;
    }

    char *name = take_word(&line);
    const char *all = line;
    char *subject = take_word(&line);
    const struct control_line control = {
        .subject = subject, .rest = line, .all = all, .error = error};
    const struct verb *verb = find_verb(name, error);
    const bool succeeded = verb != NULL && check_usage(verb, &control) &&
                           run_on_each(verb, control, ports, count, replies);

    free(name);
    free(subject);
    return succeeded;
}

void sim_control_run(struct sim_port *const *ports, size_t port_count, const char *line,
                     struct buffer *answer)
{
    struct buffer replies = {0};
    struct error error = {0};
    char *copy = text_copy(line);

    if (run(ports, port_count, text_trim(copy), &replies, &error)) {
        buffer_print(answer, "ok%s", buffer_text(&replies));
    } else {
        buffer_print(answer, "error %s", error.message);
    }

    buffer_free(&replies);
    free(copy);
}
