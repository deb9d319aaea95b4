/* Lines that a bridge relays for a sender: their right, and how the log keeps them. */
#include "app/engine/plant.h"
#include "harness/boardop.h"

#include <string.h>

#define SITE FIXTURE_DEVICE("rack") "[access]\noperate = bob\n"

static void relay(struct fixture_client *client, const char *members, int level)
{
    const char *request = sandbox_text(
        "{\"op\":\"run\",\"sender\":\"10.0.0.7\",%s\"line\":\"master %d\"}", members, level);

    fixture_say(client, request, strlen(request));
}

static const char *log_after(struct fixture *fixture, int64_t ms)
{
    fixture_advance(fixture, ms);
    return fixture_read(fixture, "audit.jsonl");
}

TEST(a_client_can_give_up_administering)
{
    static const char hello[] = "{\"op\":\"hello\",\"operate_only\":true}";
    struct fixture_client *client = fixture_connect(fixture_start(SITE), "alice");

    fixture_say(client, hello, strlen(hello));
    CHECK_CONTAINS(fixture_ask(client, "stop")->verdict.message, "administer");
    CHECK_NUMBER(fixture_ask(client, "master 50%")->verdict.status, 0);
}

TEST(a_faders_move_is_its_first_step_and_its_last)
{
    struct fixture *fixture = fixture_start(SITE);
    struct fixture_client *client = fixture_connect(fixture, "alice");

    for (int level = 1; level <= 250; level++) {
        relay(client, "\"fader\":\"/a\",", level);
        fixture_advance(fixture, 20);
    }

    const char *log = log_after(fixture, 3000);

    CHECK_CONTAINS(log, "master 250");
    CHECK_NUMBER(output_count(log, "\"sender\":\"10.0.0.7\""), 2);
    CHECK_CONTAINS(log, "\"folded\":248");
    CHECK_NUMBER(output_count(log, "chatter"), 0);
}

TEST(a_flood_of_different_lines_is_folded_but_an_operators_is_not)
{
    struct fixture *fixture = fixture_start(SITE);
    struct fixture_client *bridge = fixture_connect(fixture, "alice");
    struct fixture_client *operator= fixture_connect(fixture, "bob");

    for (int i = 1; i <= 300; i++) {
        relay(bridge, sandbox_text("\"fader\":\"/%d\",", i), i % 256);
        relay(bridge, "", i % 256);
        relay(operator, "", i % 256);
    }

    const char *log = log_after(fixture, 30000);

    CHECK_NUMBER(output_count(log, "\"sender\""), 2 * 201);
    CHECK_NUMBER(output_count(log, "\"command\":\"master"), 2 * 201 + 300);
    CHECK_CONTAINS(log, "the log names its sender");
}
