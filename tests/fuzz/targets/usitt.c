/* Another desk's show. What it becomes must be a sound show, and that must export and import again.
 */
#include "fuzz/support/fuzz.h"

#include "app/sample/sample.h"
#include "engine/show/show.h"
#include "usitt/convert.h"

#include <string.h>

static bool import(struct usitt_conversion *conversion, const void *bytes, size_t length)
{
    struct usitt_file file = {0};
    struct error error = {0};
    const bool is_done =
        usitt_file_parse(&file, "in.asc", bytes, length, &conversion->omissions, &error) &&
        usitt_import(conversion, &file, &error);

    if (!is_done) {
        fuzz_check_refusal(&error);
    }
    usitt_file_free(&file);
    return is_done;
}

static void check_round_trip(const struct usitt_conversion *first)
{
    struct buffer text = {0};
    struct show show = {0};
    struct ini_file sections = {0};
    struct usitt_conversion out = {.site = first->site, .show = &sections, .group = first->group};
    struct usitt_conversion back = {
        .site = first->site, .show = first->show, .group = first->group};
    struct error error;

    buffer_print(&text, "[show]\nformat = %d\n%s[end]\n", SHOW_FORMAT, first->text.data);

    /* The engine checks an effect, and then refuses the import. */
    const bool has_effect = strcasestr(text.data, "\neffect = ") != NULL;

    if (!show_parse(&show, "show.ini", &text, &error) && !has_effect) {
        FAIL("%s, in %s", error.message, text.data);
    }

    /* The sample site has no channels to export. */
    if (first->fixtures > 0 || has_effect ||
        first->cues + first->groups + first->scenes + first->submasters == 0) {
        show_free(&show);
        buffer_free(&text);
        return;
    }

    CHECK(ini_file_parse(&sections, "show.ini", text.data, text.length, NULL));
    CHECK(usitt_export(&out, NULL));
    CHECK(import(&back, out.text.data, out.text.length));
    CHECK(back.cues == first->cues && back.groups == first->groups && back.scenes == first->scenes);

    usitt_conversion_free(&out);
    usitt_conversion_free(&back);
    ini_file_free(&sections);
    show_free(&show);
    buffer_free(&text);
}

void fuzz_target(bop_bytes input)
{
    const struct site *site = sample_site();
    const struct ini_file empty = {0};
    struct usitt_conversion conversion = {
        .site = site,
        .show = &empty,
        .group = device_find_group(site_find_device(site, "net"), "dmx")};

    if (import(&conversion, input.data, input.length)) {
        check_round_trip(&conversion);
    }
    usitt_conversion_free(&conversion);
}
