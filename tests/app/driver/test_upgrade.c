/* A driver that an engine of another release has started.
 *
 * The bytes are those of release 1.0.0 on a 64-bit little-endian machine, and must never change.
 * Each message starts with its size, type, device and command. */
#include "base/number.h"
#include "running.h"

#include <stdlib.h>

#define CONNECT "10000000 02000000 01000000 00000000"
#define REMOVE "10000000 03000000 01000000 00000000"
#define CANCEL "10000000 06000000 01000000 09000000"
#define TRACE "18000000 07000000 00000000 00000000 01000000 00000000"
#define PING "10000000 08000000 00000000 00000000"
#define QUIT "10000000 09000000 00000000 00000000"

/* Command 8: relay 3 on. */
#define WRITE                                                                                      \
    "38000000 04000000 01000000 08000000 00000000 01000000 00000000 00000000 01000000 01000000 "   \
    "02000000 00000000 00000000 0000F03F"

/* A fade step that is long due: dimmer 3 to 1. */
#define STEP                                                                                       \
    "38000000 04000000 01000000 00000000 01000000 01000000 05000000 00000000 01000000 01000000 "   \
    "02000000 00000000 00000000 0000F03F"

static struct buffer bytes;

static void release(void *unused)
{
    (void)unused;
    buffer_free(&bytes);
    unsetenv(DRIVER_MESSAGE_VERSION_VARIABLE);
}

static void begin(void)
{
    if (sizeof(bop_change) != 16 || __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__) {
        SKIP("the recorded bytes are of another kind of processor");
    }
    check_defer(release, NULL);
}

static void parse(const char *hex)
{
    buffer_truncate(&bytes, 0);
    CHECK(number_parse_hex(hex, &bytes));
}

static void play(const char *hex)
{
    parse(hex);
    running_send_bytes(&bytes);
}

static void check_encoding(struct message message, const char *hex)
{
    struct buffer written = {0};

    parse(hex);
    message_write(&written, &message);

    const bool is_same =
        written.length == bytes.length && memcmp(written.data, bytes.data, bytes.length) == 0;

    buffer_free(&written);
    if (!is_same) {
        FAIL("message type %d is no longer %s", message.type, hex);
    }
}

TEST(messages_to_a_driver_keep_their_bytes)
{
    static const bop_change CHANGE = {2, 1};

    begin();
    check_encoding(
        (struct message){MESSAGE_ADD, 1, .add = {"rig", {&(struct setting){"poll", "9"}, 1}}},
        "20000000 01000000 01000000 00000000 72696700 01000000 706F6C6C 00390000");
    check_encoding((struct message){MESSAGE_CONNECT, 1}, CONNECT);
    check_encoding((struct message){MESSAGE_REMOVE, 1}, REMOVE);
    check_encoding((struct message){MESSAGE_WRITE, 1, 8, .points = {0, 1, 1, &CHANGE}}, WRITE);
    check_encoding((struct message){MESSAGE_WRITE, 1, 0, .points = {1, 1, 1, &CHANGE, 5}}, STEP);
    check_encoding(
        (struct message){MESSAGE_ACTION, 1, 9,
                         .action = {3, {0, 1, 1, &CHANGE}, {(char *[]){"2"}, 1}}},
        "40000000 05000000 01000000 09000000 03000000 00000000 01000000 01000000 01000000 "
        "00000000 02000000 00000000 00000000 0000F03F 01000000 32000000");
    check_encoding((struct message){MESSAGE_CANCEL, 1, 9}, CANCEL);
    check_encoding((struct message){MESSAGE_TRACE, .tracing = true}, TRACE);
    check_encoding((struct message){MESSAGE_PING}, PING);
    check_encoding((struct message){MESSAGE_QUIT}, QUIT);
}

TEST(messages_about_a_device_keep_their_bytes)
{
    const bop_group shape = {0, 3, 4,   5,   "g",   0,   1, &(bop_row){6, 7},
                             1, 2, 0.5, "V", "a|b", "P", 1, &(bop_tie){1, 2, 3, 4, 5}};

    begin();
    check_encoding((struct message){MESSAGE_ACCEPTED, 1}, "10000000 0C000000 01000000 00000000");
    check_encoding((struct message){MESSAGE_REJECTED, 1, .rejection = {"k", "no"}},
                   "18000000 0D000000 01000000 00000000 6B006E6F 00000000");
    check_encoding((struct message){MESSAGE_GROUP, 1, .group = {2, shape}},
                   "78000000 0E000000 01000000 00000000 02000000 03000000 04000000 05000000 "
                   "67000000 00000100 00000100 00000000 06000000 07000000 00000000 0000F03F "
                   "00000000 00000040 00000000 0000E03F 5600617C 62005000 01000000 01000000 "
                   "01000000 02000000 03000000 04000000 05000000 00000000");
    check_encoding((struct message){MESSAGE_HEALTH, 1, .health = {DEVICE_OFFLINE, "m", "d", 3, 4}},
                   "28000000 0F000000 01000000 00000000 02000000 6D006400 03000000 00000000 "
                   "04000000 00000000");
    check_encoding((struct message){MESSAGE_VALUES, 1,
                                    .values = {1, 2, 1, POINT_CONFIRMED, true, 3, &(double){1}}},
                   "38000000 10000000 01000000 00000000 01000000 02000000 01000000 01030000 "
                   "00000000 00010000 00010000 00000000 00000000 0000F03F");
    check_encoding((struct message){MESSAGE_EVENT, 1, .event = {2, 3, BOP_EVENT_PRESSED, true}},
                   "20000000 11000000 01000000 00000000 02000000 03000000 01000000 01000000");
    check_encoding((struct message){MESSAGE_LABEL, 1, .remark = {2, 3, "t"}},
                   "20000000 12000000 01000000 00000000 02000000 03000000 74000000 00000000");
    check_encoding((struct message){MESSAGE_NOTE, 1, .remark = {2, 3, "t"}},
                   "20000000 13000000 01000000 00000000 02000000 03000000 74000000 00000000");
    check_encoding((struct message){MESSAGE_COUNTDOWN, 1, .countdown = {2, 3, 4}},
                   "20000000 14000000 01000000 00000000 02000000 03000000 04000000 00000000");
    check_encoding((struct message){MESSAGE_LOG, 1, .log = {BOP_LOG_WARNING, "t"}},
                   "18000000 18000000 01000000 00000000 02000000 74000000");
    check_encoding((struct message){MESSAGE_WIRE, 1,
                                    .wire = {true, false, true, false, "m", {(uint8_t *)"AB", 2}}},
                   "28000000 19000000 01000000 00000000 01000100 6D000200 00000100 00000000 "
                   "41420000 00000000");
}

static void release_json(void *json)
{
    json_decref(json);
}

TEST(the_other_messages_to_the_engine_keep_their_bytes)
{
    json_t *parts = json_pack("[{s:i}, [s], [s]]", "a", 2, "a", "2");
    const struct message_row row = {json_array_get(parts, 0), json_array_get(parts, 1),
                                    json_array_get(parts, 2)};

    check_defer(release_json, parts);
    begin();
    check_encoding((struct message){MESSAGE_PLUGIN, .catalog = row.data},
                   "18000000 0A000000 00000000 00000000 7B226122 3A327D00");
    check_encoding((struct message){MESSAGE_FAILED, .reason = "no"},
                   "18000000 0B000000 00000000 00000000 6E6F0000 00000000");
    check_encoding((struct message){MESSAGE_ROW, 1, 9, .row = row},
                   "28000000 15000000 01000000 09000000 7B226122 3A327D00 5B226122 5D005B22 "
                   "32225D00 00000000");
    check_encoding((struct message){MESSAGE_PROGRESS, 1, 9, .progress = {2, 3}},
                   "18000000 16000000 01000000 09000000 02000000 03000000");
    check_encoding((struct message){MESSAGE_DONE, 1, 9, .done = {MESSAGE_DECLINED, "t"}},
                   "18000000 17000000 01000000 09000000 06000000 74000000");
    check_encoding((struct message){MESSAGE_PONG}, "10000000 1A000000 00000000 00000000");
}

/* The port is not known beforehand, so its five digits go between two recorded parts. */
static void play_add(unsigned port)
{
    parse("50000000 01000000 01000000 00000000 72696700 03000000");
    buffer_print(&bytes, "poll%c3600%ctimeout%c60%clink%ctcp://127.0.0.1:%05u", 0, 0, 0, 0, 0,
                 port);
    CHECK(number_parse_hex("00 00000000 00000000", &bytes));
    CHECK_NUMBER(bytes.length, 0x50);
    running_send_bytes(&bytes);
}

TEST(an_engine_of_release_1_0_is_served_and_gets_only_types_that_it_knows)
{
    struct end *listener = end_bind(SOCK_STREAM, "127.0.0.1", 0);

    begin();
    CHECK(listen(listener->descriptor, 1) == 0);
    running_start("puppet");
    play_add(listener->port);
    play(CONNECT TRACE);

    struct end *device = end_accept(listener);

    end_greet(device, 1);
    play(WRITE);
    CHECK_TEXT(end_read_command(device), "SET 3=1\n");
    end_write(device, "OK\n");
    CHECK_NUMBER(running_await(MESSAGE_DONE).done.outcome, MESSAGE_CONFIRMED);

    play(STEP);
    CHECK_TEXT(end_read_command(device), "DIM 3=1\n");
    end_write(device, "OK\n");

    const struct message_values values = running_await(MESSAGE_VALUES).values;

    CHECK(values.group == DIMMER && values.first == 2 && values.values[0] == 1);

    play(CANCEL REMOVE PING);
    CHECK_TEXT(end_read_command(device), "BYE\n");
    running_await(MESSAGE_PONG);
    CHECK_NUMBER(running_highest_type(), MESSAGE_PONG);

    play(QUIT);
    CHECK_NUMBER(running_finish(), 0);
}

TEST(an_engine_of_this_release_is_served)
{
    check_defer(release, NULL);
    setenv(DRIVER_MESSAGE_VERSION_VARIABLE, DRIVER_MESSAGE_VERSION, 1);
    running_start("puppet");
    CHECK(running_await(MESSAGE_PLUGIN).catalog != NULL);
}

TEST(an_engine_that_cannot_be_served_is_told_to_restart_and_no_plugin_is_loaded)
{
    static const char *const VERSIONS[] = {"999", "0", "next"};

    check_defer(release, NULL);
    for (size_t i = 0; i < BOP_COUNT(VERSIONS); i++) {
        setenv(DRIVER_MESSAGE_VERSION_VARIABLE, VERSIONS[i], 1);
        running_start("no-such-plugin");
        CHECK_CONTAINS(running_await(MESSAGE_FAILED).reason, "restart the engine");
        CHECK_NUMBER(running_finish(), ERROR_FAILED);
    }
}

TEST(an_engine_of_the_first_release_gets_text_as_the_note_of_a_sensor)
{
    const struct message group = {MESSAGE_GROUP, .group.shape.kind = BOP_KIND_TEXT};
    const struct message text = {MESSAGE_TEXT, .text = {2, 5, POINT_CONFIRMED, true, "HDMI 1"}};
    const struct message note = message_for_version_1(&text);

    CHECK_NUMBER(message_for_version_1(&group).group.shape.kind, BOP_KIND_SENSOR);
    CHECK(note.type == MESSAGE_NOTE && note.remark.group == 2 && note.remark.index == 5);
    CHECK_TEXT(note.remark.text, "HDMI 1");
}
