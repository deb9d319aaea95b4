/* The engine through which `boardop verify` works. Where none runs, it starts one that connects
 * only the device, sends nothing by itself, and ends when the command has gone. So the site's
 * guards hold, and an output that is being tried is put back even if the command is killed. */
#ifndef CLI_VERIFY_OWN_ENGINE_H
#define CLI_VERIFY_OWN_ENGINE_H

#include "cli/session.h"

/* `*is_own` tells whether it had to start the engine. */
bool own_engine_connect(struct session *session, const struct invocation *invocation, bool *is_own,
                        struct error *error);

/* Closes the session. An engine of its own has then gone, and left the link free. */
void own_engine_disconnect(struct session *session, bool is_own);

#endif
