/* Writing commands, and knowing their answers. */
#include "protocol.h"

#define ANSWER(word) (1U << HIGHCROSS_WORD_##word)

static const struct verb {
    const char *spelling;
    const char *meaning;
    uint32_t answers;
    bool repeatable;
} verbs[] = {
    [HIGHCROSS_PING] = {"PING", "ping", ANSWER(PING_REPLY), true},
    [HIGHCROSS_ON] = {"ON", "switch on output", ANSWER(ON), true},
    [HIGHCROSS_OFF] = {"OFF", "switch off output", ANSWER(OFF), true},
    [HIGHCROSS_PULSE] = {"PULSE", "pulse output", ANSWER(ON), false},
    [HIGHCROSS_INVERT] = {"INV", "invert output", ANSWER(ON) | ANSWER(OFF), false},
    [HIGHCROSS_SET_LEVEL] = {"LEVEL", "set dimmer", ANSWER(LEVEL), true},
    [HIGHCROSS_SET_SETPOINT] = {"SP", "set setpoint", ANSWER(SP), true},
    [HIGHCROSS_SET_MODE] = {"MODE", "set mode", ANSWER(MODE), true},

    /* What made it safe to start a motor may no longer hold after a time-out. */
    [HIGHCROSS_MOTOR_ON] = {"ON", "switch on motor relay", ANSWER(ON), false},
    [HIGHCROSS_OPEN] = {"OPEN", "open shutter", ANSWER(OPENING), false},
    [HIGHCROSS_CLOSE] = {"CLOSE", "close shutter", ANSWER(CLOSING), false},
    [HIGHCROSS_STOP] = {"STOP", "stop shutter", ANSWER(STOPPED), true},

    [HIGHCROSS_IR_SEND] = {"PULSE", "send channel", ANSWER(ON), false},
    [HIGHCROSS_IR_HOLD] = {"ON", "hold channel", ANSWER(ON), false},
    [HIGHCROSS_IR_STOP] = {"OFF", "stop sending", 0, false},
    [HIGHCROSS_IR_QUEUE] = {"IRP", "queue channel", 0, false},
    [HIGHCROSS_IR_CLEAR] = {"IRCLR", "clear the queue", 0, false},

    [HIGHCROSS_QUERY] = {"?", "query state", 0, false},
    [HIGHCROSS_QUERY_ALL] = {"?ALL", "query everything", 0, false},
    [HIGHCROSS_QUERY_IN] = {"?IN", "query input", 0, false},
    [HIGHCROSS_QUERY_OUT] = {"?OUT", "query output", 0, false},
    [HIGHCROSS_QUERY_TEMPERATURE] = {"?TI", "query temperature", 0, false},
    [HIGHCROSS_QUERY_SETPOINT] = {"?SP", "query setpoint", 0, false},
    [HIGHCROSS_QUERY_MODE] = {"?MODE", "query mode", 0, false},
    [HIGHCROSS_QUERY_BLOCKING] = {"?BLOCKING", "query blocking", 0, false},
};

static void encode_operands(bop_writer *writer, const struct highcross_command *command)
{
    if (command->verb == HIGHCROSS_IR_QUEUE) {
        bop_write_text(writer, "%u,%u,%u", command->number, command->tenths, command->gap_tenths);
        return;
    }

    if (command->number != 0) {
        bop_write_text(writer, "[%u]", command->number);
    }
    if (command->tenths != 0) {
        bop_write_text(writer, "T%u", command->tenths);
    }
    if (command->value != NULL) {
        bop_write_text(writer, " = %s", command->value);
    }
}

void highcross_encode(bop_writer *writer, const struct highcross_command *command)
{
    if (command->port != 0) {
        bop_write_text(writer, "PORT %u: ", command->port);
    }

    bop_write_text(writer, "%s", verbs[command->verb].spelling);
    encode_operands(writer, command);
    bop_write_text(writer, "\r\n");
}

void highcross_put_in_words(bop_writer *writer, const struct highcross_command *command)
{
    if (command->port != 0) {
        bop_write_text(writer, "IR port %u: ", command->port);
    }

    bop_write_text(writer, "%s", verbs[command->verb].meaning);

    if (command->number != 0) {
        bop_write_text(writer, " %u", command->number);
    }
    if (command->tenths != 0) {
        bop_write_text(writer, " for %u.%u s", command->tenths / 10, command->tenths % 10);
    }
    if (command->value != NULL) {
        bop_write_text(writer, " to %s", command->value);
    }
}

bool highcross_is_query(enum highcross_verb verb)
{
    return verb == HIGHCROSS_PING || verbs[verb].spelling[0] == '?';
}

bool highcross_is_repeatable(enum highcross_verb verb)
{
    return verbs[verb].repeatable;
}

bool highcross_has_answer(enum highcross_verb verb)
{
    return verbs[verb].answers != 0;
}

bool highcross_answers(const struct highcross_message *message,
                       const struct highcross_command *command)
{
    return (verbs[command->verb].answers >> message->word & 1) != 0 &&
           message->port == command->port && message->number == command->number;
}

uint32_t highcross_tenths(double seconds)
{
    return (uint32_t)(seconds * 10 + 0.5);
}
