/* NetString lines: the commands that we send and the messages that modules send. */
#ifndef HIGHCROSS_PROTOCOL_H
#define HIGHCROSS_PROTOCOL_H

#include <boardop/bytes.h>

#define HIGHCROSS_MAX_TEXT 48 /* of a message's value, with its NUL */
#define HIGHCROSS_MAX_LINE 64 /* of a command, or of its meaning */

/* --- Messages --- */

enum highcross_word {
    HIGHCROSS_WORD_DEVICE,
    HIGHCROSS_WORD_PING_REPLY,
    HIGHCROSS_WORD_ERROR,
    HIGHCROSS_WORD_PUSH,
    HIGHCROSS_WORD_RELEASE,
    HIGHCROSS_WORD_PUSHED,
    HIGHCROSS_WORD_RELEASED,
    HIGHCROSS_WORD_ON,
    HIGHCROSS_WORD_OFF,
    HIGHCROSS_WORD_LEVEL,
    HIGHCROSS_WORD_OPENING,
    HIGHCROSS_WORD_CLOSING,
    HIGHCROSS_WORD_STOPPED,
    HIGHCROSS_WORD_TI,
    HIGHCROSS_WORD_I,
    HIGHCROSS_WORD_SP,
    HIGHCROSS_WORD_MODE,
    HIGHCROSS_WORD_BLOCKING,
    HIGHCROSS_WORD_VI,
    HIGHCROSS_WORD_CI,
    HIGHCROSS_WORD_RI,
    HIGHCROSS_WORD_COUNT,
};

/* Every message has the form  PORTport: WORD[number] = text  with all but the word optional. */
struct highcross_message {
    enum highcross_word word;
    uint32_t port;                 /* 0 for none */
    uint32_t number;               /* 0 for none */
    char text[HIGHCROSS_MAX_TEXT]; /* printable ASCII; of an error, its name */
};

/* Reads one line without its end. False when it is no message. */
bool highcross_read_message(bop_bytes line, struct highcross_message *message);

/* Reads a number with an optional sign and a decimal point or comma, and nothing else. */
bool highcross_read_decimal(const char *text, double *value);

/* --- Commands --- */

enum highcross_verb {
    HIGHCROSS_PING,
    HIGHCROSS_ON,
    HIGHCROSS_OFF,
    HIGHCROSS_PULSE,
    HIGHCROSS_INVERT,
    HIGHCROSS_SET_LEVEL,
    HIGHCROSS_SET_SETPOINT,
    HIGHCROSS_SET_MODE,
    HIGHCROSS_MOTOR_ON,
    HIGHCROSS_OPEN,
    HIGHCROSS_CLOSE,
    HIGHCROSS_STOP,
    HIGHCROSS_IR_SEND,
    HIGHCROSS_IR_HOLD,
    HIGHCROSS_IR_STOP,
    HIGHCROSS_IR_QUEUE,
    HIGHCROSS_IR_CLEAR,
    HIGHCROSS_QUERY,
    HIGHCROSS_QUERY_ALL,
    HIGHCROSS_QUERY_IN,
    HIGHCROSS_QUERY_OUT,
    HIGHCROSS_QUERY_TEMPERATURE,
    HIGHCROSS_QUERY_SETPOINT,
    HIGHCROSS_QUERY_MODE,
    HIGHCROSS_QUERY_BLOCKING,
};

/* Whatever is 0 or NULL is left out of the line. */
struct highcross_command {
    enum highcross_verb verb;
    uint32_t port;
    uint32_t number;
    uint32_t tenths;     /* of a second */
    uint32_t gap_tenths; /* the pause after a queued IR code */
    const char *value;
};

/* Writes the line with its CRLF. */
void highcross_encode(bop_writer *writer, const struct highcross_command *command);

void highcross_put_in_words(bop_writer *writer, const struct highcross_command *command);

/* Whether it changes nothing in the module. */
bool highcross_is_query(enum highcross_verb verb);

/* Whether sending it twice does no harm. */
bool highcross_is_repeatable(enum highcross_verb verb);

/* Whether one certain message answers it. Others bring several, or none. */
bool highcross_has_answer(enum highcross_verb verb);

/* Whether this is that message. Nothing tells it from a report of the same change. */
bool highcross_answers(const struct highcross_message *message,
                       const struct highcross_command *command);

/* The nearest number of tenths, which is the protocol's only unit of time. */
uint32_t highcross_tenths(double seconds);

#endif
