/* A capture file: read, written back, reported on, and replayed through the template plugin. */
#include "fuzz/support/fuzz.h"

#include "author/replay/replay.h"
#include "base/memory.h"
#include "capture/findings.h"

#include <string.h>

static void check_writing(const struct capture *capture)
{
    struct buffer text = {0};
    struct captures again = {0};

    capture_write(&text, capture);
    CHECK(captures_parse("written", text.data, text.length, &again, NULL) && again.count == 1);
    CHECK(again.items[0].event_count == capture->event_count);
    for (size_t i = 0; i < capture->event_count; i++) {
        const struct buffer *bytes = &capture->events[i].bytes;
        const struct buffer *copy = &again.items[0].events[i].bytes;

        CHECK(copy->length == bytes->length &&
              memcmp(buffer_text(copy), buffer_text(bytes), bytes->length) == 0);
    }

    captures_free(&again);
    buffer_free(&text);
}

static void use(const struct capture *capture)
{
    struct plugin *plugin = plugin_adopt(&bop_entry, NULL);
    struct replay *replay = memory_allocate(1, sizeof *replay);
    struct last_call last_call = {0};
    struct findings findings = {0};
    struct error error = {0};

    findings_make(&findings, capture);
    findings_free(&findings);

    if (!replay_run(replay, plugin, capture, &last_call, &error)) {
        fuzz_check_refusal(&error);
    }
    replay_free(replay);
    free(replay);
    plugin_free(plugin);
}

void fuzz_target(bop_bytes input)
{
    struct captures captures = {0};
    struct error error = {0};

    if (captures_parse("input", input.data, input.length, &captures, &error)) {
        check_writing(&captures.items[0]);
        use(&captures.items[0]);
    } else {
        fuzz_check_refusal(&error);
    }
    captures_free(&captures);
}
