/* What the plugin knows of one board, and how that is shown to operators. */
#ifndef PROXR_BOARD_H
#define PROXR_BOARD_H

#include "protocol.h"

#include <boardop/calls.h>

enum proxr_group {
    PROXR_GROUP_RELAY,
    PROXR_GROUP_INPUT,
    PROXR_GROUP_ANALOG,
};

/* In the order of the setting's choices. */
enum proxr_framing {
    PROXR_FRAMING_AUTO,
    PROXR_FRAMING_API,
    PROXR_FRAMING_RAW,
};

/* A board tells a timer's relay and remaining time, but not whether it runs, nor its kind. */
enum proxr_timer_state {
    PROXR_TIMER_FREE = 0,
    PROXR_TIMER_UNSURE, /* in use; a second reading will tell whether it runs */
    PROXR_TIMER_RUNNING,
    PROXR_TIMER_HALTED,
};

enum proxr_timer_kind {
    PROXR_KIND_FOUND = 0, /* someone else set it, or an earlier run did */
    PROXR_KIND_DURATION,
    PROXR_KIND_PULSE,
    PROXR_KIND_WATCHDOG,
};

typedef struct proxr_timer {
    enum proxr_timer_state state;
    enum proxr_timer_kind kind;
    uint32_t relay;
    uint32_t seconds; /* that remained at `since_ms`; of a watchdog, its whole time */
    uint64_t since_ms;
    bool measured;     /* `seconds` is the board's own word, fit to compare the next reading with */
    bool is_postponed; /* it should be cancelled, once it is known which others run */
    bool due;          /* the next poll reads it */
} proxr_timer;

typedef struct proxr_settings {
    uint32_t relays;
    uint32_t inputs;
    uint32_t analog;
    bool analog_10_bit;
    enum proxr_framing framing;
    bool has_e3c;
    uint32_t e3c;
    uint32_t watchdog_relay; /* from 1; 0 for none */
    uint32_t watchdog_seconds;
} proxr_settings;

/* A query that the board may not know. */
typedef struct proxr_query {
    bool answered;    /* at least once */
    uint64_t rest_ms; /* it is not made again until then */
} proxr_query;

/* What is learnt afresh in each greeting, since another board may be at the other end. */
typedef struct proxr_session {
    bool framed;
    bool settled;            /* `framed` is no longer a guess */
    bool frameless;          /* it ignored a frame, so it is too old to send events */
    bool reads_singly;       /* it cut a block of banks short, or ignored the request */
    bool reads_timers;       /* it has answered a timer query */
    bool surveyed;           /* its timers and its way of refreshing have been read */
    bool has_acknowledged;   /* a command, at least once */
    uint32_t unacknowledged; /* commands since the last acknowledgement */
    uint64_t full_poll_ms;   /* until then, running timers keep relays out of polls */
    proxr_query inputs;
    proxr_query analog;
} proxr_session;

typedef struct proxr_board {
    proxr_settings settings;
    proxr_session session;

    enum proxr_mode mode;
    bool was_selected;       /* it has been reached by E3C */
    bool select_awaited;     /* the latest selection has had no answer */
    uint32_t select_answers; /* in a row, until they prove that it gives them */
    uint64_t selected_ms;

    uint64_t asked_ms;
    uint32_t round_trip_ms; /* of the latest request that was answered */
    bool may_take_count;    /* the latest request could take one more byte, and has had no reply */

    bool reads_back; /* it does not acknowledge commands in the usual way */

    bool manual_refresh; /* commands change the board's memory only */
    bool held; /* so its memory, which is all that reads tell, may not match the contacts */

    uint32_t flashing; /* bit n: we started flasher n + 1, and have not seen it end */

    /* For finding a flasher that an earlier run left on: how the first relays last read, and how
     * often each has changed since it was written. */
    uint32_t last_readings;
    uint32_t changes[PROXR_FLASHERS];

    bool markers;
    bool marker_started; /* the latest marker, at `marker_ms`, was a start */
    uint64_t marker_ms;

    proxr_timer timers[PROXR_TIMERS];
    uint32_t known_timers; /* a mask of those whose use we have known since we started */
    bool watchdog_placed;  /* the site file's watchdog has been given a timer */
} proxr_board;

static inline proxr_board *proxr_board_of(const bop_device *device)
{
    return device->state;
}

static inline bool proxr_has_bit(uint32_t mask, uint32_t bit)
{
    return bit < 32 && (mask >> bit & 1U) != 0;
}

/* How many banks it takes to hold this many relays or inputs. */
uint32_t proxr_banks_for(uint32_t points);

typedef struct proxr_bank_name {
    char text[sizeof "bank 4294967295"];
} proxr_bank_name;

/* "bank 3" or "all banks". */
proxr_bank_name proxr_name_bank(uint32_t bank);

/* "run", "configuration" or "lockdown". */
const char *proxr_mode_name(enum proxr_mode mode);

/* Notes the mode that a reply has told. */
void proxr_note_mode(bop_device *device, enum proxr_mode mode);

/* Notes whether its commands are being confirmed by reading back. */
void proxr_note_reading_back(bop_device *device, bool reads_back);

/* Notes whether commands reach the contacts at once, and whether any may be waiting. With manual
 * refresh, some may be for as long as a timer or a flasher runs. */
void proxr_note_refresh(bop_device *device, bool manual, bool held);

/* Notes that the board has acknowledged a command that switches relays. */
void proxr_note_switching(bop_device *device);

/* Publishes one relay as the board's memory has it. */
void proxr_publish_relay(bop_device *device, uint32_t relay, bool on);

/* Publish one byte a bank, as far as there are points. `first_bank` counts from 0. */
void proxr_publish_relays(bop_device *device, uint32_t first_bank, bop_bytes banks);
void proxr_publish_inputs(bop_device *device, uint32_t first_bank, bop_bytes banks);

/* Makes the group's points stale, from `first` up to `end` or the last. */
void proxr_lapse(bop_device *device, enum proxr_group group, uint32_t first, uint32_t end);

/* Has the relays polled at once, even while timers slow polling down. */
void proxr_poll_soon(bop_device *device);

#endif
