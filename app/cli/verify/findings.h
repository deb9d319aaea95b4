/* The report of `boardop verify`, for people. */
#ifndef CLI_VERIFY_FINDINGS_H
#define CLI_VERIFY_FINDINGS_H

#include "capture/report.h"

void findings_print(const struct capture *capture, const struct report *report);

#endif
