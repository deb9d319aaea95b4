/* The site's [notify] sections, which pass alarms to programs. What each has told is kept in
 * notified.json, so a restart neither repeats a message nor loses one. */
#ifndef ENGINE_NOTIFY_NOTIFY_H
#define ENGINE_NOTIFY_NOTIFY_H

#include "config/site_file.h"
#include "engine/core/notices.h"
#include "engine/core/request.h"

extern const struct listener notify_listener;

/* Fails on a `run` that cannot be split into words. A program that is not there is a warning. */
bool notify_check(const struct site_file *file, struct strings *warnings, struct error *error);

/* Sends one test message, and ends the request with the program's outcome. */
void notify_test(struct request *request, const char *name);

#endif
