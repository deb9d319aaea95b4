/* Tells systemd how the service is doing, by the protocol of sd_notify(3), without libsystemd.
 *
 * The first call of either function reads NOTIFY_SOCKET, WATCHDOG_USEC and WATCHDOG_PID and removes
 * them from the environment, so that no child can speak for the service. Make it before starting
 * any child or thread. Outside systemd, neither does anything. */
#ifndef LOOP_SYSTEMD_H
#define LOOP_SYSTEMD_H

#include <stdint.h>

/* Sends lines such as "READY=1" or "WATCHDOG=1". It never blocks, and ignores failure. */
void systemd_notify(const char *state);

/* How often to send "WATCHDOG=1", well within the unit's WatchdogSec; 0 without a watchdog. */
uint64_t systemd_watchdog_interval_ms(void);

#endif
