/* A datagram. Whatever its address holds, the line has one of a few verbs, and no option. */
#include "fuzz/support/fuzz.h"

#include "app/sample/sample.h"
#include "base/memory.h"
#include "language/command.h"
#include "language/pattern.h"
#include "osc/packet.h"
#include "osc/routes.h"

static void check_line(const struct site *site, const char *pattern)
{
    char *line = pattern_fill(pattern, 1);
    struct command command;

    if (command_parse(site, line, NULL, &command, NULL)) {
        CHECK(command.options == 0);
        CHECK(choices_find("go|back|pause|goto|scene|sub|master|blackout|chan|set",
                           verb_word(verb_by_id(command.verb), 0).text) >= 0);
    }
    command_free(&command);
    free(line);
}

void fuzz_target(bop_bytes input)
{
    struct osc_packet packet = {0};
    struct error error = {0};

    if (!osc_packet_read(&packet, input.data, input.length, 0, &error)) {
        fuzz_check_refusal(&error);
    }

    const struct site *site = packet.count > 0 ? sample_site() : NULL;

    for (size_t i = 0; i < packet.count; i++) {
        char *pattern = osc_routes_find(site, NULL, packet.messages[i].address, &error);

        if (pattern != NULL) {
            check_line(site, pattern);
        } else {
            fuzz_check_refusal(&error);
        }
        free(pattern);
    }
    free(packet.messages);
}
