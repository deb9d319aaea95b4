/* `boardop verify --try`: has the engine switch one output, asks what the person saw, and has it
 * put back. */
#ifndef CLI_VERIFY_TRY_OUTPUT_H
#define CLI_VERIFY_TRY_OUTPUT_H

#include "cli/session.h"

/* False unless the output was switched, seen to switch, and put back. Once it has been switched,
 * `note` gets a sentence for the capture. */
bool try_output(struct session *session, const struct invocation *invocation, struct buffer *note,
                struct error *error);

#endif
