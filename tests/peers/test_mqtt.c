/* One site on a real broker, as any MQTT client sees it.
 *
 * Packages: mosquitto mosquitto-clients openssl
 */
#include "campus.h"
#include "detour.h"

#include <netinet/in.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define RELAY(number) "boardop/hall/rack/relay/" #number
#define RACK_CONFIG "homeassistant/device/boardop_hall_rack/config"

static struct simulator *start_rack(void)
{
    return simulator_start("proxr tcp://127.0.0.1:0 relays=8");
}

static void await_alarm(const char *part)
{
    AWAIT(strstr(site_ask("alarms").out, part) != NULL);
}

TEST(values_are_retained_and_commands_pass_the_guards)
{
    struct broker *broker = broker_start(0);
    struct simulator *rack = start_rack();

    broker_publish(broker, RELAY(2) "/set", "-r -m ON");
    site_start("%s%s[labels]\nrack.relay.1 = Porch\n[points rack.relay.3]\nlock = Servicing\n"
               "[interlock hoist]\npoints = rack.relay.7-8\n",
               campus_rack(rack, 8), campus_mqtt(broker, "hall"));
    broker_await(broker, "boardop/hall/status", "online");
    broker_await(broker, "boardop/hall/rack/availability", "online");
    AWAIT(strstr(broker_latest(broker, RACK_CONFIG), "\"name\":\"Porch\"") != NULL);

    CHECK_NUMBER(site_ask("set rack.relay.8 on").status, 0);
    broker_publish(broker, RELAY(7) "/set", "-m ON");
    broker_publish(broker, RELAY(3) "/set", "-m ON");
    broker_publish(broker, RELAY(4) "/set", "-r -m ON");
    broker_publish(broker, RELAY(5) "/set", "-m 'on --yes'");
    broker_publish(broker, RELAY(6) "/set",
                   sandbox_text("-f %s", sandbox_write("long", "%100000s", "ON")));
    broker_publish(broker, RELAY(1) "/set", "-m ON");
    broker_await(broker, RELAY(1), "ON");
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "1");
    CHECK_NUMBER(output_count(site_ask("get rack.relay.2-7").out, "\"value\":false"), 6);

    const char *log = await_output("log --json", "the limit is 128");

    CHECK_CONTAINS(log, "\"source\":\"mqtt\"");
    CHECK_CONTAINS(log, "interlock hoist will not switch rack.relay.7 on");
    CHECK_CONTAINS(log, "is locked: Servicing");
    CHECK_CONTAINS(log, RELAY(2) "/set: it is retained");
    CHECK_CONTAINS(log, RELAY(4) "/set: it is retained");
    CHECK_CONTAINS(log, "ignored " RELAY(5));

    CHECK_NUMBER(site_ask("scene save 'Act 2' rack.relay.1").status, 0);
    CHECK_NUMBER(site_ask("set rack.relay.1 off").status, 0);
    AWAIT(broker_latest(broker, "homeassistant/device/boardop_hall/config")[0] != '\0');
    broker_publish(broker, "boardop/hall/scene/set", "-m 'Act 2'");
    simulator_await(rack, "relay.1", "1");

    simulator_do(rack, "unplug");
    broker_await(broker, "boardop/hall/rack/availability", "offline");
    broker_await(broker, RELAY(1), "stale");
}

TEST(what_is_removed_is_cleared_even_across_a_restart)
{
    struct broker *broker = broker_start(0);
    const char *rack = campus_rack(start_rack(), 8);
    const char *mqtt = campus_mqtt(broker, "hall");
    struct process *engine = site_start("%s%s", rack, mqtt);

    AWAIT(strstr(broker_latest(broker, RACK_CONFIG), "relay_8") != NULL);
    site_write("%s%sexclude = rack.relay.8\n", rack, mqtt);
    boardop_ok("reload --yes");
    AWAIT(strstr(broker_history(broker), "\"relay_8\":{\"platform\":\"switch\"}") != NULL);
    broker_await(broker, RELAY(8), "");
    broker_await(broker, "boardop/hall/status", "online");

    CHECK_NUMBER(process_stop(engine, SIGTERM).status, 0);
    broker_await(broker, "boardop/hall/status", "offline");
    broker_await(broker, RELAY(1), "stale");

    site_start("%s", mqtt);
    broker_await(broker, "boardop/hall/status", "online");
    CHECK_TEXT(broker_latest(broker, RELAY(1)), "");
    CHECK_TEXT(broker_latest(broker, "boardop/hall/rack/availability"), "");
    CHECK_TEXT(broker_latest(broker, RACK_CONFIG), "");

    site_write("[site]\nname = Alone\n");
    boardop_ok("reload --yes");
    broker_await(broker, "boardop/hall/status", "");
    AWAIT(family_count("boardop-bridge") == 0);
    CHECK_TEXT(broker_latest(broker, "boardop/hall/status"), "");
}

TEST(a_broker_that_is_not_trusted_or_refuses_the_login_is_an_alarm)
{
    struct broker *broker = broker_start(BROKER_TLS | BROKER_PASSWORDS);
    const char *const attempts[][2] = {
        {sandbox_text("broker = %s\n", broker->url), "its certificate is not trusted"},
        {sandbox_text("broker = mqtts://127.0.0.1:%u\n%s", broker->port, broker->keys), "mismatch"},
        {sandbox_text("broker = mqtt://127.0.0.1:%u\n", broker->port), "use mqtts"},
        {sandbox_text("broker = mqtts://127.0.0.1:%u\n", peer_reserve_port()),
         "connection refused"},
        {sandbox_text("broker = %s\nca_file = %s\nusername = " BROKER_USER
                      "\npassword_env = HOME\n",
                      broker->url, sandbox_path("broker/ca.crt")),
         "it refused the login"},
    };

    site_write("[site]\n");
    process_start("env MQTT_SECRET=$(head -c %zu broker/password) boardop serve",
                  strlen(BROKER_PASSWORD));
    await_output("status", "");
    for (size_t i = 0; i < sizeof attempts / sizeof *attempts; i++) {
        site_write("[mqtt]\nsite = hall\n%s", attempts[i][0]);
        CHECK_NUMBER(site_ask("reload").status, 0);
        await_alarm(attempts[i][1]);
    }
    CHECK_TEXT(broker_latest(broker, "boardop/hall/status"), "");

    site_write("[mqtt]\nsite = hall\nbroker = %s\nca_file = ../../broker/ca.crt\n"
               "username = " BROKER_USER "\npassword_env = MQTT_SECRET\n",
               broker->url);
    CHECK_NUMBER(site_ask("reload").status, 0);
    broker_await(broker, "boardop/hall/status", "online");
    CHECK_NUMBER(family_count(BROKER_PASSWORD), 0);
    CHECK_NUMBER(output_count(boardop_ok("log --json"), BROKER_PASSWORD), 0);
}

TEST(a_login_that_may_not_publish_is_an_alarm)
{
    struct broker *broker = broker_start(BROKER_READ_ONLY);

    site_start("%s%s", campus_rack(start_rack(), 8), campus_mqtt(broker, "hall"));
    await_alarm("does not let this login publish");
    await_output("log", "refuses Home Assistant's configs");
}

static void freeze(const struct process *process)
{
    siginfo_t stopped;

    kill(process->pid, SIGSTOP);
    CHECK(waitid(P_PID, (id_t)process->pid, &stopped, WSTOPPED) == 0);
}

TEST(a_site_whose_engine_hangs_is_marked_offline)
{
    struct broker *broker = broker_start(0);

    site_write("%s%s", campus_rack(start_rack(), 8), campus_mqtt(broker, "hall"));

    const struct process *engine = process_start("env -u BOARDOP_ENGINE_TIMEOUT boardop serve");

    broker_await(broker, RELAY(1), "OFF");
    freeze(engine);
    broker_await(broker, RELAY(1), "stale");
    CHECK_TEXT(broker_latest(broker, "boardop/hall/status"), "offline");
    CHECK_TEXT(broker_latest(broker, "boardop/hall/rack/availability"), "offline");
    broker_publish(broker, RELAY(1) "/set", "-m ON");
    campus_outwait_commands();

    kill(engine->pid, SIGCONT);
    broker_await(broker, "boardop/hall/status", "online");
    await_output("log", "the engine is not answering");
    broker_await(broker, RELAY(1), "OFF");
    CHECK_NUMBER(output_count(site_ask("alarms").out, "\"subject\":\"mqtt\""), 0);
}

/* Relay 1 was set during a stall, which has now ended. */
static void check_only_a_new_set_acts(struct broker *broker, struct simulator *rack)
{
    for (struct patience patience = {0}; strcmp(broker_latest(broker, RELAY(2)), "ON") != 0;) {
        CHECK(patience_lasts(&patience));
        broker_publish(broker, RELAY(2) "/set", "-m ON");
    }
    CHECK_TEXT(simulator_do(rack, "get relay.1"), "0");
}

TEST(a_set_that_the_network_held_up_does_not_act)
{
    struct broker *broker = broker_start(0);
    struct detour *detour = detour_start(broker);
    struct simulator *rack = start_rack();

    site_start("%s%s", campus_rack(rack, 8), campus_mqtt(detour_broker(detour), "hall"));
    broker_await(broker, RELAY(1), "OFF");
    detour_set(detour, DETOUR_HOLDS_DOWN);
    broker_publish(broker, RELAY(1) "/set", "-m ON");
    AWAIT(detour_holds(detour, "/set"));
    campus_outwait_commands();
    detour_set(detour, 0);
    check_only_a_new_set_acts(broker, rack);
}

static int connect_to(const struct broker *broker)
{
    const struct sockaddr_in address = {.sin_family = AF_INET,
                                        .sin_port = htons((uint16_t)broker->port),
                                        .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    const int descriptor = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);

    CHECK(connect(descriptor, (const struct sockaddr *)&address, sizeof address) == 0);
    return descriptor;
}

TEST(a_set_that_waited_for_a_frozen_broker_does_not_act)
{
    /* MQTT 3.1.1: CONNECT with a clean session, and PUBLISH of "ON" to a topic of 29 bytes. */
    static const char login[] = "\x10\x0C\0\x04MQTT\x04\x02\0\x3C\0\0";
    static const char publish[] = "\x30\x21\0\x1D" RELAY(1) "/setON";
    struct broker *broker = broker_start(0);
    struct simulator *rack = start_rack();

    site_start("%s%s", campus_rack(rack, 8), campus_mqtt(broker, "hall"));
    broker_await(broker, RELAY(1), "OFF");

    const int client = connect_to(broker);
    char acknowledgement[4];

    CHECK(write(client, login, sizeof login - 1) > 0);
    CHECK(read(client, acknowledgement, sizeof acknowledgement) > 0);
    freeze(broker->process);
    CHECK(write(client, publish, sizeof publish - 1) > 0);
    close(client);
    campus_outwait_commands();
    kill(broker->process->pid, SIGCONT);

    AWAIT(strstr(broker_history(broker), RELAY(1) "/set ON") != NULL);
    check_only_a_new_set_acts(broker, rack);
}

TEST(a_deleted_group_in_a_filter_lets_the_site_start_and_publishes_nothing_more)
{
    struct broker *broker = broker_start(0);
    struct simulator *rack = start_rack();
    struct process *engine = site_start("%s", campus_rack(rack, 8));

    boardop_ok("run 'group save private rack.relay.8'");
    boardop_ok("label rack.relay.7 Safe");
    site_write("%s%sexclude = private, Safe\n", campus_rack(rack, 8), campus_mqtt(broker, "hall"));
    boardop_ok("reload --yes");
    broker_await(broker, RELAY(1), "OFF");

    CHECK_NUMBER(site_ask("group delete private").status, 0);
    await_alarm("[mqtt] exclude");
    broker_publish(broker, RELAY(8) "/set", "-m ON");
    broker_publish(broker, RELAY(1) "/set", "-m ON");
    broker_await(broker, RELAY(1), "ON");
    CHECK_CONTAINS(boardop_fails(2, "check"), "\"private\"");

    process_stop(engine, SIGTERM);
    CHECK_CONTAINS(process_errors(site_serve()), "\"private\"");
    await_alarm("[mqtt] exclude");
    broker_await(broker, RELAY(1), "");
    broker_publish(broker, RELAY(8) "/set", "-m ON");
    AWAIT(output_count(boardop_ok("log"), "no such point is published") == 2);
    AWAIT(site_ask("set rack.relay.2 on").status == 0);

    CHECK_NUMBER(site_ask("group save private rack.relay.8").status, 0);
    broker_await(broker, RELAY(2), "ON");
    AWAIT(strstr(site_ask("alarms").out, "\"active\":true") == NULL);
    CHECK_NUMBER(output_count(broker_history(broker), RELAY(7) " "), 0);
    CHECK_NUMBER(output_count(broker_history(broker), RELAY(8) " "), 0);
    CHECK_TEXT(simulator_do(rack, "get relay.8"), "0");
}
