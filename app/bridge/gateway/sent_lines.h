/* The lines that the engine is running for the broker's clients. */
#ifndef GATEWAY_SENT_LINES_H
#define GATEWAY_SENT_LINES_H

#include "api/protocol.h"
#include "base/strings.h"
#include "gateway/gateway.h"

/* Called once, when every line has ended, with the worst of their verdicts. The verdict is NULL
 * when the gateway is being freed. */
typedef void orders_ended(void *subject, const struct verdict *verdict);

/* Runs one line or more. `ended` may be NULL, and is not called when this fails. */
bool orders_run(struct gateway *gateway, const struct strings *lines, orders_ended *ended,
                void *subject, struct error *error);

void orders_hear_done(struct gateway *gateway, const json_t *message);
void orders_free(struct gateway *gateway);

#endif
