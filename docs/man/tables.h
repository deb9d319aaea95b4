/* The manual's tables that come from the program's own. */
#ifndef DOCS_MAN_TABLES_H
#define DOCS_MAN_TABLES_H

#include "page.h"

#include "base/error.h"

/* Adds the table that a marker names, as in "options" or "settings proxr". */
bool tables_add(struct manual_page *page, const char *marker, struct error *error);

#endif
