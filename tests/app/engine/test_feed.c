/* A client's copy of the site, however slowly it reads. */
#include "fixture/fixture.h"

#include "api/state.h"
#include "base/text.h"
#include "model/address.h"
#include "model/json.h"

#include <stdlib.h>
#include <string.h>

#define A FIXTURE_DEVICE("a")
#define B FIXTURE_DEVICE("b")

enum {
    BURST_MS = 100,   /* by when a burst of changes has been sent */
    ROOM = 32 * 1024, /* unread bytes beyond which state waits */
};

struct copy {
    struct fixture_client *client;
    struct site *site;
    size_t events;
    size_t lost;
};

static void free_copy(void *subject)
{
    site_free(((struct copy *)subject)->site);
    free(subject);
}

static void hear(void *subject, json_t *message)
{
    struct copy *copy = subject;

    state_apply(copy->site, message);
    copy->events += protocol_is(message, "event");
    copy->lost += protocol_is(message, "lost") ? json_get_u32(message, "count") : 0;
}

static struct copy *subscribe(struct fixture *fixture, const char *topics)
{
    struct copy *copy = calloc(1, sizeof *copy);
    char *request = text_format("{\"op\":\"subscribe\",\"topics\":[%s]}", topics);

    copy->site = site_new();
    check_defer(free_copy, copy);
    copy->client = fixture_connect(fixture, "alice");
    fixture_listen(copy->client, hear, copy);
    fixture_say(copy->client, request, strlen(request));
    free(request);
    return copy;
}

/* Returns how many bytes it read. */
static size_t catch_up(struct fixture *fixture, struct copy *copy)
{
    const size_t before = fixture_received(copy->client);

    fixture_allow(copy->client, SIZE_MAX);
    fixture_advance(fixture, BURST_MS);
    return fixture_received(copy->client) - before;
}

static void check_same_group(const struct group *copy, const struct group *original)
{
    CHECK_NUMBER(copy->count, original->count);
    for (uint32_t i = 0; i < original->count; i++) {
        const struct point *left = &copy->points[i];
        const struct point *right = &original->points[i];

        if (left->known != right->known || left->flags != right->flags ||
            (right->known != POINT_UNKNOWN && left->value != right->value) ||
            !text_equal(point_label(left), point_label(right))) {
            FAIL("%s differs", address_of(original, i).text);
        }
    }
}

static void compare(struct fixture *fixture, const struct copy *copy)
{
    const struct site *site = fixture_site(fixture);

    CHECK_NUMBER(copy->site->device_count, site->device_count);
    for (size_t d = 0; d < site->device_count; d++) {
        const struct device *device = copy->site->devices[d];

        CHECK_TEXT(device->name, site->devices[d]->name);
        CHECK_NUMBER(device->state, site->devices[d]->state);
        CHECK_NUMBER(device->group_count, site->devices[d]->group_count);
        for (size_t g = 0; g < device->group_count; g++) {
            check_same_group(device->groups[g], site->devices[d]->groups[g]);
        }
    }
}

static void change_something(struct fixture *fixture, unsigned *seed)
{
    static const char *const sites[] = {A B, B A "poll = 2\n", A, B "[labels]\nb.dmx.5 = Five\n"};
    const struct site *site = fixture_site(fixture);
    const struct device *device = site->devices[(size_t)rand_r(seed) % site->device_count];
    const uint32_t index = (uint32_t)rand_r(seed) % device->groups[FIXTURE_DMX]->count;
    const int choice = rand_r(seed) % 20;

    if (choice == 0) {
        fixture_reload(fixture, sites[rand_r(seed) % 4]);
    } else if (choice == 1) {
        fixture_declare(fixture, device->name, FIXTURE_DMX, 5 + (uint32_t)rand_r(seed) % 1400);
    } else if (choice < 8) {
        const struct message_remark name = {FIXTURE_DMX, index, choice < 7 ? "Named" : ""};

        fixture_report(fixture, device->name, (struct message){MESSAGE_LABEL, .remark = name});
    } else {
        fixture_value(fixture, address_of(device->groups[FIXTURE_DMX], index).text,
                      rand_r(seed) % 256);
    }
}

/* Scattered levels, each with a time of its own, take many bytes to tell. */
static void scatter(struct fixture *fixture, unsigned *seed)
{
    const struct site *site = fixture_site(fixture);
    const struct group *group = site->devices[0]->groups[FIXTURE_DMX];

    for (int i = 0; i < 20; i++) {
        fixture_value(fixture, address_of(group, (uint32_t)rand_r(seed) % group->count).text,
                      rand_r(seed) % 256);
        fixture_advance(fixture, 2);
    }
}

TEST(a_copy_catches_up_wherever_its_client_paused)
{
    struct fixture *fixture = fixture_start(A B);
    struct copy *copy = subscribe(fixture, "\"state\"");
    unsigned seed = 1;
    unsigned times_behind = 0;

    for (int round = 0; round < 20; round++) {
        for (int step = 0; step < 16; step++) {
            fixture_allow(copy->client, (size_t)rand_r(&seed) % 3000);
            scatter(fixture, &seed);
            change_something(fixture, &seed);
        }
        times_behind += catch_up(fixture, copy) > ROOM;
        compare(fixture, copy);
    }
    CHECK(times_behind >= 10);
}

TEST(a_slow_client_gets_the_newest_state_and_not_the_history)
{
    struct fixture *fixture = fixture_start(A);
    struct copy *copy = subscribe(fixture, "\"state\"");

    fixture_allow(copy->client, 0);
    for (int change = 1; change <= 2000; change++) {
        fixture_value(fixture, "a.dmx.700", change % 256);
        fixture_advance(fixture, BURST_MS);
    }

    CHECK(catch_up(fixture, copy) < 2L * ROOM);
    CHECK_NUMBER(catch_up(fixture, copy), 0);
    compare(fixture, copy);
}

TEST(a_client_that_stops_reading_costs_bounded_memory_and_learns_what_it_lost)
{
    enum {
        EVENTS = 12000,
        EVENT_BACKLOG = 512 * 1024,
    };
    const struct message held = {MESSAGE_EVENT, .event = {FIXTURE_RELAY, 0, BOP_EVENT_HELD}};
    struct fixture *fixture = fixture_start(A);
    struct copy *copy = subscribe(fixture, "\"events\"");

    fixture_allow(copy->client, 0);
    for (int i = 0; i < EVENTS; i++) {
        fixture_report(fixture, "a", held);
    }

    CHECK(catch_up(fixture, copy) < EVENT_BACKLOG + ROOM);
    CHECK_NUMBER(copy->events + copy->lost, EVENTS);
    CHECK(copy->lost > 0);
}

/* The client reads about half of what is traced, like a console on a slow line. */
static void trace(struct fixture *fixture, const struct copy *copy, int rounds)
{
    static const uint8_t bytes[512];
    const struct message frame = {MESSAGE_WIRE, .wire = {.meaning = "", .bytes = {bytes, 512}}};

    for (int round = 0; round < rounds; round++) {
        for (int i = 0; i < 200; i++) {
            fixture_report(fixture, "a", frame);
        }
        fixture_advance(fixture, BURST_MS);
        fixture_allow(copy->client, 100000);
    }
}

TEST(a_trace_that_outruns_its_client_does_not_starve_the_state)
{
    struct fixture *fixture = fixture_start(A);
    struct copy *copy = subscribe(fixture, "\"state\",\"wire\"");

    fixture_allow(copy->client, 0);
    trace(fixture, copy, 5);
    fixture_value(fixture, "a.dmx.1", 171);
    trace(fixture, copy, 10);

    CHECK(copy->lost > 0);
    CHECK_NUMBER(copy->site->devices[0]->groups[FIXTURE_DMX]->points[0].value, 171);
}
