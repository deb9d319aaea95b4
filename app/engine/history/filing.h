/* Filing: moving recent changes to their points' places in the tiers. Private to this folder.
 *
 * A batch is only appended to the table `recent`, which writes few pages. Filing writes some pages
 * for every point, and so is done about once an hour. */
#ifndef ENGINE_HISTORY_FILING_H
#define ENGINE_HISTORY_FILING_H

#include "engine/history/tiers.h"

void filing_file_recent(struct sql *sql);

#endif
