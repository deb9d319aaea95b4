/* The lighting desk: fades, masters, scenes, cues and rules. This is all that the rest of the
 * engine sees of it. */
#ifndef ENGINE_DESK_DESK_H
#define ENGINE_DESK_DESK_H

#include "config/site_file.h"
#include "engine/core/request.h"
#include "language/command.h"

/* Reads the show and the desk's state from the engine's state folder, and writes nothing. */
struct desk *desk_open(struct engine *engine);

/* Ends all that the desk is running, and saves what is unsaved. Call it when the engine starts to
 * stop, while the drivers still run. Accepts NULL. */
void desk_halt(struct desk *desk);

/* Call it after the loop has run dry. Accepts NULL. */
void desk_close(struct desk *desk);

/* Why the show could not be read, or NULL. The engine runs without it; `check` fails. */
const struct error *desk_show_fault(const struct desk *desk);

/* Reads the show again if someone has edited it, so that a site file is checked against that. */
void desk_refresh_show(struct desk *desk);

/* Sets a site's named groups: those of the show, and over them those of the file. */
void desk_name_groups(const struct desk *desk, const struct site_file *file, struct site *site);

/* Checks the file's rules and follows against the site that it would make. */
bool desk_check(const struct site_file *file, const struct site *site, struct error *error);

/* Adds a warning for each line of a rule that recalls a scene which the show does not have yet. */
void desk_warn_of_missing_scenes(const struct desk *desk, const struct site_file *file,
                                 struct strings *warnings);

/* Puts a checked file in force, named groups included. It keeps no pointer into the file. */
void desk_configure(struct desk *desk, const struct site_file *file);

/* Runs any verb from VERB_RAMP on. */
void desk_run(struct desk *desk, struct request *request, const struct command *command);

/* Sends guarded and recorded assignments, through fades, masters and parks. */
void desk_write(struct desk *desk, struct request *request, const struct assignments *assignments,
                double fade_seconds);

/* Ends the fades of these points where they are, with nothing sent. */
void desk_end_fades(struct desk *desk, const struct selection *points);

/* The level at which a point's fade will end. False when it is in none. */
bool desk_fade_goal(const struct desk *desk, const struct group *group, uint32_t index,
                    double *goal);

/* What would go out for a point, through masters and parks, if it were given this value. */
double desk_output(const struct desk *desk, const struct group *group, uint32_t index,
                   double value);

/* --- What the engine tells the desk. It may send commands from any of these. --- */

/* The values or states of these points have changed. `is_news` is false for state that was read
 * on connecting or restated. */
void desk_values(struct desk *desk, struct span span, bool is_news);

/* An enum bop_event that is not an old one. */
void desk_event(struct desk *desk, struct span point, uint32_t event);

/* A command has ended at its device, and its points are no longer pending on it. */
void desk_order_ended(struct desk *desk);

/* Its state has changed. When it came online, its outputs have been restored. */
void desk_device(struct desk *desk, struct device *device);

/* A device's groups are about to be declared anew or removed, and then have been declared.
 * Devices that a site file adds or removes are caught up with all at once, by desk_configure. */
void desk_layout_changing(struct desk *desk, const struct device *device);
void desk_layout_changed(struct desk *desk, const struct device *device);

/* It has closed, or has lost the right to operate. */
void desk_operator_left(struct desk *desk, const struct connection *connection);

/* --- Labels stored in the show --- */

/* NULL when it has none. `address` is one point's, as address_of gives it. */
const char *desk_label(const struct desk *desk, const char *address);

/* Stores labels by such addresses, where "" removes one, and refreshes those points. The request
 * is held until they are on the disk, and is refused, with all taken back, when that fails. */
void desk_store_labels(struct desk *desk, struct request *request, const struct label_list *labels);

#endif
