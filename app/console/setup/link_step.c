#include "console/setup/link_step.h"

#include "base/choices.h"
#include "base/memory.h"
#include "console/setup/ports.h"

#include <string.h>

static const struct {
    enum bop_link_kind kind;
    const char *name;
    const char *help;
    const char *start;
} network_links[] = {
    {BOP_LINK_TCP, "Network, TCP", "boardop calls the device, or its serial server", "tcp://"},
    {BOP_LINK_UDP, "Network, UDP", "boardop sends to the device's address", "udp://"},
    {BOP_LINK_MULTICAST, "Network, multicast", "boardop sends to all who listen", "multicast:"},
    {BOP_LINK_LISTEN, "Network, dialling in", "The device calls this machine", "listen://"},
};

static void offer(struct link_step *step, const char *name, const char *help, const char *start)
{
    menu_add(&step->menu, name, help);
    strings_add(&step->starts, start);
}

static void offer_port(struct link_step *step, const char *path)
{
    char *short_name = ports_short_name(path);
    char *name = text_format("Serial, %s", short_name);
    char *link = text_format("serial:%s", path);

    offer(step, name, text_equal(basename(path), short_name) ? path : basename(path), link);
    free(link);
    free(name);
    free(short_name);
}

static void offer_ports(struct link_step *step, const char *system_root)
{
    struct strings paths = {0};

    ports_list(&paths, system_root);
    for (size_t i = 0; i < paths.count; i++) {
        offer_port(step, paths.items[i]);
    }

    if (paths.count > 0) {
        offer(step, "Serial, other", "Type the path of another port", "serial:");
    } else {
        offer(step, "Serial", "No port was found here; type its path", "serial:");
    }
    strings_free(&paths);
}

void link_step_fill(struct link_step *step, const struct plugin_info *plugin,
                    const char *system_root)
{
    for (size_t i = 0; i < ARRAY_COUNT(network_links); i++) {
        if ((plugin->declared.links & network_links[i].kind) != 0) {
            offer(step, network_links[i].name, network_links[i].help, network_links[i].start);
        }
    }

    if ((plugin->declared.links & BOP_LINK_SERIAL) != 0) {
        offer_ports(step, system_root);
    }

    for (size_t i = 0; i < choices_count(plugin->schemes); i++) {
        const struct choice scheme = choices_at(plugin->schemes, i);
        char *start = text_format("%s://", scheme.text);

        offer(step, scheme.text, plugin->link_form, start);
        free(start);
    }
}

void link_step_free(struct link_step *step)
{
    menu_free(&step->menu);
    strings_free(&step->starts);
}

const char *link_step_run(struct link_step *step, struct wizard_screen *screen)
{
    return wizard_screen_choose(screen, &step->menu, "How is it connected?", NULL)
               ? step->starts.items[step->menu.chosen]
               : NULL;
}
