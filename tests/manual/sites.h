/* `boardop check` on a part of a site, among the devices of site.ini in this folder. */
#ifndef TESTS_MANUAL_SITES_H
#define TESTS_MANUAL_SITES_H

#include "manual/pages.h"

/* Complains about the block if these sections of a site file and of a show are refused. */
void sites_check(const struct passage *block, const char *site, const char *show);

/* Whether the address starts with a device of site.ini. */
bool sites_has_device(const char *address);

#endif
