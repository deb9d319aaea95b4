#include "driver/core/serial_control.h"

#include "driver/core/bus.h"
#include "driver/core/trace.h"

enum {
    LOWEST_BAUD = 50,
    HIGHEST_BAUD = 4000000,
};

static void print_line(struct buffer *out, const struct serial_control *control, uint32_t line,
                       const char *name)
{
    if (((control->lines_on | control->lines_off) & line) != 0) {
        buffer_separate(out, ", ");
        buffer_print(out, "%s %s", name, (control->lines_on & line) != 0 ? "on" : "off");
    }
}

void serial_control_print(struct buffer *out, const struct serial_control *control)
{
    const struct link_format format = control->rate.format;

    if (control->rate.baud > 0) {
        buffer_print(out, "rate %u %u%c%u", control->rate.baud, format.data_bits, format.parity,
                     format.stop_bits);
    }
    if (control->break_us > 0) {
        buffer_print(out, "break %u us", control->break_us);
    }
    print_line(out, control, BOP_LINE_DTR, "DTR");
    print_line(out, control, BOP_LINE_RTS, "RTS");
}

static bool check_call(struct hosted_device *device, const char *call, bool has_valid_arguments)
{
    const struct bus *bus = device->bus;

    if (bus == NULL || bus->turns.current == NULL || bus->turns.has_acted) {
        violation_report(device, "it called `%s` outside a step, or after its request", call);
        return false;
    }
    if (!has_valid_arguments) {
        violation_report(device, "it called `%s` with an argument that is out of range", call);
    }
    return has_valid_arguments;
}

static void carry_out(struct hosted_device *device, struct serial_control control)
{
    struct bus *bus = device->bus;
    struct buffer words = {0};

    if (bus_is_up(bus) && bus->carrier->control_serial != NULL) {
        bus->carrier->control_serial(bus, &control);
    }

    serial_control_print(&words, &control);
    trace_outgoing_junk(device, (bop_bytes){0}, buffer_text(&words));
    buffer_free(&words);
}

static void set_rate(bop_device *public, uint32_t baud, const char *format)
{
    struct hosted_device *device = hosted_device_of(public);
    struct serial_rate rate = {baud, {0}};
    const bool is_valid = baud >= LOWEST_BAUD && baud <= HIGHEST_BAUD &&
                          (format == NULL || link_parse_format(format, &rate.format, NULL));

    if (check_call(device, "set_rate", is_valid)) {
        rate.format = format != NULL ? rate.format : bus_serial_rate(device->bus).format;
        device->bus->serial_rate = rate;
        carry_out(device, (struct serial_control){.rate = rate});
    }
}

static void set_lines(bop_device *device, uint32_t on, uint32_t off)
{
    const bool is_valid = (on & off) == 0 && (on | off) <= (BOP_LINE_DTR | BOP_LINE_RTS);

    if (check_call(hosted_device_of(device), "set_lines", is_valid)) {
        carry_out(hosted_device_of(device),
                  (struct serial_control){.lines_on = on, .lines_off = off});
    }
}

static void send_break(bop_device *device, uint32_t duration_us)
{
    const bool is_valid = duration_us > 0 && duration_us <= BOP_MAX_BREAK_US;

    if (check_call(hosted_device_of(device), "send_break", is_valid)) {
        carry_out(hosted_device_of(device), (struct serial_control){.break_us = duration_us});
    }
}

const bop_serial *serial_control_table(void)
{
    static const bop_serial TABLE = {sizeof TABLE, set_rate, set_lines, send_break};

    return &TABLE;
}
