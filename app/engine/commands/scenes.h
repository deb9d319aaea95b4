/* The verbs for scenes and named groups. */
#ifndef ENGINE_COMMANDS_SCENES_H
#define ENGINE_COMMANDS_SCENES_H

#include "engine/desk/parts.h"
#include "engine/show/show.h"

desk_verb scenes_save;
desk_verb scenes_update;
desk_verb scenes_recall;
desk_verb scenes_rename;
desk_verb scenes_delete;
desk_verb scenes_show;
desk_verb scenes_list;

/* Fails for a line that recalls a scene which the show does not have. */
bool scenes_check_line(const struct show *show, const char *line, struct error *error);

desk_verb groups_save;
desk_verb groups_delete;
desk_verb groups_list;

#endif
