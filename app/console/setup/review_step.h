/* The step that tests a draft's link, shows what would be written, and writes it. */
#ifndef CONSOLE_SETUP_REVIEW_STEP_H
#define CONSOLE_SETUP_REVIEW_STEP_H

#include "console/setup/draft.h"
#include "console/setup/wizard.h"

/* True when the device has been added to the site file; false to go back to the form. */
bool review_step_run(struct draft *draft, struct wizard_screen *screen,
                     const struct wizard_tester *tester);

#endif
