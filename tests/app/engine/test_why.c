/* `why`, the chains of causes that it shows, and labels in the log. */
#include "fixture/fixture.h"
#include "model/json.h"

#include <stdlib.h>
#include <string.h>

#define RELAY "rack.relay.1"
#define LAMP "rack.dmx.1"
#define LABELS "[labels]\n" RELAY " = Porch\nrack.button.1 = Porch button\nrack.input.1 = Door\n"
#define RACK "[history]\nenabled = yes\n" FIXTURE_DEVICE("rack") LABELS

#define SECOND INT64_C(1000)
#define HOUR (3600 * SECOND)

static struct fixture *start(const char *site)
{
    struct fixture *fixture = fixture_start(site);

    fixture_set_obedient(fixture, true);
    fixture_advance(fixture, SECOND);
    return fixture;
}

static const json_t *part_of(struct fixture *fixture, const char *line, const char *key)
{
    const struct fixture_ending *ending = fixture_run(fixture, line);

    CHECK_NUMBER(json_array_size(ending->rows), 1);
    return json_object_get(json_array_get(ending->rows, 0), key);
}

/* The items of an array between bars: each itself, or one of its members. */
static const char *joined(const json_t *items, const char *key)
{
    struct buffer text = {0};

    for (size_t i = 0; i < json_array_size(items); i++) {
        const json_t *item = json_array_get(items, i);

        buffer_separate(&text, "|");
        buffer_append_text(&text, key != NULL ? json_get_text(item, key) : json_string_value(item));
    }

    char *result = buffer_release(&text);

    check_defer(free, result);
    return result;
}

static const char *chain(struct fixture *fixture, const char *line, size_t changes_ago)
{
    return joined(
        json_object_get(json_array_get(part_of(fixture, line, "changes"), changes_ago), "causes"),
        NULL);
}

static void press(struct fixture *fixture)
{
    fixture_report(
        fixture, "rack",
        (struct message){.type = MESSAGE_EVENT,
                         .event = {.group = FIXTURE_BUTTON, .event = BOP_EVENT_PRESSED}});
}

/* The recipe in docs/history.md. */
TEST(why_did_it_come_on_at_three)
{
    struct fixture *fixture = start(RACK "[rule porch]\nwhen = Door on\ndo = set Porch on\n");

    fixture_advance(fixture, 7 * HOUR);
    fixture_value(fixture, "rack.input.1", 1);
    fixture_advance(fixture, HOUR);
    fixture_value(fixture, RELAY, 0);
    fixture_stop(fixture);
    fixture_restart(fixture);

    const json_t *changes = part_of(fixture, "why Porch", "changes");

    CHECK_TEXT(json_get_text(json_array_get(changes, 3), "time"), "2026-01-03T03:00:01.000Z");
    CHECK_TEXT(chain(fixture, "why Porch", 3),
               "rule porch: set Porch on|rack.input.1 (Door) became active");
    CHECK_TEXT(chain(fixture, "why Porch", 2), "at the device");
    CHECK_TEXT(chain(fixture, "why Porch", 1), "no engine was running");
}

TEST(a_chain_leads_from_a_follow_through_a_rule_to_the_button)
{
    struct fixture *fixture =
        start(RACK "[rule porch]\nwhen = rack.button.1 pressed\ndo = toggle " RELAY "\n"
                   "[follow sign]\nsource = " RELAY "\ntarget = rack.relay.2\n"
                   "[follow bell]\nwhile = rack.relay.2 on\ntarget = rack.relay.3\n");

    press(fixture);
    fixture_advance(fixture, SECOND);
    CHECK_CONTAINS(chain(fixture, "why rack.relay.2", 0),
                   "|rack.relay.1 (Porch) became on|rule porch: toggle rack.relay.1"
                   "|rack.button.1 (Porch button) pressed");
    CHECK_CONTAINS(chain(fixture, "why rack.relay.3", 0), "|rack.relay.2 became on|follow sign: ");
}

TEST(a_line_after_a_wait_is_announced_and_keeps_its_cause_through_a_kill)
{
    struct fixture *fixture =
        start(RACK "[rule stairs]\nwhen = rack.button.1 pressed\n"
                   "do = set Porch on\ndo = wait 60\ndo = set rack.relay.2 on\n"
                   "do = wait 60\ndo = set Porch off\n");

    press(fixture);
    CHECK_TEXT(joined(part_of(fixture, "why Porch", "next"), "text"),
               "Fri 02 Jan 20:02:01  rule stairs: set Porch off");

    fixture_kill(fixture);
    fixture_restart(fixture);
    fixture_advance(fixture, 120 * SECOND);
    CHECK_TEXT(chain(fixture, "why Porch", 0),
               "rule stairs: set Porch off|rack.button.1 (Porch button) pressed");
}

TEST(the_end_of_a_pulse_leads_back_to_its_command)
{
    struct fixture *fixture = start(RACK);

    fixture_run(fixture, "do Porch pulse 5");
    CHECK_NUMBER(json_get_integer(json_array_get(part_of(fixture, "why Porch", "next"), 0), "time"),
                 INT64_C(1767384006000)); /* 2026-01-02T20:00:06Z */
    fixture_advance(fixture, 6 * SECOND);
    CHECK_TEXT(chain(fixture, "why Porch", 0),
               "alice (pulse): set rack.relay.1 off|alice (socket): do Porch pulse 5");
}

TEST(the_layers_are_listed_and_the_highest_decides)
{
    static const char *const steps[][3] = {
        {"set " LAMP " 100", "base", "base"},
        {"override " LAMP " 200 --for 1h", "override|base", "override"},
        {"master 50%", "master|override|base", "override"},
        {"highlight " LAMP, "master|look|override|base", "look"},
        {"park " LAMP " 7", "park|master|look|override|base", "park"},
        {"lock " LAMP " Relamping", "lock|park|master|look|override|base", "lock"},
    };
    struct fixture *fixture = start(RACK "[points " LAMP "]\nintensity = yes\n");

    for (size_t i = 0; i < sizeof steps / sizeof steps[0]; i++) {
        CHECK_NUMBER(fixture_run(fixture, steps[i][0])->verdict.status, ERROR_NONE);
        CHECK_TEXT(joined(part_of(fixture, "why " LAMP, "layers"), "layer"), steps[i][1]);
        CHECK_TEXT(json_get_text(part_of(fixture, "why " LAMP, "decided_by"), "layer"),
                   steps[i][2]);
    }
    CHECK_CONTAINS(joined(part_of(fixture, "why " LAMP, "layers"), "text"), "100 (39%), by alice");
    CHECK_CONTAINS(joined(part_of(fixture, "why " LAMP, "next"), "text"),
                   "21:00:01  override: ends; the point returns to its wanted value, now 100");
    CHECK_TEXT(chain(fixture, "why " LAMP, 0), "alice (socket): park rack.dmx.1 7");
}

TEST(all_that_names_a_point_is_listed)
{
    struct fixture *fixture = start(RACK "[rule night]\nwhen = 23:00\ndo = set Porch off\n"
                                         "[follow sign]\nsource = Porch\ntarget = rack.relay.3\n"
                                         "[interlock pair]\npoints = rack.relay.1-2\n"
                                         "[group outside]\npoints = rack.relay.1-4\n");

    fixture_run(fixture, "scene save Evening Porch");
    fixture_run(fixture, "scene save Other rack.relay.5");
    CHECK_TEXT(joined(part_of(fixture, "why Porch", "named_by"), "name"),
               "night|sign|pair|outside|Evening");
}

TEST(with_no_history_the_last_change_still_has_its_cause)
{
    struct fixture *fixture = start(FIXTURE_DEVICE("rack") LABELS);

    fixture_run(fixture, "toggle Porch");
    CHECK_TEXT(chain(fixture, "why Porch", 0), "alice (socket): toggle Porch");
}

static void keep_text(void *subject, json_t *message)
{
    const char *text = json_string_value(json_array_get(json_object_get(message, "cells"), 2));

    if (text != NULL) {
        buffer_print(subject, "%s\n", text);
    }
}

TEST(the_log_names_labels_and_what_changed_and_finds_them)
{
    static const char search[] = "{\"op\":\"log\",\"text\":\"porch\"}";
    static const char hidden[] = "{\"op\":\"log\",\"text\":\"Yard\"}";
    static struct buffer lines;
    struct fixture *fixture =
        start(RACK "rack.relay.2 = A\nrack.relay.3 = B\nrack.relay.4 = Yard\n");
    struct fixture_client *client = fixture_connect(fixture, "alice");

    fixture_run(fixture, "toggle " RELAY);
    fixture_run(fixture, "toggle rack.relay.8");
    fixture_listen(client, keep_text, &lines);
    fixture_say(client, search, strlen(search));
    fixture_run(fixture, "set rack.relay.1-4 on");
    fixture_say(client, hidden, strlen(hidden));
    check_defer(free, lines.data);

    CHECK_TEXT(buffer_text(&lines),
               "alice (socket): toggle rack.relay.1 (Porch: was off, now on): confirmed\n"
               "alice (socket): set rack.relay.1-4 on (Porch, A, B and more): confirmed\n");
}

#define EVENING "[schedule evening]\ntarget = Porch\nduring = 21:00 to 23:00\n"

TEST(the_end_of_a_lock_is_listed_with_the_change_that_waits_for_it)
{
    struct fixture *fixture = start(RACK EVENING "[points rack.relay.2]\nlock = Unwired\n");

    fixture_run(fixture, "lock rack.relay.1-3 Ladder --for 2h");
    fixture_run(fixture, "lock rack.relay.3 Broken");
    CHECK_TEXT(joined(part_of(fixture, "why Porch", "next"), "text"),
               "Fri 02 Jan 21:00:00  schedule evening: set Porch on (held back by the lock)|"
               "Fri 02 Jan 22:00:01  lock: ends");
    CHECK_TEXT(joined(part_of(fixture, "why rack.relay.2", "next"), "text"), "");
    CHECK_TEXT(joined(part_of(fixture, "why rack.relay.3", "next"), "text"), "");
}

TEST(a_change_is_held_back_only_by_an_override_that_outlasts_it)
{
    struct fixture *fixture = start(RACK EVENING);

    fixture_run(fixture, "override Porch off");
    CHECK_TEXT(joined(part_of(fixture, "why Porch", "next"), "text"),
               "Fri 02 Jan 21:00:00  schedule evening: set Porch on (held back by the override)");
    CHECK_TEXT(joined(part_of(fixture, "why Porch", "next"), "held_back_by"), "override");

    fixture_run(fixture, "override Porch off --for 30m");
    CHECK(strstr(joined(part_of(fixture, "why Porch", "next"), "text"), "held back") == NULL);
}

TEST(a_gap_after_a_kill_does_not_claim_to_know_when_the_engine_ended)
{
    struct fixture *fixture = start(RACK);

    fixture_advance(fixture, 10 * SECOND);
    fixture_kill(fixture);
    fixture_advance(fixture, HOUR);
    fixture_restart(fixture);
    CHECK_TEXT(chain(fixture, "why Porch", 1), "the engine crashed or lost power, then or later");
}

TEST(a_follow_decides_a_point_that_it_found_right_after_a_restart)
{
    struct fixture *fixture = start(RACK "[follow porch]\nwhile = Door on\ntarget = Porch\n");

    fixture_value(fixture, "rack.input.1", 1);
    fixture_advance(fixture, SECOND);
    fixture_stop(fixture);
    fixture_restart(fixture);
    fixture_advance(fixture, SECOND);
    CHECK_TEXT(joined(part_of(fixture, "why Porch", "layers"), "text"), "on, by follow porch");

    fixture_run(fixture, "rule disable porch");
    CHECK_TEXT(joined(part_of(fixture, "why Porch", "layers"), "text"), "on, as the device has it");
}
