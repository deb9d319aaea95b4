#include "driver/sample.h"

#include "base/choices.h"
#include "base/memory.h"

static const struct {
    enum bop_link_kind kind;
    const char *link;
} LINKS[] = {
    {BOP_LINK_TCP, "tcp://127.0.0.1:5000"},       {BOP_LINK_UDP, "udp://127.0.0.1:5000"},
    {BOP_LINK_LISTEN, "listen://127.0.0.1:5000"}, {BOP_LINK_SERIAL, "serial:/dev/null"},
    {BOP_LINK_MULTICAST, "multicast:"},
};

static void add_own_link(struct settings *settings, const struct plugin *plugin)
{
    char *link = text_format("%s:%s", choices_at(plugin->transport.schemes, 0).text,
                             plugin->info->is_local ? "/dev/null" : "//127.0.0.1/site/device");

    settings_add(settings, "link", link, 0);
    free(link);
}

void sample_complete_link(struct settings *settings, const struct plugin *plugin, uint32_t kinds)
{
    size_t position = 0;

    if (settings_find(settings, "link") != NULL) {
        return;
    }

    while (position < ARRAY_COUNT(LINKS) && (kinds & LINKS[position].kind) == 0) {
        position++;
    }
    if (position == ARRAY_COUNT(LINKS)) {
        add_own_link(settings, plugin);
        return;
    }

    settings_add(settings, "link", LINKS[position].link, 0);
    if (LINKS[position].kind == BOP_LINK_SERIAL && plugin->table.baud == 0 &&
        settings_find(settings, "baud") == NULL) {
        settings_add(settings, "baud", "9600", 0);
    }
}
