/* Modbus TCP and RTU, as the client. */
#include "exchange.h"
#include "jobs.h"
#include "sim/sim.h"

static const void *extension(const char *name)
{
    return strcmp(name, BOP_EXTENSION_SIMULATOR) == 0 ? &MODBUS_SIMULATOR : NULL;
}

/* TCP numbers its replies, but RTU does not, so BOP_PLUGIN_TAGGED_REPLIES is not claimed. */
const bop_plugin bop_entry = {
    BOP_PLUGIN_HEAD,
    .name = "modbus",
    .vendor = "Modbus",
    .summary = "Relay boards, I/O modules and meters that speak Modbus TCP or RTU.",
    .version = "1.1.0",
    .hint =
        "check `unit` and `coils`; a raw serial server needs framing = rtu, and some units need "
        "`relay_registers` or `max_registers`",
    .flags = BOP_PLUGIN_HANGS_UP,
    .links = BOP_LINK_TCP | BOP_LINK_LISTEN | BOP_LINK_SERIAL,
    .tcp_port = 502,
    .baud = 9600,
    .timeout_ms = 700,
    .poll_ms = 500,
    .quiet_characters = 4,
    .state_size = sizeof(struct modbus_unit),
    .job_size = sizeof(struct modbus_job),
    .settings = BOP_LIST(MODBUS_SETTINGS),
    .actions = BOP_LIST(MODBUS_ACTIONS),
    .create = modbus_create,
    .destroy = modbus_destroy,
    .receive = modbus_receive,
    .greet = modbus_greet,
    .poll = modbus_poll,
    .probe = modbus_probe,
    .write = modbus_write,
    .extension = extension,
};
