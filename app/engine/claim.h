/* Claims that keep a second engine off a site file or a state folder. The kernel drops each when
 * its process ends, however it ends. Each function returns a descriptor to keep open, or -1. */
#ifndef ENGINE_CLAIM_H
#define ENGINE_CLAIM_H

#include "base/error.h"

#include <stdint.h>

#include <stdint.h>

/* It holds against every user of the machine, and however the file is replaced by an editor. */
int claim_site(const char *real_path, struct error *error);

/* Keeps two engines that start at once from both taking a stale socket for their own. */
int claim_socket(const char *path, struct error *error);

/* Makes the folder when it is missing. */
int claim_state(const char *folder, struct error *error);

uint64_t claim_hash(const char *text);

#endif
