/* The report of `boardop verify`, for people. */
#ifndef CLI_VERIFY_PRINT_H
#define CLI_VERIFY_PRINT_H

#include "capture/findings.h"

void verify_print(const struct capture *capture, const struct findings *findings);

#endif
