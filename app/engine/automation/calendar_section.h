/* The almanac of a site file: its place, and its [calendar] sections. */
#ifndef ENGINE_AUTOMATION_CALENDAR_SECTION_H
#define ENGINE_AUTOMATION_CALENDAR_SECTION_H

#include "config/site_file.h"
#include "language/almanac.h"

/* Fills in a zeroed almanac, to be released either way, with its calendars in the file's order. It
 * opens no calendar's file. It fails with the file and line. */
bool calendar_sections_read(const struct site_file *file, struct almanac *almanac,
                            struct error *error);

/* Then reads those files for these days. It blocks, so a running engine uses calendars.h. */
bool calendar_sections_load(const struct site_file *file, struct almanac *almanac,
                            struct interval days, struct error *error);

/* Whether each of those files can be read now, with a warning for each that gives no events. It
 * blocks. */
bool calendar_sections_check_files(const struct site_file *file, struct strings *warnings,
                                   struct error *error);

/* The days for which an engine reads them now. */
struct interval calendar_sections_present_days(void);

#endif
