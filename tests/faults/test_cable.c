/* A link that is truly half open: the engine and the devices are in two network namespaces of the
 * test's own, with one virtual cable between them and no way out. */
#include "deeds.h"
#include "engine_stage.h"
#include "namespaces.h"

#include <signal.h>
#include <stdio.h>

#define ENGINE_ADDRESS "192.0.2.1"
#define DEVICE_ADDRESS "192.0.2.2"

enum {
    SENDING_MS = 200
};

/* Leaves the test in the devices' namespace. Returns how to run a program in the engine's, or NULL
 * where namespaces cannot be made. */
static const char *lay_cable(void)
{
    if (!namespaces_leave_network()) {
        return NULL;
    }

    const char *path = namespaces_keep_network();
    const char *beside_engine = sandbox_text("nsenter --net=%s", path);

    CHECK(namespaces_leave_network());
    if (shell("ip link add devices type veth peer name engine netns %s", path).status != 0) {
        return NULL;
    }
    shell_ok("ip address add " DEVICE_ADDRESS "/24 dev devices && ip link set devices up");
    shell_ok("%s sh -c 'ip address add " ENGINE_ADDRESS "/24 dev engine && ip link set engine up'",
             beside_engine);
    return beside_engine;
}

static bool can_be_missed(const struct specimen *device)
{
    return specimen_has(device, TRAIT_ANSWERS | TRAIT_TCP) && !specimen_has(device, TRAIT_SERIAL);
}

/* The times are printed and not judged, since a busy machine stretches them: test_matrix.c does
 * that in virtual time. Left to itself, TCP would take a quarter of an hour or more. */
static void await_all_stale(struct stage *stage)
{
    const uint64_t pulled_ms = stage->now_ms;

    EACH_SPECIMEN (device, stage) {
        if (can_be_missed(device)) {
            EXPECT_SOON(device, specimen_is_offline(device));
            EXPECT(device, specimen_shown(device, device->outputs).known == POINT_STALE);
            printf("\n    %-18s stale after %.1f s ", device->subject->name,
                   (double)(device->left_ms - pulled_ms) / 1000);
        }
    }
}

TEST(a_pulled_cable_makes_points_stale_and_all_recovers_when_it_is_back)
{
    const char *beside_engine = lay_cable();

    if (beside_engine == NULL) {
        SKIP(NAMESPACES_MISSING);
    }

    struct stage *stage = engine_stage_open(
        (struct engine_stage_options){.host = DEVICE_ADDRESS, .launcher = beside_engine});

    engine_stage_come_up(stage);
    EACH_SPECIMEN (device, stage) {
        deed_prove_control(device);
    }

    shell_ok("ip link set devices down");
    await_all_stale(stage);

    /* The devices restart meanwhile, and so forget their connections. */
    EACH_SPECIMEN (device, stage) {
        if (specimen_has(device, TRAIT_TCP)) {
            deed_befall(device, MISHAP_HANG_UP);
            deed_reboot(device);
        }
    }

    shell_ok("ip link set devices up");
    EACH_SPECIMEN (device, stage) {
        EXPECT_SOON(device, specimen_is_calm(device));
        EXPECT(device, can_be_missed(device) || device->arrivals == 1);

        /* A write-only point gets its value again. */
        EXPECT_SOON(device,
                    specimen_has(device, TRAIT_ANSWERS) ||
                        specimen_truth(device, device->outputs) == device->outputs->written);
        deed_prove_control(device);
    }
}

/* Pulls the cable, and then gives a command to each subject that answers on this kind of link. */
static struct stage *command_in_vain(const char *beside_engine, enum trait link)
{
    struct stage *stage = engine_stage_open((struct engine_stage_options){
        .traits = link | TRAIT_ANSWERS, .host = DEVICE_ADDRESS, .launcher = beside_engine});

    engine_stage_come_up(stage);
    shell_ok("ip link set devices down");
    EACH_SPECIMEN (device, stage) {
        deed_change_first(device);
    }
    stage_pass(stage, SENDING_MS);
    return stage;
}

static void expect_nothing_to_follow(struct stage *stage)
{
    shell_ok("ip link set devices up");
    EACH_SPECIMEN (device, stage) {
        EXPECT_SOON(device, specimen_is_calm(device));
        EXPECT(device, specimen_truth(device, device->outputs) != device->commands[0]->value);
    }
}

/* The cable is back as soon as the last command has ended, and the system is left to itself. */
static void expect_no_late_command(enum trait link)
{
    const char *beside_engine = lay_cable();

    if (beside_engine == NULL) {
        SKIP(NAMESPACES_MISSING);
    }

    struct stage *stage = command_in_vain(beside_engine, link);
    const uint64_t given_ms = stage->now_ms - SENDING_MS;

    EACH_SPECIMEN (device, stage) {
        EXPECT_SOON(device, device->commands[0]->has_ended);
        printf("\n    %-18s ended after %.1f s ", device->subject->name,
               (double)(device->commands[0]->ended_ms - given_ms) / 1000);
    }
    expect_nothing_to_follow(stage);
}

TEST(a_command_that_has_ended_while_the_cable_was_out_does_not_run_when_it_is_back)
{
    expect_no_late_command(TRAIT_TCP);
}

TEST(nor_does_a_datagram)
{
    expect_no_late_command(TRAIT_UDP);
}

/* A packet that TCP has already let go waits up to 3 s for an ARP answer. Once its driver has gone,
 * nobody can wait for that. So this test empties that queue, and is about what TCP would send
 * again. */
TEST(a_killed_driver_leaves_no_command_in_its_sockets)
{
    const char *beside_engine = lay_cable();

    if (beside_engine == NULL) {
        SKIP(NAMESPACES_MISSING);
    }

    struct stage *stage = command_in_vain(beside_engine, TRAIT_TCP);

    EACH_SPECIMEN (device, stage) {
        if (specimen_is_online(device)) {
            deed_befall(device, MISHAP_KILL_DRIVER);
        }
    }
    EACH_SPECIMEN (device, stage) {
        EXPECT_SOON(device, specimen_is_offline(device) && device->commands[0]->has_ended);
    }
    stage_pass(stage, SENDING_MS);

    shell_ok("%s ip neighbour flush dev engine nud all", beside_engine);
    expect_nothing_to_follow(stage);
}

/* Left to itself, TCP would go on for longer than this test waits. */
TEST(the_sockets_of_a_stopped_engine_soon_give_up)
{
    const char *beside_engine = lay_cable();

    if (beside_engine == NULL) {
        SKIP(NAMESPACES_MISSING);
    }

    struct stage *stage = command_in_vain(beside_engine, TRAIT_TCP);

    engine_stage_stop(stage, SIGTERM);
    AWAIT(shell_ok("%s ss --tcp --no-header", beside_engine)[0] == '\0');
}
