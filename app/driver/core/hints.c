#include "driver/core/hints.h"

#include "driver/core/bus.h"

static void append_line_settings(const struct setup *setup, struct error *reason)
{
    error_append(reason, "`baud` (%u) and `format` (%u%c%u)", setup->baud, setup->format.data_bits,
                 setup->format.parity, setup->format.stop_bits);
}

static bool has_working_neighbour(const struct hosted_device *device)
{
    return !health_is_online(device) && bus_has_device_online(device->bus);
}

static void explain_garbled(const struct hosted_device *device, struct error *reason)
{
    const char *words = junk_words(&device->bus->input.junk);

    error_write(reason, ERROR_FAILED, "garbled replies");
    if (words[0] != '\0') {
        error_append(reason, " (\"%s\")", words);
    }

    error_append(reason, "; check ");
    if (has_working_neighbour(device)) {
        error_append(reason, "its baud rate, and that no other on its line has its address");
    } else if (device->bus->kind == BOP_LINK_SERIAL) {
        append_line_settings(&device->setup, reason);
    } else {
        error_append(reason, "the port, the protocol mode and any serial server's baud rate");
    }
}

static void explain_silent(const struct hosted_device *device, struct error *reason)
{
    if (device->health.was_heard) {
        error_write(reason, ERROR_FAILED, "stopped answering; check its power and cable");
        return;
    }

    error_write(reason, ERROR_FAILED, "no reply");
    if (has_working_neighbour(device)) {
        error_append(reason,
                     ", though others on its line answer; check its address, power and wiring");
    } else if (device->bus->input.echo.is_known) {
        error_append(reason,
                     ", only the adapter's echo; check the device's power, wiring and baud rate");
    } else if (device->bus->kind == BOP_LINK_SERIAL) {
        error_append(reason, "; check the cable, ");
        append_line_settings(&device->setup, reason);
    } else if (bus_is_tcp(device->bus)) {
        error_append(reason, ", though the connection is open; check the port and protocol mode");
    } else if (device->bus->kind == BOP_LINK_OWN && device->host->plugin->info->is_local) {
        error_append(reason, "; check the link, and that the hardware is there");
    } else {
        error_append(reason, "; check the address and port");
    }
}

void hints_explain_silence(const struct hosted_device *device, struct error *reason)
{
    const struct bus *bus = device->bus;
    const char *hint = hosted_device_plugin(device)->hint;
    const bool has_stopped = device->health.was_heard && !device->health.is_garbled;

    if (bus->is_refused) {
        error_write(reason, ERROR_FAILED,
                    "refused: nothing listens on UDP port %u there; check the port",
                    device->setup.link.port);
    } else if (device->health.is_garbled) {
        explain_garbled(device, reason);
    } else if (health_is_talking(device)) {
        error_write(
            reason, ERROR_FAILED,
            "it sends, but does not answer in time; raise `timeout`, or check the protocol mode");
    } else {
        explain_silent(device, reason);
    }

    if (hint != NULL && !has_stopped) {
        error_append(reason, "; %s", hint);
    }
}
