/* The plugin on the fake host. DIGEST is from `printf 498e4a67lantern | md5sum`. */
#include <boardop/testing.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGEST "3df7ce694575a4030533a1a327bab298"

#define EXPECT(actual, expected) expect(__LINE__, actual, expected)

static void expect(int line, const char *actual, const char *expected)
{
    if (strcmp(actual, expected) != 0) {
        fprintf(stderr, "%s:%d: expected \"%s\", got \"%s\"\n", __FILE__, line, expected, actual);
        exit(EXIT_FAILURE);
    }
}

static void serve(bop_fake *fake, const char *request, const char *reply)
{
    bop_fake_receive(fake, "PJLINK 1 498e4a67\r");
    EXPECT(bop_fake_sent(fake), request);
    bop_fake_receive(fake, reply);
    bop_fake_hang_up(fake);
}

static bop_fake *connect_projector(void)
{
    bop_fake *fake = bop_fake_new(&bop_entry, "password = lantern");

    bop_fake_connect(fake);
    serve(fake, DIGEST "%1POWR ?\r", "%1POWR=0\r");
    serve(fake, DIGEST "%1POWR ?\r", "%1POWR=0\r");
    serve(fake, DIGEST "%1ERST ?\r", "%1ERST=020000\r");
    serve(fake, DIGEST "%1NAME ?\r", "%1NAME=Main hall\r");
    EXPECT(bop_fake_status(fake), "online");
    return fake;
}

static void it_is_read_over_one_connection_for_each_question(void)
{
    bop_fake *fake = connect_projector();

    EXPECT(bop_fake_get(fake, "power.1"), "off confirmed");
    EXPECT(bop_fake_get(fake, "health.2"), "error confirmed");
    EXPECT(bop_fake_get(fake, "name.1"), "Main hall confirmed");
    bop_fake_free(fake);
}

static void a_write_logs_in_and_the_trace_does_not_show_the_digest(void)
{
    bop_fake *fake = connect_projector();

    bop_fake_wire(fake);

    const uint32_t command = bop_fake_set(fake, "power.1", "on");

    serve(fake, DIGEST "%1POWR 1\r", "%1POWR=OK\r");
    EXPECT(bop_fake_outcome(fake, command), "confirmed");
    EXPECT(bop_fake_wire(fake), "< PJLINK 1 498e4a67\r\n> ********%1POWR 1\r\n< %1POWR=OK\r");
    bop_fake_free(fake);
}

static void a_wrong_password_is_tried_once(void)
{
    bop_fake *fake = bop_fake_new(&bop_entry, "password = candle");

    bop_fake_simulate(fake, "password = lantern");
    bop_fake_advance(fake, 600000);
    EXPECT(bop_fake_status(fake),
           "offline: the projector refused the password; check it; `boardop reload` tries again");
    EXPECT(bop_fake_connections(fake) == 1 ? "once" : "again", "once");
    bop_fake_free(fake);
}

int main(void)
{
    it_is_read_over_one_connection_for_each_question();
    a_write_logs_in_and_the_trace_does_not_show_the_digest();
    a_wrong_password_is_tried_once();
    return EXIT_SUCCESS;
}
