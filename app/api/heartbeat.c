#include "api/heartbeat.h"

#include "base/clock.h"
#include "base/number.h"
#include "model/json.h"

#include <math.h>
#include <stdlib.h>

#define MIN_TIMEOUT_SECONDS 0.1
#define MAX_TIMEOUT_SECONDS 3600.0

/* Together these notice a stopped engine within 3 s. */
enum {
    USUAL_TIMEOUT_MS = 2000,
    INTERVAL_MS = 800,
};

int heartbeat_timeout_ms(void)
{
    const char *text = getenv("BOARDOP_ENGINE_TIMEOUT");
    double seconds = 0;

    if (text == NULL || !number_parse_seconds(text, &seconds)) {
        return USUAL_TIMEOUT_MS;
    }
    return (int)(fmin(fmax(seconds, MIN_TIMEOUT_SECONDS), MAX_TIMEOUT_SECONDS) * 1000);
}

void heartbeat_start(struct heartbeat *heartbeat)
{
    const int timeout_ms = heartbeat_timeout_ms();

    *heartbeat = (struct heartbeat){
        .timeout_ms = timeout_ms,
        .interval_ms = timeout_ms < INTERVAL_MS ? timeout_ms : INTERVAL_MS,
        .heard_ms = clock_steady_ms(),
    };
}

bool heartbeat_hear(struct heartbeat *heartbeat, const json_t *message)
{
    heartbeat->heard_ms = clock_steady_ms();
    heartbeat->pinged_ms = 0;
    return heartbeat->ping_id != 0 && json_get_integer(message, "id") == heartbeat->ping_id;
}

int64_t heartbeat_check(struct heartbeat *heartbeat, struct client *client, uint64_t now_ms)
{
    if (heartbeat->pinged_ms != 0) {
        return (int64_t)now_ms - (int64_t)heartbeat->pinged_ms;
    }

    /* A bare hello changes nothing, needs no right, and is answered by every release. */
    if (now_ms >= heartbeat->heard_ms + (uint64_t)heartbeat->interval_ms) {
        heartbeat->ping_id = client_send(client, json_pack("{s:s}", "op", "hello"));
        heartbeat->pinged_ms = clock_steady_ms();
    }
    return 0;
}

int heartbeat_delay_ms(const struct heartbeat *heartbeat, uint64_t now_ms)
{
    const bool is_pinged = heartbeat->pinged_ms != 0;
    const int64_t due_ms = is_pinged ? (int64_t)heartbeat->pinged_ms + heartbeat->timeout_ms
                                     : (int64_t)heartbeat->heard_ms + heartbeat->interval_ms;
    const int64_t left_ms = due_ms - (int64_t)now_ms;

    return left_ms > 0 && left_ms < heartbeat->interval_ms ? (int)left_ms : heartbeat->interval_ms;
}
