/* A client's copy of the site, however slowly it reads. */
#include "bench.h"

#include "api/client.h"
#include "api/state.h"
#include "engine/clients/connection.h"
#include "model/json.h"

#include <stdlib.h>
#include <string.h>

#define A BENCH_DEVICE("a")
#define B BENCH_DEVICE("b")

struct copy {
    struct site *site;
    struct feed_cursor cursor;
};

static void free_site(void *site)
{
    site_free(site);
}

static struct copy new_copy(void)
{
    struct copy copy = {.site = site_new()};

    check_defer(free_site, copy.site);
    return copy;
}

/* Returns how many bytes it was sent. */
static size_t sweep(struct engine *engine, struct copy *copy, size_t limit)
{
    struct buffer out = {0};

    feed_sweep(engine, &copy->cursor, &out, limit);
    for (const char *line = buffer_text(&out); *line != '\0'; line = strchr(line, '\n') + 1) {
        json_t *message = json_loadb(line, strcspn(line, "\n"), 0, NULL);

        state_apply(copy->site, message);
        json_decref(message);
    }

    const size_t length = out.length;

    buffer_free(&out);
    return length;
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

static void catch_up_and_compare(struct engine *engine, struct copy *copy)
{
    const struct site *site = engine->site;

    while (feed_has_news(engine, &copy->cursor)) {
        sweep(engine, copy, SIZE_MAX);
    }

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

static void change_something(struct engine *engine, unsigned *seed)
{
    static const char *const sites[] = {A B, B A "poll = 2\n", A, B "[labels]\nb.dmx.5 = Five\n"};
    const struct site *site = engine->site;
    const struct device *device = site->devices[(size_t)rand_r(seed) % site->device_count];
    const uint32_t index = (uint32_t)rand_r(seed) % device->groups[BENCH_DMX]->count;
    const int choice = rand_r(seed) % 20;

    if (choice == 0) {
        bench_reload(engine, sites[rand_r(seed) % 4]);
    } else if (choice == 1) {
        bench_declare(engine, device->name, BENCH_DMX, 5 + (uint32_t)rand_r(seed) % 1400);
    } else if (choice < 8) {
        const struct message_remark name = {BENCH_DMX, index, choice < 7 ? "Named" : ""};

        bench_report(engine, device->name, (struct message){MESSAGE_LABEL, .remark = name});
    } else {
        bench_value(engine, address_of(device->groups[BENCH_DMX], index).text, rand_r(seed) % 256);
    }
}

TEST(a_copy_catches_up_wherever_its_sweeps_paused)
{
    struct engine *engine = bench_start(A B);
    struct copy copy = new_copy();
    unsigned seed = 1;

    for (int round = 0; round < 60; round++) {
        for (int step = 0; step < 12; step++) {
            change_something(engine, &seed);
            sweep(engine, &copy, 1 + (size_t)rand_r(&seed) % 400);
        }
        catch_up_and_compare(engine, &copy);
    }
}

TEST(a_slow_client_gets_the_newest_state_and_not_the_history)
{
    struct engine *engine = bench_start(A);
    struct copy copy = new_copy();

    catch_up_and_compare(engine, &copy);
    for (int level = 1; level <= 255; level++) {
        bench_value(engine, "a.dmx.700", level);
    }

    CHECK(sweep(engine, &copy, SIZE_MAX) < 600);
    CHECK(!feed_has_news(engine, &copy.cursor));
    catch_up_and_compare(engine, &copy);
}

static bool has_subscriber(struct engine *engine)
{
    bench_turn(engine);
    return topics_are_wanted(engine, TOPIC_EVENTS);
}

/* Reads what has arrived, and counts the events in it and those that it says were lost. */
static size_t count_events(struct engine *engine, struct client *client, size_t *lost)
{
    size_t count = 0;

    bench_turn(engine);
    for (json_t *message = client_next(client); message != NULL; message = client_next(client)) {
        count += protocol_is(message, "event");
        *lost += protocol_is(message, "lost") ? json_get_u32(message, "count") : 0;
        json_decref(message);
    }
    return count;
}

static void close_client(void *client)
{
    client_close(client);
}

TEST(a_client_that_stops_reading_costs_bounded_memory_and_learns_what_it_lost)
{
    enum {
        EVENTS = 12000
    };
    const struct message held = {MESSAGE_EVENT, .event = {BENCH_RELAY, 0, BOP_EVENT_HELD}};
    struct engine *engine = bench_start(A);
    struct client *client = client_connect("socket", NULL);
    size_t heard = 0;
    size_t lost = 0;

    check_defer(close_client, client);
    client_send(client, json_pack("{s:s, s:[s]}", "op", "subscribe", "topics", "events"));
    AWAIT(has_subscriber(engine));

    for (int i = 0; i < EVENTS; i++) {
        bench_report(engine, "a", held);
    }

    const struct connection *connection = list_first(&engine->connections);

    CHECK(connection->socket.out.length < CONNECTION_EVENT_BACKLOG + 1000);
    AWAIT((heard += count_events(engine, client, &lost)) + lost == EVENTS);
    CHECK(lost > 0);
}

/* Reads a little, like a console on a slow line. */
static bool has_read_level(struct engine *engine, struct client *client, const char *hex)
{
    static const uint8_t bytes[512];
    const struct message frame = {MESSAGE_WIRE, .wire = {.meaning = "", .bytes = {bytes, 512}}};
    bool has_read = false;

    for (int i = 0; i < 200; i++) {
        bench_report(engine, "a", frame);
    }
    bench_turn(engine);

    for (int i = 0; i < 100; i++) {
        json_t *message = client_next(client);
        const json_t *run = json_array_get(json_object_get(message, "runs"), 0);

        has_read = has_read || text_starts(text_or_empty(json_get_text(run, "values")), hex);
        json_decref(message);
    }
    return has_read;
}

TEST(a_trace_that_outruns_its_client_does_not_starve_the_state)
{
    struct engine *engine = bench_start(A);
    struct client *client = client_connect("socket", NULL);

    check_defer(close_client, client);
    client_send(client, json_pack("{s:s, s:[ss]}", "op", "subscribe", "topics", "state", "wire"));
    AWAIT(has_read_level(engine, client, "00"));
    for (int i = 0; i < 5; i++) {
        has_read_level(engine, client, "00");
    }

    bench_value(engine, "a.dmx.1", 0xAB);
    AWAIT(has_read_level(engine, client, "AB"));
}
