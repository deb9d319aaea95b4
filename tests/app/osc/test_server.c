/* The OSC bridge's decisions, on virtual time. Packets are spelled out as in OSC 1.0. */
#include "base/text.h"
#include "harness/sandbox.h"
#include "model/json.h"
#include "osc/queue.h"
#include "osc/server.h"
#include "support/check.h"

#include <string.h>

#define WALL_MS 1000000000000 /* 0xBF454880 seconds after 1900 */
#define ONE "\x3F\x80\0\0"
#define HALF "\x3F\0\0\0"
#define ZERO "\0\0\0\0"
#define GO "/boardop/go\0"
#define MASTER "/boardop/master\0"
#define BUNDLE "#bundle\0\0\0\0\0\0\0\0\1"
#define SEND(bytes) send_from("10.0.5.7:5000", bytes, sizeof(bytes) - 1, 0)

static struct osc_server *server;
static uint64_t now_ms;
static struct buffer lines, warnings, echoes;
static json_t *settings;
static bool is_pinged, is_engine_busy;

static int64_t request(void *subject, json_t *message)
{
    const char *line = json_get_text(message, "line");

    (void)subject;
    if (line != NULL) {
        CHECK_NUMBER(json_get_integer(message, "until"), WALL_MS + 1000);
        buffer_print(&lines, "%s;", line);
    }
    is_pinged = line == NULL;
    json_decref(message);
    return is_pinged ? 2 : 1;
}

static void echo(void *subject, const struct ip_endpoint *to, const struct buffer *datagram)
{
    (void)subject;
    if (text_equal(datagram->data, "/boardop/master")) {
        buffer_print(&echoes, "%s:%u ", ip_format(&to->host).text, to->port);
        buffer_append_hex(&echoes, datagram->data + 16, datagram->length - 16, "");
        buffer_append_text(&echoes, ";");
    }
}

static void warn(void *subject, const char *text)
{
    (void)subject;
    buffer_print(&warnings, "%s\n", text);
}

static void finish(void *subject)
{
    (void)subject;
    osc_server_free(server);
    json_decref(settings);
    buffer_free(&lines);
    buffer_free(&warnings);
    buffer_free(&echoes);
}

static void start(void)
{
    settings = json_pack("{s:[ss], s:{s:s}}", "allow", "10.0.4.0/23", "fd00::1", "mappings", "/t",
                         "set Hazer {switch}");
    server = osc_server_new(settings, &(struct osc_io){NULL, request, echo, warn});
    now_ms = 1;
    check_defer(finish, NULL);
}

static void send_from(const char *sender, const char *bytes, size_t length, uint64_t age_ms)
{
    struct osc_datagram datagram = {.bytes = (const uint8_t *)bytes,
                                    .length = length,
                                    .arrived_wall_ms = WALL_MS,
                                    .age_ms = age_ms};

    CHECK(ip_parse_endpoint(sender, &datagram.sender));
    osc_server_receive(server, &datagram, now_ms);
}

static void hear(const char *text)
{
    json_t *message = json_loads(text, 0, NULL);

    osc_server_hear(server, message);
    json_decref(message);
}

/* Works for a while, and returns what has gathered in the buffer. */
static const char *after(uint64_t ms, struct buffer *gathered)
{
    for (const uint64_t end_ms = now_ms + ms; now_ms < end_ms; now_ms++) {
        osc_server_work(server, now_ms);
        if (is_pinged && !is_engine_busy) {
            is_pinged = false;
            hear("{\"type\":\"done\",\"id\":2}");
        }
    }
    return sandbox_keep(buffer_release(gathered));
}

TEST(a_button_acts_when_pressed_and_not_when_let_go)
{
    start();
    SEND(GO ",f\0\0" ONE);
    SEND(GO ",\0\0\0");
    SEND(GO);
    SEND(GO ",T\0\0");
    CHECK_TEXT(after(50, &lines), "go;go;go;go;");

    SEND(GO ",f\0\0" ZERO);
    SEND(GO ",i\0\0" ZERO);
    SEND(GO ",d\0\0" ZERO ZERO);
    SEND(GO ",F\0\0");
    SEND(GO ",s\0\0"
            "0.0\0");
    CHECK_TEXT(after(50, &lines), "");
    CHECK_TEXT(buffer_text(&warnings), "");
}

TEST(addresses_become_lines)
{
    start();
    SEND("/boardop/cue/2.5\0\0\0\0");
    SEND("/eos/cue/1/7/fire\0\0\0");
    SEND("/eos/cue/2/7/fire\0\0\0");
    SEND("/eos/key/stop\0\0\0");
    SEND("/boardop/scene/Act_2\0\0\0\0");
    SEND("/eos/sub/3\0\0,f\0\0" HALF);
    SEND("/boardop/chan/4\0,f\0\0" ONE);
    SEND("/t\0\0,f\0\0" ONE);
    SEND("/t\0\0,f\0\0" ZERO);
    CHECK_TEXT(after(50, &lines), "goto 2.5;goto 7;goto 2/7;back;scene recall \"Act 2\";sub set 3 "
                                  "50%;chan 4 @ 100%;set Hazer on;set Hazer off;");
}

TEST(what_is_wrong_is_named_and_does_nothing)
{
    start();
    SEND("/boardop/scene/--yes\0\0\0\0");
    SEND("/boardop/cue/1 --yes\0\0\0\0");
    SEND(MASTER ",i\0\0\0\0\0\x32");
    SEND(MASTER ",f\0\0\x7F\xC0\0\0");
    SEND(MASTER ",f\0\0");
    SEND(BUNDLE "\0\0\0\x0C" GO "\0\0\0\x10" GO);
    CHECK_TEXT(after(50, &lines), "");
    CHECK_CONTAINS(warnings.data, "--yes from 10.0.5.7: nothing has this address");
    CHECK_CONTAINS(warnings.data, "\"1 --yes\" is not a number");
    CHECK_CONTAINS(warnings.data, "it takes a number from 0.0 to 1.0");
    CHECK_CONTAINS(warnings.data, "its argument is not a number");
    CHECK_CONTAINS(warnings.data, "a packet from 10.0.5.7: it is not OSC");
}

TEST(only_allowed_hosts_are_obeyed_or_answered)
{
    start();
    send_from("10.0.6.1:5000", GO, 12, 0);
    send_from("[fd00::2]:5000", GO, 12, 0);
    CHECK_TEXT(after(50, &lines), "");
    CHECK_TEXT(after(0, &echoes), "");
    CHECK_CONTAINS(warnings.data, "from 10.0.6.1: that host is not in allow");

    send_from("[fd00::1]:5000", GO, 12, 0);
    CHECK_TEXT(after(50, &lines), "go;");
}

TEST(bundles_run_in_order_and_only_at_their_time)
{
    start();
    SEND(BUNDLE "\0\0\0\x20" BUNDLE "\0\0\0\x0C" GO "\0\0\0\x18" MASTER ",f\0\0" HALF);
    SEND("#bundle\0\xBF\x45\x48\x80" ZERO "\0\0\0\x0C" GO);
    CHECK_TEXT(after(50, &lines), "go;master 50%;go;");

    SEND("#bundle\0\xBF\x45\x48\x7E" ZERO "\0\0\0\x0C" GO);
    SEND("#bundle\0\xBF\x45\x48\x82" ZERO "\0\0\0\x0C" GO);
    CHECK_TEXT(after(5000, &lines), "");
    CHECK_CONTAINS(warnings.data, "in the past");
    CHECK_CONTAINS(warnings.data, "in the future");
}

TEST(a_flood_is_paced_and_never_acts_late)
{
    start();
    send_from("10.0.5.7:5000", GO, 12, 1000);
    for (int i = 0; i < 5000; i++) {
        SEND(MASTER ",f\0\0" HALF);
    }
    SEND(MASTER ",f\0\0" ONE);
    CHECK_TEXT(after(50, &lines), "master 100%;");
    hear("{\"type\":\"done\",\"id\":1}");

    for (int i = 0; i < 5000; i++) {
        SEND(GO);
    }
    is_engine_busy = true;
    CHECK_TEXT(after(100, &lines), "go;go;go;go;");
    is_engine_busy = false;
    CHECK_NUMBER(strlen(after(1000, &lines)), strlen("go;") * (OSC_QUEUE_MAX_RUNNING - 4));
    hear("{\"type\":\"done\",\"id\":1}");
    CHECK_TEXT(after(1000, &lines), "");
    CHECK_TEXT(warnings.data,
               "ignored a packet from 10.0.5.7: it was read too late\n"
               "ignored /boardop/go from 10.0.5.7: 1024 messages are waiting already\n"
               "messages were dropped, since they could not be carried out within a second\n");
}

TEST(a_fader_follows_the_site_but_not_under_the_finger)
{
    start();
    send_from("10.0.5.8:9000", "/ping\0\0\0", 8, 0);
    CHECK_TEXT(after(50, &echoes), "10.0.5.8:9000 2C6600003F800000;");

    SEND(MASTER ",f\0\0" ZERO);
    hear("{\"type\":\"desk\",\"master\":0}");
    CHECK_TEXT(after(200, &echoes), "10.0.5.8:9000 2C66000000000000;");
    CHECK_TEXT(after(200, &echoes), "10.0.5.7:5000 2C66000000000000;");

    /* This one changes nothing, as when it is refused, so the fader is put back. */
    SEND(MASTER ",f\0\0" HALF);
    CHECK_TEXT(after(400, &echoes), "10.0.5.7:5000 2C66000000000000;");
    CHECK(osc_server_work(server, now_ms) == OSC_NEVER);
}
