/* Each line as what a button works. Seeds: such lines. */
#include "language/binding.h"

#include "app/sample/sample.h"
#include "fuzz/support/fuzz.h"
#include "fuzz/support/script.h"

#include <stdlib.h>

/* What `bind` stores must mean the same when it is read. */
static void check_stored_form(const struct binding *binding, const struct loads *loads)
{
    char *text = binding_format(binding, loads, loads->count - 1);
    struct binding again;
    struct error error;

    if (binding_parse(text, &again, &error)) {
        CHECK(again.kind == binding->kind && again.yes == binding->yes);
    }
    binding_free(&again);
    free(text);
}

void fuzz_target(bop_bytes input)
{
    const struct site *site = sample_site();
    bop_reader script = bop_reader_of(input);
    bop_reader reader;

    while (script_line(&script, &reader)) {
        struct binding binding;
        struct loads loads = {0};
        struct error error = {0};

        if (binding_parse(script_text(&reader), &binding, &error) &&
            binding_resolve(&binding, site, 2, &loads, &error)) {
            CHECK(loads.count == 1 || loads.count == 2);
            check_stored_form(&binding, &loads);
        } else {
            CHECK(error.message[0] != '\0');
        }
        binding_free_loads(&loads);
        binding_free(&binding);
    }
}
