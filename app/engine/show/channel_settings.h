/* What the settings of a `chan` line come to, for the fixtures that it names. */
#ifndef ENGINE_SHOW_CHANNEL_SETTINGS_H
#define ENGINE_SHOW_CHANNEL_SETTINGS_H

#include "engine/output/channels.h"
#include "engine/show/value_map.h"

/* `intensities` and `settings` are a command's points and arguments; see language/chan.h. Fixtures
 * that lack an attribute are passed over, but a setting fails when all of them do. */
bool channel_settings_resolve(const struct engine *engine, const struct selection *intensities,
                              const struct strings *settings, struct value_map *values,
                              struct error *error);

/* The choice that a level of the part stands for, or NULL. */
const struct profile_choice *channel_settings_choice(const struct profile_part *part,
                                                     uint16_t level);

#endif
