/* Raises an alarm for loads that are on when a reload takes their follow or schedule away. They are
 * not switched off, since nobody has asked for that. Private to this folder. */
#ifndef ENGINE_AUTOMATION_LEFT_ON_H
#define ENGINE_AUTOMATION_LEFT_ON_H

#include "engine/automation/kind.h"

/* Notes the targets of one that is about to be freed, under its source. */
void left_on_note(struct named_list *former, const struct automation *automation);

/* Call it once the new ones are in force. It frees the list. */
void left_on_report(struct engine *engine, struct named_list *former);

#endif
