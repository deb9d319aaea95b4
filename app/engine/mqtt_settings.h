/* The [mqtt] section: checked against the site and the machine, and put as the bridge takes it. */
#ifndef ENGINE_MQTT_SETTINGS_H
#define ENGINE_MQTT_SETTINGS_H

#include "config/site_file.h"
#include "model/site.h"

/* What is wrong with the section itself. */
bool mqtt_settings_check(const struct site_file *file, struct error *error);

/* Fails when a filter names what the site does not have, which the show can bring about. */
bool mqtt_settings_check_filters(const struct site_file *file, const struct site *trial,
                                 struct error *error);

/* What this machine lacks for it: the bridge, or a file. An engine starts all the same, since local
 * control must not wait for those. */
bool mqtt_settings_check_machine(const struct site_file *file, struct error *error);

/* The `settings` message for a checked section. It never holds a password, only its source. */
json_t *mqtt_settings_of(const struct site_mqtt *mqtt, const char *socket_path);

#endif
