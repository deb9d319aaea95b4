/* Addresses: text to points and back.
 *
 *     rack.relay.3    rack.relay.1-8,12    walls.led.12/3    net.dmx.1/510-2/3
 *     rack.relay      rack                 a variable, named group or label
 *
 * Several addresses can be joined with commas or spaces: "rack.relay.1-4, plant.relay.2".
 * Devices win over variables, those over named groups, and those over labels.
 * Letter case is ignored. */
#ifndef MODEL_ADDRESS_H
#define MODEL_ADDRESS_H

#include "base/buffer.h"
#include "model/selection.h"
#include "model/site.h"

/* Adds the points to the selection. It fails with ERROR_WRONG when they do not exist, and with
 * ERROR_FAILED when they may, on a device that has not yet said what it has. */
bool address_resolve(const struct site *site, const char *text, struct selection *selection,
                     struct error *error);

/* The same for the words of a command, each of which is an address of its own. So that a huge line
 * is refused quickly, it limits their terms and gives up at the first mistake. */
bool address_resolve_typed(const struct site *site, const char *const *texts, size_t count,
                           struct selection *selection, struct error *error);

/* Adds the points that exist now, and passes over the rest. False when there was any such. */
bool address_resolve_present(const struct site *site, const char *text,
                             struct selection *selection);

/* Fails unless the text names exactly one point. */
bool address_resolve_one(const struct site *site, const char *text, struct span *point,
                         struct error *error);

/* The same for what follows the group's name: "1-8,12". */
bool address_resolve_numbers(struct group *group, const char *text, struct selection *selection,
                             struct error *error);

/* One point's address taken apart, with no site to look it up in. */
struct address_parts {
    char device[64];
    char group[64];
    struct point_number number;
};

bool address_split(const char *text, struct address_parts *parts);

struct address_text {
    char text[160];
};

/* "walls.led.12/3", and "12/3". */
struct address_text address_of(const struct group *group, uint32_t index);
struct address_text address_number_of(const struct group *group, uint32_t index);

/* What address_print appends, as a text that the caller frees. */
char *address_of_selection(const struct selection *selection);

/* Appends a short address, free of spaces, that resolves to these points in this order. */
void address_print(struct buffer *out, const struct selection *selection);
void address_print_span(struct buffer *out, struct span span);

#endif
