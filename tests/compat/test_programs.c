/* A program that was written against a release keeps working. */
#include "compat/transcript.h"

#include <stdlib.h>

static void play(const char *release, const char *name)
{
    hall_copy_release(release);

    const struct hall hall = hall_start();

    transcript_play(&hall, sandbox_text("%s/%s", release, name));
}

TEST(the_socket_of_1_0)
{
    play("1.0", "socket.txt");
}

TEST(the_commands_of_1_0)
{
    play("1.0", "commands.txt");
}

static void play_in_own_hall(const char *release, const char *name)
{
    hall_copy_release(release);

    const struct hall hall = hall_start_release(release);

    transcript_play(&hall, sandbox_text("%s/%s", release, name));
}

TEST(the_socket_of_1_1)
{
    play_in_own_hall("1.1", "socket.txt");
}

TEST(the_commands_of_1_1)
{
    play_in_own_hall("1.1", "commands.txt");
}

TEST(the_building_commands_of_1_1)
{
    play_in_own_hall("1.1", "building.txt");
}

TEST(the_lighting_commands_of_1_1)
{
    play_in_own_hall("1.1", "lighting.txt");
}

TEST(the_osc_addresses_of_1_1)
{
#ifndef HAS_OSC
    SKIP("this build has no OSC bridge");
#endif
    sandbox_enter();
    setenv("OSC_PORT", sandbox_text("%u", peer_reserve_port()), 1);
    play_in_own_hall("1.1", "osc.txt");
}
