#include "driver/core/telnet.h"

enum {
    SUBNEGOTIATION_END = 240,
    SUBNEGOTIATION_BEGIN = 250,
    WILL = 251, /* this and the next three are followed by an option */
    WONT = 252,
    DO = 253,
    DONT = 254,
    INTERPRET_AS_COMMAND = 255,

    /* Junk that happens to look like its beginning must not swallow the stream. */
    MAX_SUBNEGOTIATION = 64,
};

enum place {
    IN_DATA,
    AT_COMMAND,
    AT_OPTION,
    IN_SUBNEGOTIATION,
};

static bool passes_as_command(struct telnet *telnet, uint8_t byte)
{
    const bool is_data = byte < SUBNEGOTIATION_END || byte == INTERPRET_AS_COMMAND;

    telnet->place = IN_DATA;
    if (byte == SUBNEGOTIATION_BEGIN) {
        *telnet = (struct telnet){.place = IN_SUBNEGOTIATION};
    } else if (!is_data && byte >= WILL) {
        telnet->command = byte;
        telnet->place = AT_OPTION;
    }
    return is_data;
}

/* A refusal is never answered, by either side, so this cannot go round in a loop. */
static void decline(uint8_t command, uint8_t option, struct buffer *answer)
{
    const uint8_t refusal[] = {INTERPRET_AS_COMMAND, command == WILL ? DONT : WONT, option};

    if (command == WILL || command == DO) {
        buffer_append(answer, refusal, sizeof refusal);
    }
}

bool telnet_passes(struct telnet *telnet, uint8_t byte, struct buffer *answer)
{
    switch (telnet->place) {
    case IN_DATA:
        telnet->place = byte == INTERPRET_AS_COMMAND ? AT_COMMAND : IN_DATA;
        return telnet->place == IN_DATA;
    case AT_COMMAND:
        return passes_as_command(telnet, byte);
    case IN_SUBNEGOTIATION:
        if (byte == SUBNEGOTIATION_END || ++telnet->subnegotiation_length == MAX_SUBNEGOTIATION) {
            telnet->place = IN_DATA;
        }
        return false;
    default:
        decline(telnet->command, byte, answer);
        telnet->place = IN_DATA;
        return false;
    }
}
