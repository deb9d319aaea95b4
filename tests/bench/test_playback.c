/* Running a show: the cost of effects and submasters, and how soon a cue is seen. */
#include "bench/receiver.h"

#include "harness/peer.h"

#include <arpa/inet.h>
#include <poll.h>
#include <unistd.h>

enum {
    LEVELS = 8000, /* as many as 2,000 RGBW fixtures have */
    UNIVERSES = 16,
    SUBMASTERS = 10,
    EFFECT_MS = 10000,

    CUES = 1000,
    GOES = 100,
    REST_MS = 60,
};

TEST(an_effect_under_ten_submasters)
{
    static struct frames frames;
    struct receiver *receiver = receiver_start();
    const char *levels = sandbox_text("net.dmx.1/1-%d/%d", UNIVERSES, LEVELS % CHANNELS);
    struct team team = {0};

    team_add(&team, site_start(NET_DEVICE, receiver_port(receiver), UNIVERSES)->pid);
    team_add(&team, family_find("driver sacn"));
    measure_ask("set %s 1", levels);
    for (int i = 1; i <= SUBMASTERS; i++) {
        measure_ask("sub save s%d %s", i, levels);
        measure_ask("sub set s%d full", i);
    }
    measure_ask("effect start all wave %s --period 0.5", levels);

    const double before_ms = team_cpu_ms(&team);

    receiver_record(receiver, &frames);
    measure_pause_ms(EFFECT_MS);
    receiver_record(receiver, NULL);

    const double percent = (team_cpu_ms(&team) - before_ms) / EFFECT_MS * 100;
    const double rate = (double)frames.count / UNIVERSES / EFFECT_MS * 1000;

    measure_report(
        "A wave on 8,000 levels, ten submasters up", sandbox_text("%.1f%% of a core", percent),
        sandbox_text("%.1f frames a second each", rate), "15%", percent < 15 && rate > 43);
}

/* The usual receiver reads late, and this one must not. */
static int open_socket(unsigned *port)
{
    struct sockaddr_in address = {AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
    const int descriptor = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);

    CHECK(bind(descriptor, (struct sockaddr *)&address, sizeof address) == 0);
    CHECK(getsockname(descriptor, (struct sockaddr *)&address, &(socklen_t){sizeof address}) == 0);
    *port = ntohs(address.sin_port);
    return descriptor;
}

static void await_level(int descriptor, int level)
{
    uint8_t packet[PACKET_SIZE];

    do {
        CHECK(poll(&(struct pollfd){descriptor, POLLIN, 0}, 1, 5000) == 1);
    } while (recv(descriptor, packet, sizeof packet, 0) != PACKET_SIZE ||
             packet[LEVELS_OFFSET] != level);
}

TEST(go_with_a_thousand_cues)
{
    static struct samples times;
    FILE *show = measure_open_show();
    unsigned port = 0;
    const int descriptor = open_socket(&port);

    for (int cue = 1; cue <= CUES; cue++) {
        fprintf(show, "[cue main/%d]\nup = 0\n", cue);
        for (int channel = 0; channel < CHANNELS; channel++) {
            fprintf(show, "net.dmx.1/%d = %d\n", channel + 1, (cue + channel) % 256);
        }
    }
    measure_close_show(show);
    site_start(SITE_STATE NET_DEVICE, port, 1);
    measure_ask("goto %d", CUES - GOES);

    struct peer *client = peer_connect(SITE_SOCKET);

    for (int cue = CUES - GOES + 1; cue <= CUES; cue++) {
        measure_pause_ms(REST_MS);

        const double start = measure_now_ms();

        peer_send(client, "{\"op\":\"run\",\"line\":\"go\"}\n");
        await_level(descriptor, cue % 256);
        samples_add(&times, measure_now_ms() - start);
        peer_await_line(client, "\"done\"");
    }
    close(descriptor);

    measure_report("Go to its first packet, 1,000 cues of 512",
                   sandbox_text("%.2f ms", samples_median(&times)),
                   sandbox_text("90th percentile %.2f ms", samples_rank(&times, 0.9)), "5 ms",
                   samples_median(&times) < 5);
}
