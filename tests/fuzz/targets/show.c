/* The show. Whatever is read must be saved in a form that reads, and is saved, the same. */
#include "fuzz/support/fuzz.h"

#include "engine/show/show.h"

static bool rewrite(const struct buffer *content, struct buffer *saved, struct error *error)
{
    struct show show = {0};
    const bool is_sound = show_parse(&show, "show.ini", content, error);

    if (is_sound) {
        show_render(saved, &show);
    }
    show_free(&show);
    return is_sound;
}

void fuzz_target(bop_bytes input)
{
    struct buffer content = {0};
    struct buffer first = {0};
    struct buffer second = {0};
    struct error error = {0};

    buffer_append(&content, input.data, input.length);
    if (!rewrite(&content, &first, &error)) {
        fuzz_check_refusal(&error);
    } else if (!rewrite(&first, &second, &error)) {
        FAIL("%s, in %s", error.message, first.data);
    }
    CHECK_TEXT(buffer_text(&second), buffer_text(&first));

    buffer_free(&second);
    buffer_free(&first);
    buffer_free(&content);
}
