/* Which points a plugin's poll reads, and how many polls have timed out since each was last heard.
 * A device that answers probes but ignores a read stays online, and those points must not look
 * live. */
#ifndef DRIVER_CORE_POLLED_H
#define DRIVER_CORE_POLLED_H

#include <boardop/point.h>
#include <stdbool.h>

struct group;
struct hosted_device;

struct polled {
    uint8_t *points[BOP_MAX_GROUPS]; /* by group id; 0 for a point that no poll has read */
};

/* The plugin is publishing these points, in a poll or not. */
void polled_note(struct hosted_device *device, const struct group *group, uint32_t first,
                 uint32_t count, bool is_poll);

/* A poll has ended unanswered. After a few, the points that they left unread go stale. */
void polled_count_timeout(struct hosted_device *device);

void polled_forget_all(struct hosted_device *device);

#endif
