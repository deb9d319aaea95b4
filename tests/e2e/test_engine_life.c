/* Starting, checking, reloading and stopping, and what becomes of the drivers. */
#include "base/clock.h"
#include "speaker.h"

#include <signal.h>

#define NOWHERE "[device rack]\nplugin = proxr\nlink = tcp://127.0.0.1:%u\n"
#define RACK "[device rack]\nplugin = proxr\nframing = api\ntimeout = 20\nlink = %s\n"
#define PLANT "[device plant]\nplugin = highcross\ntimeout = 20\nlink = %s\n"

static struct simulator *start_rack(void)
{
    return simulator_start("proxr tcp://127.0.0.1:0 relays=16");
}

static struct simulator *start_plant(void)
{
    return simulator_start("highcross tcp://127.0.0.1:0 model=rl6");
}

TEST(check_gives_line_cause_and_suggestion)
{
    static const struct {
        const char *rest;
        const char *place;
        const char *words;
    } faults[] = {
        {"relais = 8\n", "site.ini:4:", "did you mean \"relays\"?"},
        {"[device b]\nplugin = prxr\nlink = tcp://127.0.0.1\n", "site.ini:5:", "\"proxr\"?"},
        {"[labels]\nrack.relay.9 = Porch\n", "site.ini:5:", "8"},
        {"[labels]\nrack.relay = Porch\n", "site.ini:5:", "one point"},
        {"[points rak.relay.1]\nconfirm = yes\n", "site.ini:4:", "did you mean \"rack\"?"},
        {"[points rack.relay.1]\nscale = 2\n", "site.ini:5:", "is for sensors"},
        {"[interlock gate]\npoints = rack.relay.1\n", "site.ini:5:", "at least two"},
        {"inputs = 1\n[interlock a]\npoints = rack\n", "site.ini:6:", "switches only"},
        {"[group a]\npoints = rack.relais\n", "site.ini:5:", "did you mean \"relay\"?"},
        {"[group a]\npoints = a\n", "site.ini:5:", "holds itself"},
        {"[page Night]\npoints = rack.relay.1, Porch\n", "site.ini:5:", "\"Porch\""},
    };
    const unsigned port = peer_reserve_port();

    for (size_t i = 0; i < sizeof faults / sizeof faults[0]; i++) {
        site_write(NOWHERE "%s", port, faults[i].rest);

        const char *message = boardop_fails(2, "check");

        CHECK_CONTAINS(message, faults[i].place);
        CHECK_CONTAINS(message, faults[i].words);
    }
}

TEST(neither_a_check_nor_a_wrong_file_connects_or_stores_anything)
{
    struct simulator *plant = start_plant();

    simulator_do(plant, "set relay.1 on");
    site_write(PLANT "[labels]\nplant.relay.1 = Pump\n", plant->link);
    CHECK_CONTAINS(boardop_ok("check"), "ok: 1 device");
    CHECK(!sandbox_has("state/boardop/sites"));

    site_write(PLANT NOWHERE "relays = 0\n", plant->link, peer_reserve_port());
    CHECK_CONTAINS(boardop_fails(2, "serve"), "site.ini:8:");

    /* The module would have dropped its load when a link closed. */
    CHECK_TEXT(simulator_do(plant, "get relay.1"), "1");
    CHECK_NUMBER(family_count("driver"), 0);
}

TEST(a_site_has_one_engine_and_a_stale_socket_is_replaced)
{
    site_write(NOWHERE, peer_reserve_port());

    struct process *engine = site_serve();

    CHECK_TEXT(shell_ok("stat -c %%a " SITE_SOCKET), "600\n");
    CHECK_CONTAINS(boardop_fails(1, "-S other serve"), "already running");

    sandbox_write("second.ini", "[site]\nname = Second\n");
    CHECK_CONTAINS(boardop_fails(1, "-c second.ini -S default serve"), "already running");

    process_stop(engine, SIGKILL);
    AWAIT(family_count("driver") == 0);
    CHECK(sandbox_has(SITE_SOCKET));

    engine = site_serve();
    CHECK_NUMBER(process_stop(engine, SIGTERM).status, 0);
    CHECK_NUMBER(family_count("driver"), 0);
    CHECK(!sandbox_has(SITE_SOCKET));
}

TEST(a_plugin_that_will_not_load_leaves_the_rest_running)
{
    site_write(RACK "[device odd]\nplugin = absent\nlink = tcp://127.0.0.1:%u\n",
               start_rack()->link, peer_reserve_port());
    site_serve();

    await_device("rack", "online");
    boardop_ok("set rack.relay.1 on");
    CHECK_TEXT(device_field("odd", "state"), "offline");
    CHECK_CONTAINS(device_field("odd", "detail"), "plugin absent will not load");
}

TEST(a_command_ends_when_its_driver_dies_and_the_driver_is_started_again)
{
    struct simulator *rack = start_rack();
    struct simulator *plant = start_plant();

    site_start(RACK PLANT, rack->link, plant->link);
    boardop_ok("set plant.relay.1 on");

    struct peer *speaker = speaker_connect();

    kill(rack->process->pid, SIGSTOP);
    speaker_start(speaker, 1, "set rack.relay.1 on");
    await_point("rack.relay.1", "false", "pending");
    kill(family_find("driver proxr"), SIGKILL);

    const char *done = speaker_await(speaker, 1);

    CHECK_CONTAINS(done, "\"outcome\":\"timed-out\"");
    CHECK_CONTAINS(done, "plugin proxr crashed");
    check_point("rack.relay.2", "false", "stale");

    kill(rack->process->pid, SIGCONT);
    await_device("rack", "online");
    boardop_ok("set rack.relay.2 on");
    CHECK_TEXT(simulator_do(plant, "get relay.1"), "1");
}

TEST(a_driver_that_hangs_is_named_and_replaced)
{
    site_start(RACK, start_rack()->link);

    const pid_t driver = family_find("driver proxr");

    kill(driver, SIGSTOP);
    await_output("log --kind link", "rack offline: plugin proxr stopped answering");
    await_device("rack", "online");
    CHECK(family_find("driver proxr") != driver);
}

TEST(a_command_does_not_act_late_when_its_driver_goes_on)
{
    struct simulator *rack = start_rack();

    site_start(RACK, rack->link);

    const pid_t driver = family_find("driver proxr");

    kill(driver, SIGSTOP);
    AWAIT(shell("grep -q 'State:.T' /proc/%d/status", driver).status == 0);

    struct process *command = process_start("boardop set rack.relay.1 on");

    await_output("get rack.relay.1", "pending");

    const uint64_t late_ms = clock_steady_ms() + 2100;

    AWAIT(clock_steady_ms() > late_ms);
    kill(driver, SIGCONT);
    CHECK_NUMBER(process_finish(command).status, 1);
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");
}

TEST(a_reload_leaves_unchanged_links_alone)
{
    struct simulator *rack = start_rack();
    struct simulator *plant = start_plant();
    struct process *engine = site_start(PLANT, plant->link);

    boardop_ok("set plant.relay.1 on");
    site_write(RACK PLANT "[labels]\nplant.relay.1 = Pump\n", rack->link, plant->link);
    CHECK_CONTAINS(boardop_ok("reload"), "1 added, 0 changed, 0 removed");
    await_device("rack", "online");
    CHECK_TEXT(output_field(boardop_ok("status --json"), "device"), "rack");
    check_point("Pump", "true", "confirmed");

    site_write(RACK "relays = 16\n" PLANT, rack->link, plant->link);
    kill(engine->pid, SIGHUP);
    await_point("rack.relay.16", "false", "confirmed");
    CHECK_TEXT(point_field("plant.relay.1", "label"), "");

    site_write(PLANT, plant->link);
    boardop_ok("reload");
    AWAIT(family_count("driver proxr") == 0);
    CHECK_TEXT(simulator_do(plant, "get relay.1"), "1");
    CHECK_NUMBER(output_count(boardop_ok("log --kind link --point plant"), "\n"), 1);
}

TEST(a_wrong_or_unconfirmed_reload_changes_nothing)
{
    struct simulator *plant = start_plant();

    site_start(PLANT, plant->link);
    boardop_ok("set plant.relay.1 on");

    site_write(PLANT "model = rl7\n", plant->link);
    CHECK_CONTAINS(boardop_fails(2, "reload"), "site.ini:5:");
    site_write(PLANT "[points plant.relay.7]\nlock = Never\n", plant->link);
    CHECK_CONTAINS(boardop_fails(2, "reload"), "runs on unchanged");
    site_write(PLANT "poll = 2\n", plant->link);
    CHECK_CONTAINS(boardop_fails(1, "reload"), "plant may switch its loads off");

    check_point("plant.relay.1", "true", "confirmed");
    CHECK_TEXT(simulator_do(plant, "get relay.1"), "1");

    boardop_ok("reload --yes");
    await_point("plant.relay.1", "false", "confirmed");
}

TEST(renaming_a_point_that_a_rule_uses_does_not_keep_the_site_from_starting)
{
    site_write(NOWHERE "[labels]\nrack.relay.1 = Porch\n"
                       "[rule light]\nwhen = rack.relay.2 on\ndo = toggle Porch\n",
               peer_reserve_port());
    site_serve();
    boardop_ok("label Porch Door");
    boardop_ok("stop");

    site_serve();
    CHECK_CONTAINS(boardop_ok("log --kind notice"), "a label that was stored since");
}
