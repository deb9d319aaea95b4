#include "app/sample/sample.h"
#include "base/memory.h"
#include "engine/show/show.h"

#include <string.h>

/* As the first release writes it. Every later one must go on reading it. */
static const char format_1[] =
    "; A boardop show. Each save writes it anew, and drops any comments.\n"
    "[show]\nformat = 1\n\n"
    "[labels]\nrack.relay.1 = \"Porch ; left\"\n\n"
    "[group wash]\npoints = net.dmx.1/1-4,9\n\n"
    "[scene Late evening]\ngone.relay.1-3 = on\nnet.dmx.1/1-4 = 128\nwalls.led.1/1 = blue 25% "
    "slow\n\n"
    "[cue main/1]\nup = 3\ndown = 3\nnet.dmx.1/1 = 255\n\n"
    "[cue main/2.5]\nlabel = Dawn\nup = 1\ndown = 2\ndelay = 0.5\nfollow = 0\nnet.dmx.1/1 = 0\n\n"
    "[end]\n";

static struct error error;

static void free_show(void *show)
{
    show_free(show);
    free(show);
}

static struct show *parse(const char *text, size_t length)
{
    struct show *show = memory_allocate(1, sizeof *show);
    struct buffer content = {0};

    check_defer(free_show, show);
    buffer_append(&content, text, length);

    const bool read = show_parse(show, "show.ini", &content, &error);

    buffer_free(&content);
    return read ? show : NULL;
}

static const char *rendered(const struct show *show)
{
    struct buffer out = {0};

    show_render(&out, show);
    return sample_keep(&out);
}

static const char *refusal(const char *text)
{
    CHECK(parse(text, strlen(text)) == NULL);
    return error.message;
}

TEST(format_1_is_read_whole_and_written_the_same)
{
    const struct show *show = parse(format_1, strlen(format_1));

    CHECK(show != NULL);
    CHECK_TEXT(map_get(&show->label_texts, "rack.relay.1"), "Porch ; left");
    CHECK_NUMBER(show_find_scene(show, "late EVENING")->values->point_count, 8);
    CHECK_NUMBER(show_find_cue(show_find_list(show, "main"), 2.5)->facts.delay, 0.5);
    CHECK_TEXT(rendered(show), format_1);
}

TEST(a_file_cut_short_anywhere_is_named_as_damaged)
{
    for (size_t length = 0; length < strlen(format_1) - 1; length++) {
        CHECK(parse(format_1, length) == NULL);
        CHECK_CONTAINS(error.message, "show.ini:");
    }
}

TEST(a_newer_or_wrong_file_is_named_with_its_line)
{
    CHECK_CONTAINS(refusal("[show]\nformat = 3\n[timelines]\n"), "show.ini:2: it has format 3");
    CHECK_CONTAINS(refusal("[show]\nformat = 1\n[scnee a]\n[end]\n"), "show.ini:3: a show has no");
    CHECK_CONTAINS(refusal("[show]\nformat = 1\n[cue 1]\nup = soon\n[end]\n"), "show.ini:4: up");
    CHECK_CONTAINS(refusal("[show]\nformat = 1\n[cue 1]\n[cue main/1.0]\n[end]\n"), "twice");
}

TEST(a_group_longer_than_any_line_survives)
{
    struct show *show = parse(format_1, strlen(format_1));
    struct buffer address = {0};

    buffer_append_text(&address, "net.dmx.1/1");
    for (int i = 0; i < 2000; i++) {
        buffer_print(&address, ",%d", i);
    }
    named_list_put(&show->groups, "long", buffer_text(&address));

    const char *text = rendered(show);

    CHECK_TEXT(named_list_find(&parse(text, strlen(text))->groups, "long")->address,
               sample_keep(&address));
}

TEST(storing_afresh_keeps_what_is_absent_or_not_known)
{
    const struct site *site = sample_site();
    struct show *show = parse(format_1, strlen(format_1));
    struct stored_values *values = show->scenes[0].values;
    const struct engine engine = {.site = (struct site *)site};
    size_t captured = 0;
    struct selection points = {0};

    sample_set(site, "net.dmx.1/2", 7);
    sample_point(site, "net.dmx.1/2")->wanted = 7;
    stored_select(values, site, &points);
    show->scenes[0].values = stored_capture(show->pool, values, &engine, &points, &captured);
    stored_release(values);
    CHECK_NUMBER(captured, 1);
    selection_free(&points);

    CHECK_CONTAINS(rendered(show), "gone.relay.1-3 = on\nnet.dmx.1/1 = 128\nnet.dmx.1/2 = 7\n"
                                   "net.dmx.1/3-4 = 128\nwalls.led.1/1 = blue 25% slow\n");
}
