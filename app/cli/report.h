/* `boardop report`: the site as Markdown, from its engine or from one that connects nothing. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "cli/invocation.h"

int report_command(const struct invocation *invocation);

#endif
