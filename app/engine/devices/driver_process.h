/* The engine's end of the driver process that runs one plugin. */
#ifndef ENGINE_DEVICES_DRIVER_PROCESS_H
#define ENGINE_DEVICES_DRIVER_PROCESS_H

#include "driver/message.h"
#include "engine/devices/records.h"

/* Gives the device to its plugin's driver, which is started if need be. */
void driver_process_join(struct engine *engine, struct device_record *record);

/* Takes it away again. A driver that has no device left ends. */
void driver_process_leave(struct device_record *record);

/* Sends a message about the device at once. It is dropped while the driver is not running. */
void driver_process_send(const struct device_record *record, struct message *message);

/* The bytes that its driver has yet to read. */
size_t driver_process_backlog(const struct device_record *record);

/* Why its driver last ended, naming the plugin; NULL when it has not. */
const char *driver_process_failure(const struct device_record *record);

/* What the device's driver says of its plugin, or NULL while that has not loaded. */
const struct plugin_info *driver_process_plugin(const struct device_record *record);

/* Has devices of this plugin that join from now on go to a new driver, so that a new build is tried
 * while the old one runs. False when no device uses the plugin. */
bool driver_processes_begin_trial(struct engine *engine, const char *plugin);

/* Whether the device's driver is the old one of a trial. */
bool driver_process_is_being_replaced(const struct device_record *record);

/* Ends any trial, once one of its two drivers has lost all its devices. */
void driver_processes_end_trial(struct engine *engine);

/* Adds the name of each plugin whose file has changed since its driver started. */
void driver_processes_find_outdated(const struct engine *engine, struct strings *plugins);

/* Whether every driver is to report the frames on its links. */
void driver_processes_set_tracing(struct engine *engine, bool is_tracing);

/* Has every driver close its links and exit. */
void driver_processes_quit(struct engine *engine);

/* Whether any driver has been sent a command since this was last asked. */
bool driver_processes_take_commanded(struct engine *engine);

#endif
