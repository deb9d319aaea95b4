/* The messages between the engine and a driver, which runs foreign code.
 *
 * Their encoding is private and may change, so seeds do not spell it out. Each line is
 * "TYPE OFFSET BYTES": a sound message of that type, with the bytes written over it. All of them
 * go through one reader, and into an engine. */
#include "fuzz/support/box.h"
#include "fuzz/support/fuzz.h"
#include "fuzz/support/script.h"

#include "driver/message.h"

static const char *const REQUESTS[] = {
    "{\"op\":\"subscribe\",\"topics\":[\"state\",\"events\",\"log\",\"wire\"]}",
    "{\"op\":\"run\",\"line\":\"do rack store 2\",\"yes\":true}",
    "{\"op\":\"run\",\"line\":\"set rack.dmx.1/1-4 50% --fade 5\"}",
    "{\"op\":\"run\",\"line\":\"set rack.relay.2-4 on\"}",
};

static const bop_change CHANGES[] = {{1, 1}, {2, 0}};
static const double VALUES[] = {1, 0};
static const struct level_run RUNS[] = {{0, 1}, {2, 2}};
static const uint8_t LEVELS[] = {0, 128, 255};
static const bop_row ROWS[] = {{1, 4}, {3, 8}};
static const bop_tie TIES[] = {{0, 2, 0, 4, 2}, {2, 1, 2, 0, 12}};
static struct setting settings[] = {{"link", "tcp://127.0.0.1:1"}};
static char *words[] = {"2", "data=00FF"};

static const struct message SAMPLES[MESSAGE_TYPE_END] = {
    [MESSAGE_ADD] = {.add = {"rack", {settings, 1}}},
    [MESSAGE_WRITE] = {.points = {0, 1, 2, CHANGES}},
    [MESSAGE_ACTION] = {.action = {1, {0, 1, 2, CHANGES}, {words, 2}}},
    [MESSAGE_FAILED] = {.reason = "it broke"},
    [MESSAGE_REJECTED] = {.rejection = {"bank", "too many"}},
    [MESSAGE_GROUP] = {.group = {2,
                                 {sizeof(bop_group), 2, BOP_KIND_CHOICE, BOP_GROUP_WRITABLE, "dmx",
                                  0, 2, ROWS, .unit = "V", .choices = "a|b", .panel = "P",
                                  .tie_count = 2, .ties = TIES}}},
    [MESSAGE_HEALTH] = {.health = {DEVICE_OFFLINE, "RL6", "refused", 3, 4000}},
    [MESSAGE_VALUES] = {.values = {0, 0, 2, POINT_CONFIRMED, true, 0, VALUES}},
    [MESSAGE_EVENT] = {.event = {3, 0, BOP_EVENT_PRESSED}},
    [MESSAGE_LABEL] = {.remark = {0, 1, "Foyer"}},
    [MESSAGE_NOTE] = {.remark = {5, 1, "open circuit"}},
    [MESSAGE_COUNTDOWN] = {.countdown = {0, 1, 5000}},
    [MESSAGE_PROGRESS] = {.progress = {1, 4}},
    [MESSAGE_DONE] = {.done = {MESSAGE_CONFIRMED, "done"}},
    [MESSAGE_LOG] = {.log = {BOP_LOG_WARNING, "low voltage"}},
    [MESSAGE_WIRE] = {.wire = {.meaning = "poll", .bytes = {(const uint8_t *)"GET", 3}}},
    [MESSAGE_READ_BACK] = {.points = {0, 1, 2, CHANGES}},
    [MESSAGE_CONTRADICTED] = {.contradiction = {0, 1, 1}},
    [MESSAGE_STEP] = {.levels = {2, 1, 2, RUNS, LEVELS}},
    [MESSAGE_LEVELS] = {.levels = {2, 1, 2, RUNS, LEVELS, 0, POINT_ASSUMED, true}},
};

static void write_sample(struct buffer *out, uint32_t type)
{
    struct message message = SAMPLES[type];
    struct plugin_info *info = type == MESSAGE_PLUGIN ? catalog_copy(&box_plugin) : NULL;
    json_t *json = info != NULL ? catalog_to_json(info)
                                : json_pack("[{s:i}, [s], [s]]", "bank", 2, "bank", "2");

    message.type = type;
    message.device = 1;
    message.command = 1;
    if (type == MESSAGE_PLUGIN) {
        message.catalog = json;
    } else if (type == MESSAGE_ROW) {
        message.row = (struct message_row){json_array_get(json, 0), json_array_get(json, 1),
                                           json_array_get(json, 2)};
    }

    message_write(out, &message);
    json_decref(json);
    if (info != NULL) {
        catalog_free(info);
    }
}

static void take_catalog(const json_t *catalog)
{
    struct plugin_info *info = catalog_from_json(catalog);

    if (info != NULL) {
        json_decref(catalog_to_json(info));
        catalog_free(info);
    }
}

static void start_requests(struct fixture *fixture)
{
    struct fixture_client *client = fixture_connect(fixture, "alice");

    for (size_t i = 0; i < BOP_COUNT(REQUESTS); i++) {
        fixture_say(client, REQUESTS[i], strlen(REQUESTS[i]));
    }
}

/* Writing the message again touches all that it points at. When the engine ends the driver for it,
 * the next message gets a new engine. */
static void take(struct fixture *fixture, const struct message *message)
{
    struct buffer again = {0};

    message_write(&again, message);
    if (message->type == MESSAGE_PLUGIN) {
        take_catalog(message->catalog);
    }

    if (!fixture_report_bytes(fixture, "rack", again.data, again.length)) {
        fixture_kill(fixture);
        fixture_restart(fixture);
        start_requests(fixture);
    }
    buffer_free(&again);
}

void fuzz_target(bop_bytes input)
{
    struct fixture *fixture = box_start();
    struct message_reader reader = {0};
    enum message_status status = MESSAGE_INCOMPLETE;
    bop_reader script = bop_reader_of(input);
    bop_reader line;

    start_requests(fixture);
    while (status != MESSAGE_MALFORMED && script_line(&script, &line)) {
        struct buffer bytes = {0};
        struct message message;

        write_sample(&bytes, (script_number(&line) - 1) % (MESSAGE_TYPE_END - 1) + 1);
        script_patch(&line, &bytes);
        buffer_append(&reader.input, bytes.data, bytes.length);
        buffer_free(&bytes);

        while ((status = message_read(&reader, &message)) == MESSAGE_READY) {
            take(fixture, &message);
        }
    }
    message_reader_free(&reader);
}
