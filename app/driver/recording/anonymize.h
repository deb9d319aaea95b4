/* Takes out of a capture what would tell a stranger where its device is. */
#ifndef DRIVER_RECORDING_ANONYMIZE_H
#define DRIVER_RECORDING_ANONYMIZE_H

#include "capture/capture.h"

/* The link's host becomes CAPTURE_HOST, its serial port /dev/port, and other IPv4 addresses
 * 192.0.2.1. In frames only the host is replaced, and only where it is spelt out. */
void anonymize_capture(struct capture *capture, const struct link_address *link);

#endif
