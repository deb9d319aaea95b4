#include "app/sample/sample.h"
#include "model/field.h"
#include "model/setup.h"

static struct setup setup;

/* "" when it is accepted, and otherwise the line at fault and the message. */
static const char *read_device(const char *link, const char *key, const char *value)
{
    struct settings settings = {0};
    const struct setting *culprit = NULL;
    struct buffer out = {0};
    struct error error;

    settings_add(&settings, "link", link, 1);
    settings_add(&settings, key, value, 2);
    if (settings_find(&settings, "relays") == NULL && value[0] != '\0') {
        settings_add(&settings, "relays", "8", 3);
    }

    if (!setup_read(&setup, sample_site()->plugins[0], "rack", &settings, &culprit, &error)) {
        buffer_print(&out, "%u: %s", culprit != NULL ? culprit->line : 0, error.message);
    }

    setup_free(&setup);
    settings_free(&settings);
    return sample_keep(&out);
}

TEST(the_plugin_supplies_what_the_file_leaves_out)
{
    CHECK_TEXT(read_device("TCP://[::1]", "poll", "0,25"), "");
    CHECK_TEXT(setup.link.host, "::1");
    CHECK_NUMBER(setup.link.port, 2101);
    CHECK_NUMBER(setup.poll_ms, 250);

    CHECK_TEXT(read_device("serial:/dev/serial/by-path/pci-0:1", "format", "7e2"), "");
    CHECK_TEXT(setup.link.path, "/dev/serial/by-path/pci-0:1");
    CHECK_NUMBER(setup.baud, 9600);
    CHECK(setup.format.parity == 'E' && setup.format.stop_bits == 2);
}

TEST(a_serial_link_can_ask_for_rs485)
{
    CHECK_TEXT(read_device("serial:/dev/ttyS1?RS485", "relays", "8"), "");
    CHECK_TEXT(setup.link.path, "/dev/ttyS1");
    CHECK_NUMBER(setup.link.rs485, LINK_RS485_RTS_ON_SEND);

    CHECK_TEXT(read_device("serial:/dev/ttyS1?rs485=inverted", "relays", "8"), "");
    CHECK_NUMBER(setup.link.rs485, LINK_RS485_RTS_ON_RECEIVE);

    CHECK_TEXT(read_device("serial:/tmp/which?", "relays", "8"), "");
    CHECK_TEXT(setup.link.path, "/tmp/which?");
    CHECK_NUMBER(setup.link.rs485, LINK_RS485_UNTOUCHED);

    CHECK_CONTAINS(read_device("serial:/dev/ttyS1?rs-485", "relays", "8"), "can end in ?rs485 or");
    CHECK_CONTAINS(read_device("serial:?rs485", "relays", "8"), "needs a path");
}

TEST(a_wrong_setting_gets_its_line_its_cause_and_a_remedy)
{
    CHECK_TEXT(read_device("tcp://h", "relais", "8"),
               "2: unknown key \"relais\" in [device rack]; did you mean \"relays\"?");
    CHECK_TEXT(read_device("tcp://h", "relays", "2041"),
               "2: in [device rack], relays takes 1 to 2040, not \"2041\"");
    CHECK_CONTAINS(read_device("tcp://h", "framing", "fast"), "auto, api or raw");
    CHECK_CONTAINS(read_device("tcp://h", "format", "9X1"), "2: in [device rack], format takes");
}

TEST(a_wrong_link_is_told_the_right_form)
{
    CHECK_CONTAINS(read_device("udp://h:1", "relays", "8"), "box takes tcp://HOST[:PORT], listen:");
    CHECK_CONTAINS(read_device("/dev/ttyS0", "relays", "8"), "write serial:/dev/ttyS0");
    CHECK_CONTAINS(read_device("192.0.2.1", "relays", "8"), "write tcp://HOST:PORT");
    CHECK_CONTAINS(read_device("tcp://192.0.2", "relays", "8"), "four numbers");
    CHECK_CONTAINS(read_device("tcp://h:70000", "relays", "8"), "1 to 65535");
    CHECK_CONTAINS(read_device("tcp://::1", "relays", "8"), "brackets");
    CHECK_CONTAINS(read_device("listen://0.0.0.0", "relays", "8"), "needs a port");
}

static const bop_field fields[] = {
    {"scene", "", BOP_TYPE_INTEGER, .maximum = 198},
    {"fade", "", BOP_TYPE_SECONDS, BOP_FIELD_OPTIONAL},
    {"channels", "", BOP_TYPE_NUMBERS, .minimum = 1, .maximum = 512, .preset = "1"},
};

static const char *arguments(char *const *words, size_t count)
{
    struct buffer out = {0};
    struct error error;
    bop_value *values = field_parse_words((bop_fields)BOP_LIST(fields), words, count, &error);

    for (size_t i = 0; values != NULL && i < 3; i++) {
        buffer_separate(&out, " ");
        if (values[i].given) {
            field_print_value(&out, &fields[i], &values[i]);
        }
    }
    if (values == NULL) {
        buffer_append_text(&out, error.message);
    }

    field_free_all(values, 3);
    return sample_keep(&out);
}

TEST(arguments_come_in_order_or_by_name)
{
    CHECK_TEXT(arguments((char *[]){"3"}, 1), "3  1");
    CHECK_TEXT(arguments((char *[]){"fade=2.5s", "3", "7,", "1-3", "2"}, 5), "3 2.5 1-3,7");
    CHECK_TEXT(arguments(NULL, 0), "scene is missing; it takes 0 to 198");
    CHECK_TEXT(arguments((char *[]){"3", "scene=4"}, 2), "scene is given twice");
    CHECK_CONTAINS(arguments((char *[]){"3", "0", "1-513"}, 3), "channels takes 1 to 512");
}

TEST(the_hosts_pulse_stands_in_front_of_the_plugins)
{
    const struct site *site = sample_site();
    const struct plugin_info *plugin = site->plugins[0];
    struct group *const *groups = site->devices[0]->groups;

    CHECK(catalog_find_action(plugin, groups[0], "pulse") ==
          catalog_host_action(plugin, HOST_ACTION_PULSE));
    CHECK_TEXT(catalog_device_pulse(plugin, groups[0])->help, "The device's own.");
    CHECK(catalog_find_action(plugin, groups[1], "pulse") == NULL);
    CHECK(catalog_find_action(plugin, NULL, "raw")->flags & BOP_ACTION_RISKY);
}
