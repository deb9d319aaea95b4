#include "fuzz/support/box.h"

#include "base/memory.h"

enum {
    ROW_LENGTH = 32
};

static const char SAMPLE[] = "[device rack]\nplugin = box\nlink = tcp://127.0.0.1:1\n"
                             "[device net]\nplugin = box\nlink = tcp://127.0.0.1:2\n"
                             "[labels]\nrack.relay.1 = Porch\n"
                             "[interlock screen]\npoints = rack.relay.5-6\n"
                             "[points rack.relay.7]\nconfirm = yes\n"
                             "[points rack.temp.1]\nscale = 0.5\nalarm_above = 30\n"
                             "[rule porch]\nwhen = rack.button.1/1 pressed\ndo = toggle Porch\n"
                             "[follow led]\nsource = Porch\ntarget = rack.led.1/1\n"
                             "on = green\noff = off\n";

static const bop_field BANK[] = {
    {"bank", "Which.", BOP_TYPE_INTEGER, .minimum = 1, .maximum = 255},
    {"data", "What.", BOP_TYPE_BYTES, BOP_FIELD_OPTIONAL},
};

static const bop_action ACTIONS[] = {
    {"invert", "Switch over.", "relay", .flags = BOP_ACTION_CHANGES_POINTS},
    {"store", "Write flash.", .changes = "relay", .block = 8, .flags = BOP_ACTION_RISKY,
     .arguments = BOP_LIST(BANK), .results = BOP_LIST(BANK)},
};

const bop_plugin box_plugin = {
    BOP_PLUGIN_HEAD,
    .name = "box",
    .vendor = "Box",
    .links = BOP_LINK_TCP,
    .settings = BOP_LIST(BANK),
    .actions = BOP_LIST(ACTIONS),
};

static const bop_row ROWS[] = {{1, ROW_LENGTH}, {2, ROW_LENGTH}};

static const bop_tie TIES[] = {{15, 1, 0, 4, 1}, {14, 1, 2, 0, ROW_LENGTH}};

static const bop_group SHAPES[] = {
    {.kind = BOP_KIND_SWITCH, BOP_GROUP_WRITABLE, "relay", .count = 16, .tie_count = 2, TIES},
    {.kind = BOP_KIND_CONTACT, 0, "input", .count = 8},
    {.kind = BOP_KIND_LEVEL, BOP_GROUP_WRITABLE | BOP_GROUP_INTENSITY, "dmx", 0, 2, ROWS},
    {.kind = BOP_KIND_BUTTON, 0, "button", 0, 2, ROWS},
    {.kind = BOP_KIND_INDICATOR, BOP_GROUP_WRITABLE | BOP_GROUP_WRITE_ONLY, "led", 0, 2, ROWS},
    {.kind = BOP_KIND_SENSOR, 0, "temp", .count = 2},
};

struct fixture *box_new(void)
{
    static const struct fixture_model model = {&box_plugin, SHAPES, ARRAY_COUNT(SHAPES)};

    return fixture_new(&model);
}

struct fixture *box_start(void)
{
    struct fixture *fixture = box_new();

    fixture_write(fixture, "site.ini", SAMPLE);
    fixture_restart(fixture);
    return fixture;
}
