/* Makes a capture of a device's recording. */
#ifndef DRIVER_RECORDING_EXPORT_H
#define DRIVER_RECORDING_EXPORT_H

#include "driver/recording/recording.h"

/* Fills an empty capture, with no secret and no host name in it. */
void export_capture(struct capture *capture, const struct recording *recording,
                    const struct hosted_device *device);

/* The "_file" or "_env" at the end of a key whose value names something on this machine, or NULL.
 */
const char *export_source_suffix(const char *key);

#endif
