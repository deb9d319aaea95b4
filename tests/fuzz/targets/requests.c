/* A client's lines to the engine. After an empty line, the devices confirm what they were sent. */
#include "fuzz/support/box.h"
#include "fuzz/support/fuzz.h"
#include "fuzz/support/script.h"

enum {
    MAX_LINES = 64
};

void fuzz_target(bop_bytes input)
{
    struct fixture *fixture = box_start();
    struct fixture_client *client = fixture_connect(fixture, "alice");
    bop_reader script = bop_reader_of(input);
    bop_reader line;

    for (int count = 0; count < MAX_LINES && script_line(&script, &line); count++) {
        if (line.rest.length == 0) {
            fixture_finish_all(fixture, MESSAGE_CONFIRMED);
        }
        fixture_say(client, line.rest.data, line.rest.length);
    }
}
