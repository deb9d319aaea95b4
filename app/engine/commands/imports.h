/* The requests that list a text for each point, or store many such: `labels` and `bindings`. */
#ifndef ENGINE_COMMANDS_IMPORTS_H
#define ENGINE_COMMANDS_IMPORTS_H

#include "engine/commands/listing.h"

/* Without `set` it lists the site's points with `send_row`. Otherwise it gathers the parts of an
 * import, and hands the whole to `store`. */
void imports_take_request(struct request *request, const json_t *message,
                          const struct label_columns *columns, listing_row *send_row,
                          void (*store)(struct request *request, struct label_list *entries));

#endif
