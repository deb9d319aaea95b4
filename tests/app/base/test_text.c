#include "base/choices.h"
#include "base/map.h"
#include "base/suggest.h"
#include "base/text.h"
#include "support/check.h"

#include <string.h>

static const char *cleaned(const char *text)
{
    static char copy[128];

    text_store(copy, sizeof copy, text);
    text_clean(copy);
    return copy;
}

static const char *suggested(const char *typed)
{
    static struct suggestion suggestion;

    suggestion = (struct suggestion){.typed = typed};
    suggest_consider_choices(&suggestion, "relays|inputs|framing|link|on");
    return suggestion.best;
}

TEST(cleaning_disarms_escape_sequences_in_both_their_forms)
{
    CHECK_TEXT(cleaned("a\033[2Jb\x7F"), "a?[2Jb?");
    CHECK_TEXT(cleaned("a\xC2\x9B"
                       "2J"),
               "a?2J");
    CHECK_TEXT(cleaned("one\r\ntwo\tthree"), "one  two three");
}

TEST(cleaning_keeps_every_alphabet_and_drops_malformed_bytes)
{
    CHECK_TEXT(cleaned("Küche 舞台 °C"), "Küche 舞台 °C");
    CHECK_TEXT(cleaned("\xC0\xAF \xED\xA0\x80 \xE2\x82"), "?? ??? ??");
    CHECK(text_is_clean("Küche"));
    CHECK(!text_is_clean("K\xFC"
                         "che"));
}

TEST(case_is_ignored_beyond_ascii)
{
    CHECK(text_equal_ignoring_case("KÜCHE", "küche"));
    CHECK(text_starts("Сцена левая", "сцена"));
    CHECK(text_contains("Bar Fridge", "r f"));
    CHECK(!text_equal_ignoring_case("rack", "racks"));
}

TEST(a_combining_accent_matches_the_letter_that_has_it)
{
    struct map map = {0};

    CHECK(text_equal_ignoring_case("KU\u0308CHE", "küche"));
    CHECK(text_equal_ignoring_case("Nhà bếp", "nha\u0300 be\u0302\u0301p"));
    CHECK(text_contains("Левый холл", "выи\u0306 "));
    CHECK(text_equal_ignoring_case("ガレージ", "カ\u3099レーシ\u3099"));
    CHECK(text_equal_ignoring_case("\u1107\u1169\u11A8\u1103\u1169", "복도"));
    CHECK(!text_equal_ignoring_case("Ku\u0308che", "Kuche"));
    CHECK(!text_equal_ignoring_case("x\u0301", "x"));

    map_put(&map, "Café", &map);

    const bool is_found = map_get(&map, "cafe\u0301") == &map;

    map_free(&map);
    CHECK(is_found);
}

TEST(width_counts_columns_and_cuts_between_characters)
{
    CHECK_NUMBER(text_width("舞台a"), 5);
    CHECK_NUMBER(text_fit("舞台a", 3), strlen("舞"));
    CHECK_NUMBER(text_fit("e\xCC\x81x", 1), 3);
}

TEST(storing_never_splits_a_character)
{
    char small[4];

    text_store(small, sizeof small, "ab°");
    CHECK_TEXT(small, "ab");
}

TEST(choices_are_found_in_any_case_and_with_underscores)
{
    struct buffer list = {0};

    CHECK_NUMBER(choices_find("off|auto|forced-on", "FORCED_ON"), 2);
    CHECK_NUMBER(choices_find("off|auto", "of"), -1);
    CHECK_NUMBER(choices_find("off|auto", "off|auto"), -1);
    CHECK_NUMBER(choices_count(NULL), 0);

    choices_print(&list, "auto|api|raw");
    CHECK_TEXT(buffer_text(&list), "auto, api or raw");
    buffer_free(&list);
}

TEST(a_suggestion_is_made_only_for_a_near_miss)
{
    CHECK_TEXT(suggested("relais"), "relays");
    CHECK_TEXT(suggested("lnik"), "link");
    CHECK_TEXT(suggested("fram"), "framing");
    CHECK_TEXT(suggested("colour"), "");
}
