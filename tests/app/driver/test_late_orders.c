/* Orders that have waited for a driver that was stopped. */
#include "base/clock.h"
#include "running.h"
#include "stage.h"
#include "testing/fake.h"

#include <sys/socket.h>

static struct end *start(void)
{
    struct end *listener = end_bind(SOCK_STREAM, "127.0.0.1", 0);

    running_start("puppet");
    running_connect(1, NULL, "tcp://127.0.0.1:%u", listener->port);

    struct end *device = end_accept(listener);

    end_greet(device, 1);
    return device;
}

static void set_relay(uint32_t command, uint32_t number, double value, uint64_t age_ms)
{
    running_send((struct message){MESSAGE_TIME, .sent_ms = clock_steady_ms() - age_ms});
    running_send((struct message){MESSAGE_WRITE, 1, command,
                                  .points = {0, 0, 1, &(bop_change){number - 1, value}}});
}

static void check_refused(uint32_t command)
{
    const struct message done = running_await(MESSAGE_DONE);

    CHECK_NUMBER(done.command, command);
    CHECK_NUMBER(done.done.outcome, MESSAGE_REFUSED);
    CHECK_CONTAINS(done.done.text, "would have acted late");
}

TEST(an_old_order_is_refused_unless_it_switches_off)
{
    struct end *device = start();

    set_relay(1, 1, 1, 6000);
    check_refused(1);
    running_send(
        (struct message){MESSAGE_ACTION, 1, 2, .action.points = {0, 0, 1, &(bop_change){0, 0}}});
    check_refused(2);

    set_relay(3, 2, 0, 6000);
    CHECK_TEXT(end_read_command(device), "SET 2=0\n");
    end_write(device, "OK\n");
    set_relay(4, 3, 1, 0);
    CHECK_TEXT(end_read_command(device), "SET 3=1\n");
}

TEST(so_is_one_that_was_waiting_for_its_turn_when_the_driver_stopped)
{
    bop_fake *fake = stage_puppet();

    bop_fake_set(fake, "relay.1", "on");

    const uint32_t on = bop_fake_set(fake, "relay.2", "on");
    const uint32_t kick = bop_fake_do(fake, "relay.2", "kick");

    bop_fake_set(fake, "relay.1", "off");
    CHECK_SENT(fake, "SET 1=1");
    fake->shared->now_ms += 6000;
    bop_fake_receive(fake, "OK\n");

    CHECK_CONTAINS(bop_fake_outcome(fake, on), "refused: its driver was held up");
    CHECK_CONTAINS(bop_fake_outcome(fake, kick), "refused: its driver was held up");
    CHECK_SENT(fake, "SET 1=0");
}
