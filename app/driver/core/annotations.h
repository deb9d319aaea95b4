/* What a plugin says about a point besides its value. The engine is told only of changes. */
#ifndef DRIVER_CORE_ANNOTATIONS_H
#define DRIVER_CORE_ANNOTATIONS_H

#include <boardop/types.h>

/* The entries of bop_host named `label`, `note` and `countdown`. */
void annotations_label(bop_device *device, uint32_t group_id, uint32_t index, const char *text);
void annotations_note(bop_device *device, uint32_t group_id, uint32_t index, const char *text);
void annotations_countdown(bop_device *public, uint32_t group_id, uint32_t index,
                           uint32_t remaining_ms);

#endif
