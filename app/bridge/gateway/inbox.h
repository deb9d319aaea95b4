/* Handles the messages that come from the broker: commands, followers' requests, Home Assistant's
 * status, and retained topics left by an earlier bridge. */
#ifndef GATEWAY_INBOX_H
#define GATEWAY_INBOX_H

#include "gateway/gateway.h"

void inbox_subscribe(struct gateway *gateway);

/* Outdated device topics must have been rebuilt first. */
void inbox_handle(struct gateway *gateway, const struct gateway_message *message);

#endif
