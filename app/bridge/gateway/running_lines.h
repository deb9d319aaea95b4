/* Command lines that have been sent to the engine and have not ended yet. */
#ifndef GATEWAY_RUNNING_LINES_H
#define GATEWAY_RUNNING_LINES_H

#include "api/protocol.h"
#include "base/strings.h"
#include "gateway/gateway.h"

/* Called once, when every line has ended, with the worst of their verdicts. The verdict is NULL
 * when the gateway is being freed. */
typedef void running_lines_callback(void *subject, const struct verdict *verdict);

/* Runs one line or more, unless the deadline passes before the engine starts them. `ended` may be
 * NULL, and is not called when this fails. */
bool running_lines_run(struct gateway *gateway, const struct strings *lines, uint64_t deadline_ms,
                       running_lines_callback *ended, void *subject, struct error *error);

void running_lines_on_done(struct gateway *gateway, const json_t *message);
void running_lines_free(struct gateway *gateway);

#endif
