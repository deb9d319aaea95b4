/* The bytes of the ProXR command set: opcodes, the two framings, and finding replies in a stream.
 *
 * A raw reply has neither a tag nor a length, so it can only be known by what the request expects.
 */
#ifndef PROXR_PROTOCOL_H
#define PROXR_PROTOCOL_H

#include <boardop/bytes.h>

enum {
    PROXR_BANK_SIZE = 8,
    PROXR_WHOLE_BANK = 0xFF, /* as a mask or a pattern */
    PROXR_EVERY_BANK = 0,    /* as a bank's number; the others count from 1 */
    PROXR_MAX_BANKS = 255,
    PROXR_MAX_RELAYS = PROXR_MAX_BANKS * PROXR_BANK_SIZE,
    PROXR_BLOCK_BANKS = 32, /* the most banks in one reply */
    PROXR_MAX_INPUTS = 256 * PROXR_BANK_SIZE,
    PROXR_ANALOG_CHANNELS = 8,
    PROXR_ANALOG_8_FULL = 255,
    PROXR_ANALOG_10_FULL = 1023,
    PROXR_FLASHERS = 16,
    PROXR_TIMERS = 16,
    PROXR_TIMED_RELAYS = 256,
    PROXR_MAX_SECONDS = 255 * 3600 + 255 * 60 + 255,
    PROXR_MAX_COMMAND = 6,   /* bytes after the leading 254 */
    PROXR_MAX_REQUEST = 12,  /* a whole command on the wire, with room to spare */
    PROXR_STATUS_LENGTH = 2, /* of the bank and its relays, with which a Fusion acknowledges */
    PROXR_EVENT_LENGTH = 6,  /* of the payload of an input event */
};

/* Where a name ends in _FIRST, the position of a relay in its bank is added. */
enum proxr_opcode {
    PROXR_SELECTED_OFF_FIRST = 0,
    PROXR_SELECTED_ON_FIRST = 8,
    PROXR_SELECTED_READ_FIRST = 16,
    PROXR_SELECTED_READ_BANK = 24,
    PROXR_AUTO_REFRESH_ON = 25,
    PROXR_AUTO_REFRESH_OFF = 26,
    PROXR_SELECTED_ALL_OFF = 29,
    PROXR_SELECTED_ALL_ON = 30,
    PROXR_SELECTED_INVERT = 31,
    PROXR_SELECTED_REVERSE = 32,
    PROXR_TEST = 33,
    PROXR_READ_SELECTION = 34,
    PROXR_READ_AUTO_REFRESH = 36,
    PROXR_REFRESH = 37,
    PROXR_SELECTED_PATTERN = 40,
    PROXR_READ_RELAY = 44,
    PROXR_FLASHER = 45,
    PROXR_EXCLUSIVE = 46,
    PROXR_SELECT_BANK = 49,
    PROXR_TIMER = 50,
    PROXR_OFF_FIRST = 100,
    PROXR_ON_FIRST = 108,
    PROXR_READ_BANK = 124,
    PROXR_ALL_OFF = 129,
    PROXR_ALL_ON = 130,
    PROXR_INVERT = 131,
    PROXR_REVERSE = 132,
    PROXR_PATTERN = 140,
    PROXR_STORE_POWER_UP = 142,
    PROXR_READ_POWER_UP = 143,
    PROXR_READ_ANALOG_8 = 166,
    PROXR_READ_ANALOG_10 = 167,
    PROXR_READ_INPUTS = 175,
    PROXR_SELECT_BOARD = 252,
};

/* The byte after PROXR_TIMER. To the first four, a timer's number from 0 is added. */
enum proxr_timer_opcode {
    PROXR_START_DURATION = 50,
    PROXR_START_PULSE = 70,
    PROXR_PREPARE_DURATION = 90,
    PROXR_PREPARE_PULSE = 110,
    PROXR_READ_TIMER = 130,
    PROXR_RUN_TIMERS = 131,
    PROXR_CALIBRATE = 132,
    PROXR_READ_CALIBRATION = 133,
    PROXR_MARKERS_ON = 134,
    PROXR_MARKERS_OFF = 135,
};

/* A board acknowledges with the mode that it is in. */
enum proxr_mode {
    PROXR_MODE_RUN = 85,
    PROXR_MODE_CONFIGURATION = 86,
    PROXR_MODE_LOCKDOWN = 87,
};

bool proxr_is_mode(uint8_t byte);

enum proxr_marker {
    PROXR_MARKER_START = 90,
    PROXR_MARKER_END = 91,
};

/* A command without its leading 254. */
typedef struct proxr_command {
    uint8_t bytes[PROXR_MAX_COMMAND];
    uint8_t length;
} proxr_command;

/* Initialises a command from its bytes, each a uint32_t of which the low eight bits count. */
#define PROXR_COMMAND(...)                                                                         \
    proxr_command_of((const uint32_t[]){__VA_ARGS__}, BOP_COUNT(((const uint32_t[]){__VA_ARGS__})))

proxr_command proxr_command_of(const uint32_t *bytes, uint32_t length);

/* A command that starts or prepares a timer. `relay` and `timer` count from 0. */
proxr_command proxr_timer_command(enum proxr_timer_opcode opcode, uint32_t timer, uint32_t seconds,
                                  uint32_t relay);

/* Whether a raw board would take one more byte as a count of further relays. */
bool proxr_takes_count(proxr_command command);

/* Writes the command as it goes on the wire. */
void proxr_encode(bop_writer *writer, proxr_command command, bool framed);

enum proxr_reply_kind {
    PROXR_REPLY_NONE = 0,        /* nothing is awaited */
    PROXR_REPLY_MODE,            /* one enum proxr_mode */
    PROXR_REPLY_ACKNOWLEDGEMENT, /* that, or a Fusion's status */
    PROXR_REPLY_FLAG,            /* 0 or 1 */
    PROXR_REPLY_DATA,            /* exactly `length` bytes */
    PROXR_REPLY_BLOCK,           /* `length` bytes, or in a frame as many as the board likes */
};

typedef struct proxr_expectation {
    uint8_t kind; /* enum proxr_reply_kind */
    uint8_t length;
    uint8_t banks; /* that the board has */
    bool framed;
    bool frameless; /* no event can come, so a raw 0xAA is data at once */
    bool markers;   /* calibration markers may come at any moment */
} proxr_expectation;

enum proxr_finding_kind {
    PROXR_FOUND_INCOMPLETE = 0,
    PROXR_FOUND_REPLY,
    PROXR_FOUND_EVENT,
    PROXR_FOUND_MARKER,
    PROXR_FOUND_STRAY, /* well formed, but not what is awaited */
    PROXR_FOUND_JUNK,
};

/* What the first `length` bytes of the input are. */
typedef struct proxr_finding {
    enum proxr_finding_kind kind;
    uint32_t length;
    bop_bytes payload; /* within the input */
} proxr_finding;

/* `input` is not empty. With `ended`, the finding is never PROXR_FOUND_INCOMPLETE. */
proxr_finding proxr_scan(bop_bytes input, bool ended, proxr_expectation expected);

/* The payload of a whole frame that proxr_scan has accepted. */
bop_bytes proxr_unframe(bop_bytes frame);

typedef struct proxr_event {
    uint8_t e3c;
    uint8_t inputs; /* the first eight, lowest bit first */
} proxr_event;

proxr_event proxr_decode_event(bop_bytes payload);

typedef struct proxr_timer_reading {
    uint32_t seconds;
    uint32_t relay;
} proxr_timer_reading;

proxr_timer_reading proxr_decode_timer(bop_bytes payload);

#endif
