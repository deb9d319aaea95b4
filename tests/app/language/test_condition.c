#include "app/sample/sample.h"
#include "base/text.h"
#include "language/condition.h"

/* The parts in the order in which they are evaluated, or else the error. */
static const char *read_on(const struct site *site, const char *text)
{
    static const char *const names[] = {"", "not", "for", "within", "and", "or"};
    struct condition condition;
    struct buffer out = {0};
    struct error error;

    if (condition_parse(text, &(struct almanac){0}, &condition, &error) &&
        condition_resolve(&condition, site, &error)) {
        for (size_t i = condition.first; i <= condition.last; i++) {
            const struct condition_part *part = &condition.parts[i];

            buffer_separate(&out, "; ");
            buffer_append_text(&out, part->kind == CONDITION_TERM ? part->text : names[part->kind]);
        }
    } else {
        buffer_append_text(&out, error.message);
    }

    condition_free(&condition);
    return sample_keep(&out);
}

static const char *read_text(const char *text)
{
    return read_on(sample_site(), text);
}

TEST(time_binds_most_tightly_then_not_then_and_then_or)
{
    CHECK_TEXT(read_text("Porch on or not Porch off for 5 AND rack online"),
               "Porch on; Porch off; for; not; rack online; and; or");
    CHECK_TEXT(read_text("((Porch on or Bar fridge is off)within 9s) and not(weekends)"),
               "Porch on; Bar fridge is off; or; within; weekends; not; and");
    CHECK_TEXT(read_text("rack.mode.1 is not auto or rack.temp.1 above 5 hysteresis 1 for 2"),
               "rack.mode.1 is not auto; rack.temp.1 above 5 hysteresis 1; for; or");
    CHECK_TEXT(read_text("( 22:00-06:00 fri,sat ) or mon-fri and Porch on"),
               "22:00-06:00 fri,sat; mon-fri; Porch on; and; or");
}

TEST(a_label_that_holds_the_words_of_the_language_is_still_a_label)
{
    const char *const labels[] = {"Hall and stairs",   "Not in use",   "Pump (east)",
                                  "(old) lamp",        "For sale",     "Sat and Sun",
                                  "Light for an hour", "Bob's or mine"};
    const struct site *site = sample_site();

    for (size_t i = 0; i < sizeof labels / sizeof labels[0]; i++) {
        char term[64];
        char text[128];
        char expected[128];

        text_replace(&point_details(sample_point(site, "rack.relay.9"))->label, labels[i]);
        snprintf(term, sizeof term, "%s on", labels[i]);
        CHECK_TEXT(read_on(site, term), term);

        snprintf(text, sizeof text, "(Porch off and \"%s\" on)", labels[i]);
        snprintf(expected, sizeof expected, "Porch off; \"%s\" on; and", labels[i]);
        CHECK_TEXT(read_on(site, text), expected);
    }

    text_replace(&point_details(sample_point(site, "rack.relay.9"))->label, "Hall and stairs (2)");
    CHECK_TEXT(read_on(site, "(Porch on or Hall and stairs (2) on)"),
               "Porch on; Hall and stairs (2) on; or");
}

TEST(a_wrong_condition_says_what_to_write)
{
    CHECK_CONTAINS(read_text("Porch on and"), "a term is missing at the end");
    CHECK_CONTAINS(read_text("Porch on and or Porch off"), "missing before \"or Porch off\"");
    CHECK_CONTAINS(read_text("(Porch on"), "add a \")\"");
    CHECK_CONTAINS(read_text("Porch on)"), "closes no bracket");
    CHECK_CONTAINS(read_text("(Porch on) Porch off"), "join terms with `and` or `or`");
    CHECK_CONTAINS(read_text("Porch on for"), "take one duration");
    CHECK_CONTAINS(read_text("Porch on for 10 min"), "take one duration");
    CHECK_CONTAINS(read_text("Porch on within 9000h"), "at most 366 days");
    CHECK_CONTAINS(read_text("Porch on or walls.button.1/1 pressed"), "a state, not an event");
    CHECK_CONTAINS(read_text("Porch on or Porsh on"), "did you mean \"Porch\"");
    CHECK_CONTAINS(read_text("late.mode.1 is auto or Porsh on"), "did you mean \"Porch\"");
    CHECK_CONTAINS(read_text("Porsh on"), "did you mean \"Porch\"");
}

TEST(depth_and_size_have_limits)
{
    struct buffer text = {0};

    CHECK_TEXT(read_text("((((((((Porch on))))))))"), "Porch on");
    CHECK_CONTAINS(read_text("not((((((((Porch on))))))))"), "at most 8 deep");

    for (int i = 0; i < 32; i++) {
        buffer_append_text(&text, "Porch on or ");
    }
    buffer_append_text(&text, "Porch on");
    CHECK_CONTAINS(read_text(buffer_text(&text)), "at most 64 terms and joining words");

    for (int i = 0; i < 2000; i++) {
        buffer_append_text(&text, ")");
    }
    CHECK_CONTAINS(read_text(sample_keep(&text)), "at most 2000 characters");
}
