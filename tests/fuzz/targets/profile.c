/* Both readers of profiles. Whatever is imported must be saved in a form that reads the same. */
#include "fuzz/support/fuzz.h"

#include "profile/import.h"

void fuzz_target(bop_bytes input)
{
    struct error error = {0};
    struct profile *profile = import_bytes("fixture", input.data, input.length, &error);
    struct profiles again = {0};
    struct buffer first = {0};
    struct buffer second = {0};

    if (profile == NULL) {
        fuzz_check_refusal(&error);
        return;
    }

    profile_write(&first, profile);
    if (!profiles_parse(&again, "show.ini", buffer_text(&first), &error)) {
        FAIL("%s, in %s", error.message, first.data);
    }
    profile_write(&second, again.items[0]);
    CHECK_TEXT(buffer_text(&second), buffer_text(&first));

    buffer_free(&second);
    buffer_free(&first);
    profiles_free(&again);
    profile_release(profile);
}
