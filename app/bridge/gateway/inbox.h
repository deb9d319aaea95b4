/* Sorts what the broker delivers: commands, followers' questions, and what is left from before. */
#ifndef GATEWAY_INBOX_H
#define GATEWAY_INBOX_H

#include "gateway/gateway.h"

void letters_subscribe(struct gateway *gateway);

/* No post may be outdated. */
void letters_take(struct gateway *gateway, const struct gateway_letter *letter);

#endif
