/* The wizard's test of a link, which is that of `boardop verify`: a driver process of its own, with
 * that one device and no engine. So nothing is written to the device, and a plugin that crashes
 * costs only the test. */
#ifndef CLI_ADD_LINK_TEST_H
#define CLI_ADD_LINK_TEST_H

#include "console/setup/wizard.h"

extern const struct wizard_tester link_test_tester;

#endif
