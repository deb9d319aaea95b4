/* The readers of profiles, on files that were written for these tests. */
#include "harness/sandbox.h"
#include "support/check.h"

#include "profile/import.h"

#include <string.h>
#include <sys/stat.h>

/* The profile's section, or the refusal. */
static const char *text_of(struct profile *profile, const struct error *error)
{
    struct buffer text = {0};

    if (profile == NULL) {
        return sandbox_text("%s", error->message);
    }
    profile_write(&text, profile);
    profile_release(profile);
    return sandbox_keep(buffer_release(&text));
}

static const char *from_file(const char *path)
{
    struct error error;

    return text_of(import_file(path, &error), &error);
}

static const char *from_text(const char *text)
{
    struct error error;

    return text_of(import_bytes("f", text, strlen(text), &error), &error);
}

TEST(a_head_keeps_its_fine_slots_defaults_and_wheels_and_opens_its_shutter)
{
    const char *text = from_file(PROFILES "head.json");

    CHECK_CONTAINS(text, "mode = 8 Fine\nintensity = slots=3 name=Dimmer\n"
                         "pan = slots=1,7 home=32768 units=0,540 name=Pan\n"
                         "tilt = slots=2,8 home=16384 units=0,270 name=Tilt\n"
                         "shutter = slots=4 home=7710 name=Shutter\n");
    CHECK_CONTAINS(text, "choice = 4112 2 000000 Dots\n");
    CHECK_CONTAINS(text, "mode = 3 Short\nintensity = virtual\npan = slots=1 home");
    CHECK_CONTAINS(text, "shutter = slots=3 home=7710 dimmed");
}

TEST(a_matrix_is_expanded_in_each_order)
{
    const char *text = from_file(PROFILES "matrix.json");

    CHECK_CONTAINS(text, "mode = 6 ABC\nintensity = virtual\n"
                         "red = slots=1 home=65535 dimmed name=Red 2\n"
                         "red = slots=2 home=65535 dimmed name=Red 9\n"
                         "red = slots=3 home=65535 dimmed name=Red 10\ngreen = slots=4 ");
    CHECK_CONTAINS(text, "name=Red 10\nred = slots=3 home=65535 dimmed name=Red 2\n"
                         "red = slots=5 home=65535 dimmed name=Red 9\nmode = 1 Groups");
}

TEST(a_switched_slot_follows_the_default_and_a_dimmer_keeps_clear_of_a_reset)
{
    const char *text = from_file(PROFILES "matrix.json");

    CHECK_CONTAINS(text, "mode = 4 Switched\nintensity = slots=3,4,1 range=0,2570,51400 ");
    CHECK_CONTAINS(text, "the other functions of ");
}

TEST(qlc_is_read_by_presets_and_by_groups)
{
    CHECK_CONTAINS(from_file(PROFILES "wash.qxf"),
                   "title = Test Wash & Go\nmode = 6 Usual\n"
                   "intensity = slots=5 range=0,2570,35209 name=Shutter\n"
                   "pan = slots=1,6 home=32768 units=0,630 name=Pan\n"
                   "red = slots=2 range=65535,65535,0 home=65535 name=C\n"
                   "green = slots=3 range=65535,65535,0 home=65535 name=M\n"
                   "blue = slots=4 range=65535,65535,0 home=65535 name=Y\n");
}

TEST(an_unknown_type_is_listed_and_a_number_may_be_text)
{
    const char *text =
        from_text("{\"availableChannels\": {\"A\": {\"defaultValue\": \"2\", \"capability\": "
                  "{\"type\": \"Warp\"}}}, \"modes\": [{\"channels\": [\"A\"]}]}");

    CHECK_CONTAINS(text, "the meaning of the unknown type ");
    CHECK_CONTAINS(text, "other = slots=1 home=514 ");
}

TEST(a_default_that_is_no_number_is_listed)
{
    CHECK_CONTAINS(from_text("{\"availableChannels\": {\"A\": {\"defaultValue\": \"n/a\", "
                             "\"capability\": {\"type\": \"Pan\"}}}, "
                             "\"modes\": [{\"channels\": [\"A\"]}]}"),
                   "the default of ");
}

TEST(a_redirect_is_followed_or_names_the_file_that_is_wanted)
{
    sandbox_enter();
    mkdir(sandbox_path("maker"), 0700);

    const char *old = sandbox_write("maker/old.json", "{\"redirectTo\": \"maker/new\"}");

    CHECK_CONTAINS(from_file(old), "only points at maker/new.json");
    sandbox_write("maker/new.json", "{\"modes\": [{\"name\": \"m\", \"channels\": [null]}]}");
    CHECK_CONTAINS(from_file(old), "[profile old]\nmode = 1 m");
}

TEST(a_refusal_names_the_file_the_place_and_the_cause)
{
    const char *cases[][2] = {
        {"hello", "f:1: it is neither"},
        {"{\n\"name\": }", "f:2:9: "},
        {"{}", "f: it has no mode"},
        {"{\"modes\": [{\"name\": \"m\", \"channels\": [null, \"X\"]}]}",
         "f: mode \"m\": slot 2 is \"X\", which is no channel"},
        {"{\"matrix\": {\"pixelCount\": [9999, 9999, 9999]}}", "more than 4096 pixels"},
        {"<a>\n</b>", "f:2: mismatched tag"},
        {"<a/>", "no FixtureDefinition"},
        {"<!DOCTYPE a [<!ENTITY e \"x\">]><a>&e;</a>", "f:1: it declares an entity"},
        {"<a><a><a><a><a><a><a><a><a><a><a><a><a><a><a><a><a/>", "nests them too deeply"},
        {"\n<?xml version=\"1.0\"?><FixtureDefinition><Mode>\n<Channel Number=\"0\">X</Channel>"
         "</Mode></FixtureDefinition>",
         "f:3: \"X\" is no channel"},
    };

    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        CHECK_CONTAINS(from_text(cases[i][0]), cases[i][1]);
    }
}
