/* The DMX channels and dimmers that no fixture is patched to. */
#ifndef CONSOLE_SITE_FREE_ADDRESSES_H
#define CONSOLE_SITE_FREE_ADDRESSES_H

#include "base/strings.h"
#include "model/selection.h"
#include "model/site.h"

/* Adds them all, less those at the addresses in `taken`. */
void free_addresses_find(const struct site *site, const struct strings *taken,
                         struct selection *points);

/* The first run of `count` of them within one universe. False when there is none. */
bool free_addresses_fit(const struct selection *points, uint32_t count, struct span *run);

#endif
