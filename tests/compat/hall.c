#include "compat/hall.h"

void hall_copy_release(const char *release)
{
    shell_ok("cp -R '%s/tests/compat/%s' .", HARNESS_SOURCE_DIR, release);
}

static void free_site_file(void *file)
{
    site_file_free(file);
}

const struct site_file *hall_read_site(const char *name)
{
    struct error error;
    struct site_file *file = site_file_read(sandbox_path(name), &error);

    if (file == NULL) {
        FAIL("%s", error.message);
    }
    check_defer(free_site_file, file);
    return file;
}

struct hall hall_start(void)
{
    const struct simulator *stage = simulator_start("dmxface tcp://127.0.0.1:0");
    struct hall hall = {
        .rack = simulator_start("proxr tcp://127.0.0.1:0 relays=8 inputs=8"),
        .walls = simulator_start("touchplate tcp://127.0.0.1:0"),
    };

    hall.engine = site_start(
        "[site]\nname = Hall\nstate = %s\n"
        "[device rack]\nplugin = proxr\nlink = %s\nrelays = 8\ninputs = 8\nrestore = yes\n"
        "[device stage]\nplugin = dmxface\nlink = %s\nchannels = 16\nnames = no\nrestore = yes\n"
        "[device walls]\nplugin = touchplate\nlink = %s\nstations = 1\n"
        "[labels]\nrack.relay.1 = Porch\n"
        "[points rack.relay.8]\nconfirm = yes\n"
        "[points rack.input.1]\nalarm = on\n"
        "[group house]\npoints = stage.dmx.13-16\n"
        "[page Front]\npoints = rack.relay.1-2\n"
        "[rule porch]\nwhen = walls.button.1/1 pressed\ndo = toggle Porch\n",
        sandbox_path(HALL_STATE), hall.rack->link, stage->link, hall.walls->link);
    return hall;
}

struct hall hall_start_release(const char *release)
{
    const struct simulator *stage = simulator_start("dmxface tcp://127.0.0.1:0");
    struct hall hall = {
        .rack = simulator_start("proxr tcp://127.0.0.1:0 relays=8 inputs=8"),
        .walls = simulator_start("touchplate tcp://127.0.0.1:0"),
        .net = simulator_start("sacn udp://127.0.0.1:0 universes=1"),
    };

    shell_ok("install -D -m 644 %s/hall.ics config/boardop/hall.ics", release);
    hall.engine = site_start(
        "%s", shell_ok("sed 's|$STATE|%s|; s|$RACK|%s|; s|$STAGE|%s|; s|$WALLS|%s|; s|$NET|%s|' "
                       "%s/hall.ini",
                       sandbox_path(HALL_STATE), hall.rack->link, stage->link, hall.walls->link,
                       hall.net->link, release));
    return hall;
}
