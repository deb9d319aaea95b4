#include "api/state.h"
#include "app/sample/sample.h"
#include "base/memory.h"
#include "base/text.h"

#include <string.h>

static const char *full_copy(const struct site *site)
{
    struct buffer out = {0};

    for (size_t i = 0; i < site->plugin_count; i++) {
        state_write_plugin(&out, site->plugins[i]);
    }
    state_write_devices(&out, site);

    for (size_t d = 0; d < site->device_count; d++) {
        const struct device *device = site->devices[d];

        state_write_health(&out, device);
        state_write_groups(&out, device);
        for (size_t g = 0; g < device->group_count; g++) {
            const struct span all = {device->groups[g], 0, device->groups[g]->count};

            state_write_values(&out, site, all);
            state_write_details(&out, all);
        }
    }

    state_write_site(&out, site);
    state_write_desk(&out, &site->desk);
    return sample_keep(&out);
}

static struct state_change apply_lines(struct site *copy, const char *lines)
{
    struct state_change change = {0};

    for (const char *line = lines; *line != '\0'; line = strchr(line, '\n') + 1) {
        json_t *message = json_loadb(line, strcspn(line, "\n"), 0, NULL);

        CHECK(message != NULL);
        change = state_apply(copy, message);
        json_decref(message);
    }
    return change;
}

static void free_site(void *site)
{
    site_free(site);
}

static struct site *copy_of(const struct site *site)
{
    struct site *copy = site_new();

    check_defer(free_site, copy);
    apply_lines(copy, full_copy(site));
    return copy;
}

TEST(a_copy_knows_all_that_the_original_does)
{
    struct site *site = sample_site();
    struct point *level = sample_point(site, "net.dmx.2/7");

    *level = (struct point){.value = 64,
                            .target = 100,
                            .behind = 200,
                            .known = POINT_ASSUMED,
                            .flags = POINT_COMMANDED | POINT_SHAPED,
                            .since_ms = 5000,
                            .author = site_author_number(site, "rule night")};
    sample_set(site, "rack.temp.1", -3.25);
    site->desk.blackout = true;
    *ARRAY_APPEND(site->alarms, site->alarm_count) =
        (struct alarm){text_copy("late"), text_copy("offline"), 7, true, false};

    const struct site *copy = copy_of(site);
    const struct point *seen = sample_point(copy, "net.dmx.2/7");

    CHECK(seen->value == 64 && seen->target == 100 && seen->behind == 200);
    CHECK(point_state(seen) == POINT_PENDING && seen->known == POINT_ASSUMED);
    CHECK_TEXT(site_author(copy, seen->author), "rule night");
    CHECK_NUMBER(sample_point(copy, "rack.temp.1")->value, -3.25);
    CHECK(sample_point(copy, "Porch") == sample_point(copy, "rack.relay.1"));
    CHECK_TEXT(full_copy(copy), full_copy(site));
}

TEST(levels_travel_as_hex_in_runs_of_one_state)
{
    const struct site *site = sample_site();
    struct buffer out = {0};

    sample_set(site, "net.dmx.1/1-2", 254);
    state_write_values(&out, site, (struct span){site->devices[1]->groups[0], 0, 3});
    CHECK_TEXT(sample_keep(&out),
               "{\"type\":\"values\",\"device\":\"net\",\"group\":\"dmx\",\"runs\":["
               "{\"first\":0,\"count\":2,\"state\":\"confirmed\",\"values\":\"FEFE\",\"since\":0},"
               "{\"first\":2,\"count\":1,\"state\":\"unknown\",\"since\":0}]}\n");
}

TEST(a_new_list_of_devices_keeps_the_points_of_those_that_stay)
{
    struct site *copy = copy_of(sample_site());

    apply_lines(copy, "{\"type\":\"devices\",\"devices\":[{\"device\":\"new\",\"plugin\":\"box\"},"
                      "{\"device\":\"rack\",\"plugin\":\"box\"}]}\n");
    CHECK_NUMBER(copy->device_count, 2);
    CHECK(site_find_device(copy, "net") == NULL);
    CHECK_NUMBER(sample_point(copy, "Porch")->known, POINT_CONFIRMED);
}

TEST(a_message_that_does_not_fit_changes_nothing)
{
    struct site *copy = copy_of(sample_site());
    const char *before = full_copy(copy);

    CHECK(apply_lines(copy,
                      "{\"type\":\"values\",\"device\":\"rack\",\"group\":\"relay\",\"runs\":["
                      "{\"first\":15,\"count\":2,\"state\":\"stale\"}]}\n")
              .part == STATE_NOTHING);
    CHECK(apply_lines(copy, "{\"type\":\"details\",\"device\":\"gone\"}\n").part == STATE_NOTHING);
    CHECK(apply_lines(copy, "{\"type\":\"from-the-future\"}\n").part == STATE_NOTHING);
    CHECK_TEXT(full_copy(copy), before);
}

TEST(an_interrupted_cue_is_marked_in_the_copy)
{
    struct site *copy = copy_of(sample_site());

    apply_lines(copy, "{\"type\":\"desk\",\"cue_lists\":[{\"name\":\"main\",\"cues\":[{\"cue\":1}],"
                      "\"position\":0,\"started\":5,\"duration_ms\":9,\"interrupted\":true}]}\n");
    CHECK(copy->desk.cue_lists[0].interrupted);
    CHECK_CONTAINS(full_copy(copy), "\"duration_ms\":9,\"interrupted\":true}");

    copy->desk.cue_lists[0].interrupted = false;
    CHECK_CONTAINS(full_copy(copy), "\"duration_ms\":9}");
}

TEST(ages_and_countdowns_outlast_a_clock_that_is_set_back)
{
    struct site *copy = copy_of(sample_site());
    struct point *porch = sample_point(copy, "Porch");

    apply_lines(copy, "{\"type\":\"desk\",\"cue_lists\":[{\"name\":\"main\",\"cues\":[{\"cue\":1}],"
                      "\"position\":0,\"started\":7199000,\"duration_ms\":4000}]}\n");
    porch->since_ms = 7140000;
    point_details(porch)->timer_ends_ms = 7202000;

    /* From 7,200 s back to 5,400 s. */
    state_shift_times(copy, -1800000);
    CHECK_NUMBER(5400000 - porch->since_ms, 60000);
    CHECK_NUMBER(point_details(porch)->timer_ends_ms - 5400000, 2000);
    CHECK_NUMBER(desk_cue_progress(&copy->desk.cue_lists[0], 5400000), 0.25);
    CHECK_NUMBER(point_read_details(sample_point(copy, "rack.relay.2"))->timer_ends_ms, 0);
}
