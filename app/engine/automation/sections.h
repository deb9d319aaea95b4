/* Makes automations from the sections of a site file and from stored bindings, and frees them.
 * Private to this folder. */
#ifndef ENGINE_AUTOMATION_SECTIONS_H
#define ENGINE_AUTOMATION_SECTIONS_H

#include "engine/automation/kind.h"

enum {
    AUTOMATION_KIND_COUNT = 4
};

/* In the order in which they are put in force. */
extern const struct automation_kind *const automation_kinds[AUTOMATION_KIND_COUNT];

/* The n-th section of a kind. NULL, with the file and line in the reader's error, when it is wrong.
 */
struct automation *automation_read_section(const struct automation_kind *kind, size_t n,
                                           struct section_reader reader);

/* Never NULL; see buttons_read_stored. */
struct automation *automation_read_binding(const struct label_entry *entry);

void automation_free(struct automation *automation);

#endif
