/* Keys while a tablet floods the OSC port. Quiet and flooded spells take turns, so that whatever
 * else the machine does falls on both alike. */
#include "bench/receiver.h"
#include "bench/terminal.h"
#include "peers/ola/network.h"

#include <arpa/inet.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    PORT = 8000,
    SPELLS = 6,
    KEYS_IN_A_SPELL = 50,
    MESSAGES_TO_A_MS = 20,
    DRAIN_MS = 1200, /* what has waited for over a second no longer acts */
};

static _Atomic bool is_flooding;
static _Atomic size_t sent;

/* A fader for each channel of a universe, and a Go among every hundred messages. */
static void send_message(int descriptor, size_t number)
{
    const float level = (float)(number % 251) / 250;
    char packet[64] = {0};
    uint32_t bits = 0;

    if (number % 100 == 0) {
        snprintf(packet, sizeof packet, "/boardop/cue/1");
    } else {
        snprintf(packet, sizeof packet, "/boardop/point/net/dmx/1/%zu", number % CHANNELS + 1);
    }

    const size_t types_at = (strlen(packet) / 4 + 1) * 4;

    memcpy(&bits, &level, sizeof bits);
    bits = htonl(bits);
    memcpy(packet + types_at, ",f", sizeof ",f");
    memcpy(packet + types_at + 4, &bits, sizeof bits);
    sent += send(descriptor, packet, types_at + 8, 0) > 0;
}

static void *flood(void *unused)
{
    const struct sockaddr_in bridge = {
        .sin_family = AF_INET, .sin_port = htons(PORT), .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    const int descriptor = socket(AF_INET, SOCK_DGRAM, 0);
    const double start_ms = measure_now_ms();
    size_t number = 0;

    (void)unused;
    if (connect(descriptor, (const struct sockaddr *)&bridge, sizeof bridge) != 0) {
        is_flooding = false;
    }
    while (is_flooding) {
        while ((double)number < (measure_now_ms() - start_ms) * MESSAGES_TO_A_MS) {
            send_message(descriptor, number++);
        }
        measure_pause_ms(1);
    }
    close(descriptor);
    return NULL;
}

static void press_keys(struct stepper *stepper)
{
    for (int i = 0; i < KEYS_IN_A_SPELL; i++) {
        terminal_step(stepper);
    }
}

TEST(keys_under_a_flood_of_osc)
{
    static struct stepper quiet;
    static struct stepper flooded;
    static struct frames frames;

    network_enter();

    struct receiver *receiver = receiver_start();

    quiet.device = flooded.device = actor_start(ACTOR_DIMMER);
    site_start(LAMP_DEVICE NET_DEVICE "[osc]\nlisten = 127.0.0.1:%d\n", quiet.device->port,
               receiver_port(receiver), 1, PORT);
    await_output("log", "osc: listening");
    measure_ask("set net.dmx.1/1-512 0");
    measure_ask("cue save 1 net.dmx --fade 0");
    quiet.program = flooded.program = terminal_open_console(LAMP_POINT);
    receiver_record(receiver, &frames);

    for (int spell = 0; spell < SPELLS; spell++) {
        pthread_t flooder;

        terminal_drain(quiet.program, DRAIN_MS);
        press_keys(&quiet);

        is_flooding = true;
        CHECK(pthread_create(&flooder, NULL, flood, NULL) == 0);
        press_keys(&flooded);
        is_flooding = false;
        pthread_join(flooder, NULL);
    }

    /* The flood did reach the rig. */
    receiver_record(receiver, NULL);
    CHECK(sent > (size_t)SPELLS * KEYS_IN_A_SPELL * MESSAGES_TO_A_MS * 20 && frames.count > 0);

    const double median = samples_median(&flooded.latency_ms);
    const double slowest = samples_rank(&flooded.latency_ms, 0.99);
    const double usual = samples_median(&quiet.latency_ms);

    measure_report(
        "Key to bytes under 20,000 OSC messages/s",
        sandbox_text("%.2f ms; 99%% %.1f", median, slowest),
        sandbox_text("no flood %.2f ms; 99%% %.1f", usual, samples_rank(&quiet.latency_ms, 0.99)),
        "+1 ms; 99% under 10 ms", median <= usual + 1 && slowest < 10);
}
