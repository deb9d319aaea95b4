/* A gateway between the test as the engine and the test as the broker, on virtual time.
 *
 * The site is "hall". Its device "rack" is online, with relay.1-4, input.1, temp.1, shutter.1,
 * button.3/1-2, and dmx.1-512, of which all but the last dim lamps. All are confirmed at 0.
 * JSON is written and returned with ' for ". */
#ifndef TESTS_BRIDGE_STAGE_H
#define TESTS_BRIDGE_STAGE_H

#include "base/buffer.h"
#include "gateway/gateway.h"
#include "harness/harness.h"

struct stage {
    struct gateway *gateway;
    struct site *site; /* the engine's */
    uint64_t now_ms;
    bool is_congested;

    json_t *retained;        /* what the broker holds, by topic */
    struct buffer published; /* "TOPIC PAYLOAD" lines */
    struct buffer lines;     /* for the engine; their ids count from 1 */
    struct buffer warnings;
    int64_t last_id;
    uint64_t within_ms; /* the time that the engine was given to start the last line */
};

/* The options need no site, prefix or rate. Both last until the test ends. */
struct stage *stage_prepare(struct gateway_options options);
struct stage *stage_start(struct gateway_options options); /* and connects */

/* Delivers all that is retained, as a broker does, and connects. */
void stage_connect(struct stage *stage);

/* Tells the gateway all of the engine's site again. */
void stage_sync(struct stage *stage);
void stage_advance(struct stage *stage, uint64_t milliseconds);

struct point *stage_point(struct stage *stage, const char *address);
void stage_set(struct stage *stage, const char *address, enum point_state state, double value);
void stage_from_engine(struct stage *stage, const char *json);

/* A topic that does not start with "homeassistant" is below boardop/hall/. */
void stage_from_broker(struct stage *stage, const char *topic, const char *payload);
void stage_deliver(struct stage *stage, struct gateway_message message);
const char *stage_retained(struct stage *stage, const char *topic);

/* Empties one of the buffers, and returns what it held. */
const char *stage_take(struct buffer *buffer);

#endif
