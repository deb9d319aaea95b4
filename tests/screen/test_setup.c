/* The first run, and `boardop add`. */
#include "screen/operator.h"

#include <string.h>

#define CONTROL_C "\003"

static struct emulator *start_adding(void)
{
    struct emulator *screen = operator_start("boardop add");

    see(screen, "What kind of device is it?");
    return screen;
}

/* Goes as far as the form, with its cursor on the name. */
static void choose(struct emulator *screen, const char *vendor, const char *link)
{
    press(screen, sandbox_text("%s" ENTER, vendor));
    see(screen, "How is it connected?");
    press(screen, sandbox_text("%s" ENTER, link));
    see(screen, "Starts the address");
}

static void fill_in(struct emulator *screen, const char *name, const char *link)
{
    press(screen, sandbox_text("%s" TAB CLEAR_LINE "%s", name, link));
}

static void add_and_quit(struct emulator *screen)
{
    press(screen, ENTER);
    see(screen, "is now in the site file");
    press(screen, "quit" ENTER);
    CHECK_NUMBER(await_end(screen), 0);
}

static const char *closed_link(void)
{
    return sandbox_text("tcp://127.0.0.1:%u", peer_reserve_port());
}

TEST(the_first_run_leads_from_nothing_to_a_switched_relay)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0 relays=16");
    struct emulator *screen = operator_start("boardop");

    see(screen, "Try the demo");
    press(screen, DOWN ENTER);
    choose(screen, "NCD", "Network, TCP");
    fill_in(screen, "rack", rack->link);
    press(screen, TAB "16" ENTER);
    see(screen, "Online");
    see(screen, " answered, in ");
    see(screen, "relay.1-16");
    CHECK(!sandbox_has(SITE_FILE));

    press(screen, ENTER);
    see(screen, "Open the console");
    CHECK_TEXT(sandbox_read(SITE_FILE),
               sandbox_text("[device rack]\nplugin = proxr\nlink = %s\nrelays = 16\n", rack->link));

    press(screen, ENTER);
    see(screen, "Overview");
    await_device("rack", "online");
    boardop_ok("set rack.relay.16 on");
    simulator_await(rack, "relay.16", "1");
}

TEST(the_first_run_offers_the_demo_and_writes_nothing)
{
    struct emulator *screen = operator_start("boardop");

    see(screen, "Try the demo");
    press(screen, ENTER);
    see(screen, "Overview");
    press(screen, "q");
    CHECK_NUMBER(await_end(screen), 0);
    CHECK(!sandbox_has(SITE_FILE));
}

TEST(serial_ports_are_listed_by_their_lasting_names_and_only_the_chosen_one_is_opened)
{
    const char *root = shell_ok("printf %%s \"$BOARDOP_SYSTEM_ROOT\"");

    shell_ok(
        "mkdir -p %s/dev/serial/by-id && cd %s && mkdir -p sys/class/tty && cd sys/class/tty && "
        "mkdir -p ttyS0/device ttyS1/device ttyUSB0/device tty1 && "
        "echo 4 >ttyS0/type && echo 0 >ttyS1/type && cd %s/dev && "
        "mkfifo ttyS0 ttyS1 ttyUSB0 tty1 && ln -s ../../ttyUSB0 serial/by-id/usb-other",
        root, root, root);

    const struct simulator *rack = simulator_start("proxr pty:%s/dev/serial/by-id/usb-rack", root);
    struct process *witness = process_start("sh -c 'echo opened >%s/dev/ttyS0'", root);
    struct emulator *screen = start_adding();

    press(screen, "NCD" ENTER);
    see(screen, "usb-other");
    see(screen, "Serial, ttyS0");
    see(screen, "Serial, other");
    CHECK_NUMBER(output_count(screen_text(screen), "Serial, tty"), 2);

    press(screen, "usb-rack" ENTER);
    see(screen, "115200");
    press(screen, ENTER);
    see(screen, "Online");
    add_and_quit(screen);

    CHECK_CONTAINS(sandbox_read(SITE_FILE), rack->link);
    CHECK(!process_has_ended(witness));
}

TEST(wrong_answers_are_named_in_the_form)
{
    site_write("[device rack]\nplugin = proxr\nlink = %s\n", closed_link());

    struct emulator *screen = start_adding();

    choose(screen, "NCD", "Network, TCP");
    press(screen, "my rack" ENTER);
    see(screen, "a name starts with a letter");
    press(screen, CLEAR_LINE "RACK" ENTER);
    see(screen, "the site has a device called RACK");
    press(screen, CLEAR_LINE ENTER);
    see(screen, "The device's address");
    press(screen, "10.0.1" ENTER);
    see(screen, "four numbers");
    press(screen, CLEAR_LINE);
    press(screen, sandbox_text("%s" TAB "9999" ENTER, closed_link()));
    see(screen, "9999\"");
}

TEST(what_only_the_plugin_can_refuse_is_shown_in_the_form_too)
{
    const struct simulator *cage = simulator_start("kissbox udp://127.0.0.1:0");
    struct emulator *screen = start_adding();

    choose(screen, "KissBox", "Network, UDP");
    fill_in(screen, "cage", cage->link);
    press(screen, TAB "DO9XX" ENTER);
    see(screen, "\"DO9XX\"");
    see(screen, "Enter go on");
}

TEST(a_device_that_is_off_can_be_added_and_the_files_comments_stay)
{
    const char *before = "# Our hall\r\n[site]\r\n  name = Hall ; for now\r\n";
    const char *link = closed_link();

    site_write("%s", before);

    struct emulator *screen = start_adding();

    choose(screen, "NCD", "Network, TCP");
    fill_in(screen, "", link);
    press(screen, ENTER);
    see(screen, "connection refused");
    see(screen, "add it anyway");

    press_escape(screen, "Test the link");
    see(screen, link);
    press(screen, ENTER);
    see(screen, "Offline");
    add_and_quit(screen);

    CHECK_TEXT(
        sandbox_read(SITE_FILE),
        sandbox_text("%s\r\n[device proxr]\r\nplugin = proxr\r\nlink = %s\r\n", before, link));
}

TEST(a_device_that_drops_its_loads_is_tested_only_when_asked)
{
    struct simulator *plant = simulator_start("highcross tcp://127.0.0.1:0 model=rl6");
    struct emulator *screen = start_adding();

    choose(screen, "Highcross", "Network, TCP");
    fill_in(screen, "plant", plant->link);
    press(screen, ENTER);
    see(screen, "Not tested");
    CHECK_CONTAINS(simulator_do(plant, "stats"), "connections=0");

    press(screen, "t");
    see(screen, "Online  RL6");
}

TEST(a_running_site_keeps_its_link_and_takes_the_new_device_in)
{
    struct simulator *rack = start_rack("");
    const struct simulator *annex = simulator_start("proxr tcp://127.0.0.1:0");
    struct emulator *screen = start_adding();

    choose(screen, "NCD", "Network, TCP");
    fill_in(screen, "annex", rack->link);
    press(screen, ENTER);
    see(screen, "The device rack has the same link");

    press_escape(screen, "Test the link");
    press(screen, sandbox_text(CLEAR_LINE "%s" ENTER, annex->link));
    see(screen, "Online");
    press(screen, ENTER);
    see(screen, "Open the console");
    press(screen, ENTER);
    see(screen, "Overview");

    await_device("annex", "online");
    CHECK_CONTAINS(simulator_do(rack, "stats"), "connections=1 ");
}

TEST(ctrl_c_and_a_lost_terminal_end_a_test_and_write_nothing)
{
    struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0");

    for (int round = 0; round < 2; round++) {
        struct emulator *screen = start_adding();

        choose(screen, "NCD", "Network, TCP");
        fill_in(screen, "rack", rack->link);
        press(screen, ENTER);
        see(screen, "Online");

        if (round == 0) {
            press(screen, CONTROL_C);
        } else {
            emulator_hang_up(screen);
        }

        await_end(screen);
        AWAIT(strstr(simulator_do(rack, "stats"), "connected=0") != NULL);
        CHECK(!sandbox_has(SITE_FILE));
    }
}

TEST(every_step_survives_a_tiny_window)
{
    const struct simulator *rack = simulator_start("proxr tcp://127.0.0.1:0");
    struct emulator *screen = operator_start("boardop");

    see(screen, "Try the demo");
    emulator_resize(screen, 3, 2);
    press(screen, DOWN ENTER "NCD" ENTER ENTER);
    fill_in(screen, "rack", rack->link);
    press(screen, ENTER ENTER);
    AWAIT(!emulator_pump(screen, 0) && sandbox_has(SITE_FILE));

    emulator_resize(screen, 80, 24);
    see(screen, "is now in the site file");
}

/* Blocking the signal stands for one that comes while a step is being drawn. */
TEST(a_resize_is_taken_even_when_its_signal_was_missed)
{
    struct emulator *screen = operator_start("env --block-signal=WINCH boardop");
    int x = 0;
    int y = 0;

    see(screen, "Try the demo");
    emulator_resize(screen, 160, 50);
    press(screen, DOWN);
    AWAIT(!emulator_pump(screen, 0) && emulator_find(screen, "Try the demo", &x, &y) && x > 40);
}

TEST(add_needs_a_terminal_and_a_sound_file)
{
    CHECK_CONTAINS(boardop_fails(2, "add"), "needs a terminal");

    site_write("[devise rack]\n");

    struct emulator *screen = operator_start("boardop add");

    see(screen, "site.ini:1:");
    CHECK_NUMBER(await_end(screen), 2);
}

TEST(open_refuses_a_plugin_that_does_not_exist)
{
    struct emulator *screen = operator_start("boardop open dmxfase serial:missing");

    see(screen, "did you mean");
    CHECK_NUMBER(await_end(screen), 2);
}
