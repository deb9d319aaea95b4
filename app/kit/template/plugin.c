/* A boardop plugin for a line-based relay box. README.md has the protocol. */
#include "sim.h"

#include <boardop/lines.h>

enum {
    RELAY_GROUP = 0,
    RELAYS_SETTING = 0,
    MAX_RELAYS = 32,
    MAX_LINE = 80,
};

static const bop_field SETTINGS[] = {
    [RELAYS_SETTING] = {.name = "relays",
                        .help = "How many relays the box has.",
                        .type = BOP_TYPE_INTEGER,
                        .minimum = 1,
                        .maximum = MAX_RELAYS,
                        .preset = "8"},
};

static uint32_t relay_count(const bop_device *device)
{
    return (uint32_t)device->settings[RELAYS_SETTING].number;
}

static void create(bop_device *device)
{
    bop_declare(device, (bop_group){.id = RELAY_GROUP,
                                    .kind = BOP_KIND_SWITCH,
                                    .flags = BOP_GROUP_WRITABLE,
                                    .name = "relay",
                                    .count = relay_count(device)});
}

/* The host notes in the job which kind of reply its request expects. */
enum reply {
    REPLY_STATE = 1,
    REPLY_OK,
};

static enum bop_frame_kind take_line(bop_device *device, bop_job *job, const char *line)
{
    enum reply reply = REPLY_OK;
    char text[MAX_LINE];

    if (sscanf(line, "STATE %79[01]", text) == 1) {
        for (uint32_t i = 0; i < relay_count(device) && text[i] != '\0'; i++) {
            bop_report(device, RELAY_GROUP, i, text[i] == '1');
        }
        reply = REPLY_STATE;
    } else if (sscanf(line, "ERR %79[ -~]", text) == 1 && job != NULL) {
        bop_refuse(job, "the box said \"%s\"; check the setting `relays`", text);
    } else if (strcmp(line, "OK") != 0) {
        return BOP_FRAME_JUNK;
    }

    bop_explain(device, "%s", reply == REPLY_STATE ? "the relays" : line);
    return job != NULL && job->expect == reply ? BOP_FRAME_REPLY : BOP_FRAME_REPORT;
}

static bop_frame receive(bop_device *device, const bop_input *input)
{
    return bop_receive_line(device, input, take_line);
}

static bop_request request_of(const char *meaning, enum reply reply, uint32_t flags)
{
    return (bop_request){
        .meaning = meaning, .expect = reply, .flags = flags, .on_reply = bop_confirm_on_reply};
}

static void read_relays(bop_job *job)
{
    bop_ask_line(job, request_of("read the relays", REPLY_STATE, BOP_REQUEST_REPEATABLE),
                 "GET\r\n");
}

static void write_relay(bop_job *job)
{
    const bop_change change = job->changes[0];

    bop_take(job, 1);
    bop_ask_line(job, request_of("set a relay", REPLY_OK, BOP_REQUEST_REPEATABLE), "SET %u %d\r\n",
                 change.index + 1, change.value != 0);
}

/* Sending this twice would undo it, so it is not marked as repeatable. */
static void invert_relay(bop_job *job)
{
    bop_ask_line(job, request_of("invert a relay", REPLY_STATE, 0), "FLIP %u\r\n",
                 job->changes[0].index + 1);
}

static const bop_action ACTIONS[] = {
    {.name = "invert",
     .help = "Switch the relay over.",
     .target = "relay",
     .flags = BOP_ACTION_CHANGES_POINTS | BOP_ACTION_ONE_POINT,
     .step = invert_relay},
};

static const void *extension(const char *name)
{
    return strcmp(name, BOP_EXTENSION_SIMULATOR) == 0 ? &SIMULATOR : NULL;
}

const bop_plugin bop_entry = {
    BOP_PLUGIN_HEAD,
    .name = "relaybox",
    .vendor = "Example RelayBox",
    .summary = "Relay boxes with a line-based protocol.",
    .version = "0.1.0",
    .flags = BOP_PLUGIN_TEXT,
    .links = BOP_LINK_TCP | BOP_LINK_SERIAL,
    .tcp_port = 4000,
    .baud = 9600,
    .settings = BOP_LIST(SETTINGS),
    .actions = BOP_LIST(ACTIONS),
    .create = create,
    .receive = receive,
    .poll = read_relays,
    .probe = read_relays,
    .write = write_relay,
    .extension = extension,
};
