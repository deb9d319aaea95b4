#include "api/heartbeat.h"
#include "support/check.h"

#include <stdlib.h>

TEST(by_default_a_silent_engine_is_noticed_within_three_seconds)
{
    struct heartbeat heartbeat = {0};

    unsetenv("BOARDOP_ENGINE_TIMEOUT");
    heartbeat_start(&heartbeat);
    CHECK_NUMBER(heartbeat.timeout_ms, 2000);
    CHECK(heartbeat.interval_ms + heartbeat.timeout_ms < 3000);
}
