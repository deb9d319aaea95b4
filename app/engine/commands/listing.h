/* Points to be sent as rows, as fast as the client reads them. A zeroed listing is empty. */
#ifndef ENGINE_COMMANDS_LISTING_H
#define ENGINE_COMMANDS_LISTING_H

#include "engine/core/request.h"
#include "engine/devices/records.h"

struct listing {
    struct stable_span *spans;
    size_t count;
    size_t position;
};

void listing_add(struct listing *listing, const struct selection *points);
void listing_add_site(struct listing *listing, const struct site *site);
void listing_free(struct listing *listing);

typedef void listing_row(struct request *request, const struct group *group, uint32_t index);

/* Sends rows while the client has room. False when some remain: the request's task is then resumed
 * later. A group that has been declared anew since is passed over, with a remark. */
bool listing_send(struct listing *listing, struct request *request, listing_row *send_row);

/* Makes that the request's task, and takes the listing over. */
void listing_start(struct listing listing, struct request *request, listing_row *send_row);

/* Appends a point's value as people read it, with where a command is taking it. */
void listing_print_value(struct buffer *out, const struct group *group, uint32_t index);

#endif
