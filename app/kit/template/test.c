/* The plugin on the fake host. The expected bytes are literals from the manual. */
#include <boardop/testing.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EXPECT(actual, expected) expect(__LINE__, actual, expected)

static void expect(int line, const char *actual, const char *expected)
{
    if (strcmp(actual, expected) != 0) {
        fprintf(stderr, "%s:%d: expected \"%s\", got \"%s\"\n", __FILE__, line, expected, actual);
        exit(EXIT_FAILURE);
    }
}

static bop_fake *connect_box(void)
{
    bop_fake *fake = bop_fake_new(&bop_entry, "relays = 4");

    bop_fake_connect(fake);
    while (strcmp(bop_fake_status(fake), "online") != 0) {
        EXPECT(bop_fake_sent(fake), "GET\r\n");
        bop_fake_receive(fake, "STATE 0100\r\n");
    }
    return fake;
}

static void a_write_is_confirmed_by_the_box(void)
{
    bop_fake *fake = connect_box();
    const uint32_t command = bop_fake_set(fake, "relay.3", "on");

    EXPECT(bop_fake_sent(fake), "SET 3 1\r\n");
    EXPECT(bop_fake_outcome(fake, command), "pending");

    bop_fake_receive(fake, "OK\r\n");
    EXPECT(bop_fake_outcome(fake, command), "confirmed");
    EXPECT(bop_fake_get(fake, "relay.3"), "on confirmed");
    bop_fake_free(fake);
}

static void an_error_reaches_the_operator(void)
{
    bop_fake *fake = connect_box();
    const uint32_t command = bop_fake_set(fake, "relay.4", "on");

    bop_fake_receive(fake, "ERR no such relay\r\n");
    EXPECT(bop_fake_outcome(fake, command),
           "refused: the box said \"no such relay\"; check the setting `relays`");
    bop_fake_free(fake);
}

static void inverting_works_wherever_the_reply_is_split(void)
{
    for (uint32_t position = 1; position < strlen("STATE 0000\r\n"); position++) {
        bop_fake *fake = connect_box();

        bop_fake_split(fake, position);
        bop_fake_do(fake, "relay.2", "invert");
        EXPECT(bop_fake_sent(fake), "FLIP 2\r\n");

        bop_fake_receive(fake, "STATE 0000\r\n");
        EXPECT(bop_fake_get(fake, "relay.2"), "off confirmed");
        bop_fake_free(fake);
    }
}

static void a_change_at_the_box_shows_by_the_next_poll(void)
{
    bop_fake *fake = bop_fake_new(&bop_entry, "");

    bop_fake_simulate(fake, "");
    bop_fake_disturb(fake, "relay.8", 1);
    bop_fake_advance(fake, 1000);
    EXPECT(bop_fake_get(fake, "relay.8"), "on confirmed");
    bop_fake_free(fake);
}

int main(void)
{
    a_write_is_confirmed_by_the_box();
    an_error_reaches_the_operator();
    inverting_works_wherever_the_reply_is_split();
    a_change_at_the_box_shows_by_the_next_poll();

    EXPECT(bop_fake_untested_actions(&bop_entry), "");
    return EXIT_SUCCESS;
}
