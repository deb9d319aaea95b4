/* boardop through a real SSH server and client.
 *
 * Packages: openssh-server openssh-client
 */
#include "sshd.h"

#include "screen/operator.h"

#include <signal.h>
#include <stdlib.h>

#define SSH "ssh -F ssh/config"

/* This module switches its relays off whenever its controller disconnects. */
static struct simulator *plan_site(const char *more)
{
    struct simulator *plant = simulator_start("highcross tcp://127.0.0.1:0 model=rl6 remember=no");

    site_write("[device plant]\nplugin = highcross\nlink = %s\ntimeout = 5\n"
               "[labels]\nplant.relay.1 = Sump pump\n%s",
               plant->link, more);
    sshd_start();
    return plant;
}

static struct emulator *log_in(void)
{
    struct emulator *screen = operator_start(SSH " -t site boardop console plant.relay.1");

    see(screen, "Sump pump");
    return screen;
}

static long packets_at(struct simulator *gateway)
{
    return strtol(simulator_do(gateway, "get packets.1"), NULL, 10);
}

/* No engine runs at first, so it is this very session that starts the one that must outlive it. */
TEST(a_killed_connection_ends_the_console_and_touches_no_output_or_link)
{
    struct simulator *gateway = simulator_start("sacn udp://127.0.0.1:0");
    struct simulator *plant =
        plan_site(sandbox_text("[device net]\nplugin = sacn\nlink = %s\n", gateway->link));
    struct emulator *screen = log_in();

    see(screen, "2 online"); /* its values can be drawn a moment before it takes commands */
    see(screen, "1 ○ Sump pump");
    press(screen, " ");
    see(screen, "1 ● Sump pump");
    press(screen, ":set net.dmx.1/7 200" ENTER);
    simulator_await(gateway, "dmx.1/7", "200");

    const pid_t driver = family_find("driver highcross");

    CHECK(driver != 0);
    CHECK_NUMBER(kill(screen->pid, SIGKILL), 0);
    AWAIT(family_count("console plant.relay.1") == 0);

    const long packets = packets_at(gateway);

    AWAIT(packets_at(gateway) >= packets + 2);
    CHECK_TEXT(simulator_do(gateway, "get dmx.1/7"), "200");
    CHECK_TEXT(simulator_do(plant, "get relay.1"), "1");
    CHECK_CONTAINS(simulator_do(plant, "stats"), "connections=1 connected=1");
    CHECK_NUMBER(family_find("driver highcross"), driver);

    screen = log_in();
    see(screen, "1 ● Sump pump");
    press(screen, "q");
    CHECK_NUMBER(await_end(screen), 0);
    CHECK_TEXT(simulator_do(plant, "get relay.1"), "1");

    /* A dropped link would have shown. */
    boardop_ok("stop --yes");
    simulator_await(plant, "relay.1", "0");
}

TEST(a_command_and_its_exit_status_pass_through_ssh)
{
    struct simulator *plant = plan_site("");

    site_serve();
    await_device("plant", "online");

    shell_ok(SSH " site boardop set plant.relay.2 on");
    CHECK_TEXT(simulator_do(plant, "get relay.2"), "1");
    CHECK_NUMBER(shell(SSH " site boardop set plant.relay.7 on").status, 2);
}
