/* Each line as an `if` or `while`. Seeds: conditions, one to a line. */
#include "language/condition.h"

#include "app/sample/sample.h"
#include "fuzz/support/fuzz.h"
#include "fuzz/support/script.h"

/* One pass must be able to evaluate it. */
static void check_order(const struct condition *condition)
{
    CHECK(condition->first <= condition->last && condition->last < condition->count);
    CHECK(condition->last - condition->first < CONDITION_MAX_PARTS);
    for (size_t i = condition->first; i <= condition->last; i++) {
        const struct condition_part *part = &condition->parts[i];

        CHECK(part->kind == CONDITION_TERM || (part->left < i && part->right < i));
        CHECK(part->duration_ms >= 0);
    }
}

void fuzz_target(bop_bytes input)
{
    const struct site *site = sample_site();
    bop_reader script = bop_reader_of(input);
    bop_reader reader;

    while (script_line(&script, &reader)) {
        struct condition condition;
        struct error error = {0};

        if (condition_parse(script_text(&reader), &(struct almanac){0}, &condition, &error)) {
            condition_resolve(&condition, site, NULL);
            check_order(&condition);
        } else {
            CHECK(error.message[0] != '\0');
        }
        condition_free(&condition);
    }
}
