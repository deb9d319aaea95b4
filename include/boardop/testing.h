/* The fake host: runs one plugin in a test, with virtual time and no link.
 *
 * It is the real host's scheduler with the test in the device's place, so that turns, retries,
 * time-outs and liveness are those of production. Link the test with boardop::testing.
 *
 * Wire bytes are written as text. For a BOP_PLUGIN_TEXT plugin that is the bytes themselves, and
 * otherwise upper-case hex pairs with spaces: "FE 6C 01". Points, values, settings and arguments
 * are written as operators type them, without the device: "relay.1-4", "50%".
 *
 * Text that a call returns belongs to the fake, and is valid until the next call on it. A call
 * that cannot be carried out, and any breach of the ABI by the plugin, prints why and aborts.
 */
#ifndef BOARDOP_TESTING_H
#define BOARDOP_TESTING_H

#include <boardop/plugin.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct bop_fake bop_fake;

/* Creates a device, not yet connected. `settings` holds lines of a site file, such as
 * "link = serial:/dev/ttyS0\nrelays = 8". The link defaults to the plugin's first kind. */
bop_fake *bop_fake_new(const bop_plugin *plugin, const char *settings);

/* Creates another device on the same link, before connecting. It is freed with the first. */
bop_fake *bop_fake_add(bop_fake *first, const char *settings);

void bop_fake_free(bop_fake *fake);

/* Why the settings were refused, or "". A refused device can only be freed. */
const char *bop_fake_rejection(bop_fake *fake);

/* --- The link and the clock --- */

/* A link that is down stays so until bop_fake_connect. The host itself takes it down when nothing
 * has been heard on it for long; it then comes up again by itself only with a simulator. */
void bop_fake_connect(bop_fake *fake);
void bop_fake_lose_link(bop_fake *fake); /* as a pulled cable does */
void bop_fake_close(bop_fake *fake);     /* on purpose, as stopping does */
void bop_fake_advance(bop_fake *fake, uint32_t milliseconds);

/* 1.1. The device closes the connection. If it may, and so stays online, the host's next
 * connection is accepted at once. */
void bop_fake_hang_up(bop_fake *fake);

/* 1.1. How many connections the host has tried to make. */
uint32_t bop_fake_connections(bop_fake *fake);

/* The oldest frame that the plugin sent and the test has not yet seen, or "". */
const char *bop_fake_sent(bop_fake *fake);

/* 1.1. What the plugin has asked of a serial port since the last call, with "\n" between the lines:
 * "rate 250000 8N2", "DTR on, RTS off", "break 176 us". */
const char *bop_fake_serial(bop_fake *fake);

/* The multicast group to which the frame that bop_fake_sent last gave was aimed. */
uint32_t bop_fake_sent_to(bop_fake *fake);

/* Bytes from the device: one read, or one datagram. */
void bop_fake_receive(bop_fake *fake, const char *wire);
void bop_fake_receive_bytes(bop_fake *fake, bop_bytes bytes);

/* From now on, cuts what a stream receives in two after `position` bytes. 0 stops that. */
void bop_fake_split(bop_fake *fake, uint32_t position);

/* Puts the plugin's own simulator at the other end, in place of the test, and connects. */
void bop_fake_simulate(bop_fake *fake, const char *settings);
double bop_fake_inspect(bop_fake *fake, const char *point);
void bop_fake_disturb(bop_fake *fake, const char *point, double value);

/* --- Commands. Each returns a number for bop_fake_outcome and bop_fake_cancel. --- */

uint32_t bop_fake_set(bop_fake *fake, const char *points, const char *value);

/* 1.1. One step of a fade on levels. Nobody waits for a step, so it has no number. */
void bop_fake_step(bop_fake *fake, const char *points, uint8_t level);

/* `points` is NULL for an action on the device. `line` is the action and its arguments. */
uint32_t bop_fake_do(bop_fake *fake, const char *points, const char *line);

/* 1.1. As the engine does before an interlock opens: "confirmed" once a fresh poll has read the
 * points, or "sent" when polls do not read them. */
uint32_t bop_fake_read_back(bop_fake *fake, const char *points);

void bop_fake_cancel(bop_fake *fake, uint32_t command);

/* "pending", "confirmed", "sent", "declined", "refused: why" or "timed-out: why". */
const char *bop_fake_outcome(bop_fake *fake, uint32_t command);

/* "name=value" for each result, with ", " between them and "\n" between rows. */
const char *bop_fake_results(bop_fake *fake, uint32_t command);

/* "done/total" as last reported, or "". */
const char *bop_fake_progress(bop_fake *fake, uint32_t command);

/* --- What operators would see --- */

/* "connecting", "online" or "offline", then ": " and the detail when there is one. */
const char *bop_fake_status(bop_fake *fake);
const char *bop_fake_model(bop_fake *fake);

/* All declared points, in order of group id: "relay.1-8 input.1-4". */
const char *bop_fake_points(bop_fake *fake);

/* The value and state: "on confirmed", "128 stale", "red slow assumed", or "unknown". */
const char *bop_fake_get(bop_fake *fake, const char *point);
const char *bop_fake_label(bop_fake *fake, const char *point);
const char *bop_fake_note(bop_fake *fake, const char *point);
uint32_t bop_fake_countdown(bop_fake *fake, const char *point);

/* Each of these gives the lines since it was last called, with "\n" between them. */
const char *bop_fake_events(bop_fake *fake); /* "button.1/2 pressed", then " old" if so */
const char *bop_fake_log(bop_fake *fake);    /* "warning: text" */
const char *bop_fake_trace(bop_fake *fake);  /* "> meaning", "< meaning" or "< junk" */

/* 1.1. Likewise, each point whose acknowledged write the next poll did not bear out: "relay.1". */
const char *bop_fake_contradictions(bop_fake *fake);

/* 1.1. The same frames' bytes, as the wire trace shows them: "> LOGIN ********\r\n". */
const char *bop_fake_wire(bop_fake *fake);

uint64_t bop_fake_junk(bop_fake *fake); /* bytes skipped so far */

/* The declared actions that no unsimulated fake in this process has yet run as far as sending,
 * with spaces between them. Valid until the next call. A plugin's last test expects "". */
const char *bop_fake_untested_actions(const bop_plugin *plugin);

#ifdef __cplusplus
}
#endif

#endif
