/* The keys of each kind of section, with their defaults and help. The manual's tables come from
 * here: run `./dev docs` after a change. Private to this folder. */
#ifndef CONFIG_SITE_KEY_TABLES_H
#define CONFIG_SITE_KEY_TABLES_H

#include "config/site_keys.h"

extern const struct site_key site_keys_of_site[];
extern const struct site_key site_keys_of_points[];
extern const struct site_key site_keys_of_set[];
extern const struct site_key site_keys_of_interlock[];
extern const struct site_key site_keys_of_access[];
extern const struct site_key site_keys_of_rule[];
extern const struct site_key site_keys_of_merge[];
extern const struct site_key site_keys_of_follow[];
extern const struct site_key site_keys_of_variable[];
extern const struct site_key site_keys_of_calendar[];
extern const struct site_key site_keys_of_schedule[];
extern const struct site_key site_keys_of_mqtt[];
extern const struct site_key site_keys_of_notify[];
extern const struct site_key site_keys_of_osc[];
extern const struct site_key site_keys_of_audit[];
extern const struct site_key site_keys_of_history[];

#endif
