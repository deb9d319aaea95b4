#include "stage.h"

bop_fake *stage_online(const bop_plugin *plugin, const char *settings)
{
    bop_fake *fake = rig_new(plugin, settings);

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "HELLO", "OK");
    CHECK_EXCHANGE(fake, "READ", "STATE 0000");
    CHECK_TEXT(bop_fake_status(fake), "online");
    bop_fake_trace(fake);
    return fake;
}

bop_fake *stage_puppet(void)
{
    return stage_online(&bop_entry, "poll = 3600");
}

int stage_drain(bop_fake *fake, const char *line)
{
    int count = 0;

    for (const char *sent = bop_fake_sent(fake); *sent != '\0'; sent = bop_fake_sent(fake)) {
        count += strcmp(sent, line) == 0;
    }
    return count;
}
