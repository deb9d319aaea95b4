/* Captures that the console fetches from the engine: to show the frames from before the Wire view
 * was opened, and to save them. */
#ifndef CONSOLE_SITE_WIRE_CAPTURE_H
#define CONSOLE_SITE_WIRE_CAPTURE_H

#include "base/buffer.h"

#include <jansson.h>
#include <stdbool.h>
#include <stdint.h>

struct console;

/* A zeroed one is fetching nothing. */
struct capture_fetch {
    int64_t id; /* of the request */
    struct buffer text;
    char *path; /* where it is to be saved */
};

struct capture_fetches {
    struct capture_fetch recent;
    struct capture_fetch saving;
};

void wire_capture_forget(struct capture_fetches *fetches);

/* Call it after subscribing to the wire trace. */
void wire_capture_fetch_recent(struct console *console);

/* Saves a capture of the device, or of all for NULL, and then says how that went. */
void wire_capture_save(struct console *console, const char *device, const char *path);

/* Takes a `row` or `done`. False when it belongs to another request. */
bool wire_capture_take_message(struct console *console, const json_t *message);

#endif
