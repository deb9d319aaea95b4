/* The action `poll`: asks who is there, and lists the replies that come in time. */
#include "artnet.h"

#include <stdlib.h>

enum {
    MS_A_SECOND = 1000
};

static const char *const styles[] = {"node",   "controller",    "media-server", "router",
                                     "backup", "configuration", "visualiser"};

const bop_field artnet_node_results[ARTNET_NODE_RESULTS] = {
    {.name = "address", .help = "The node's IP address.", .type = BOP_TYPE_TEXT},
    {.name = "name", .help = "Its short name.", .type = BOP_TYPE_TEXT},
    {.name = "outputs", .help = "The universes that it takes, by port.", .type = BOP_TYPE_TEXT},
    {.name = "inputs", .help = "The universes that it sends, by port.", .type = BOP_TYPE_TEXT},
    {.name = "style", .help = "What kind of equipment it is.", .type = BOP_TYPE_TEXT},
    {.name = "firmware", .help = "Its version.", .type = BOP_TYPE_TEXT},
    {.name = "mac", .help = "Its hardware address.", .type = BOP_TYPE_TEXT},
    {.name = "description", .help = "Its long name.", .type = BOP_TYPE_TEXT},
    {.name = "report", .help = "Its own words on its condition.", .type = BOP_TYPE_TEXT},
};

/* Some nodes leave `part` at 0 in all their replies, so the universes count too. */
static int compare_nodes(const struct artnet_node *left, const struct artnet_node *right)
{
    const int by_address = memcmp(left->address, right->address, sizeof left->address);

    if (by_address != 0) {
        return by_address;
    }
    if (left->part != right->part) {
        return left->part - right->part;
    }
    return left->ports[0].output_universe - right->ports[0].output_universe;
}

static bool make_room(struct artnet *artnet, uint32_t position)
{
    struct artnet_poll_result *grown =
        artnet->poll_result_count < ARTNET_MAX_NODES
            ? realloc(artnet->poll_results, (artnet->poll_result_count + 1) * sizeof *grown)
            : NULL;

    if (grown == NULL) {
        return false;
    }

    memmove(grown + position + 1, grown + position,
            (artnet->poll_result_count - position) * sizeof *grown);
    artnet->poll_results = grown;
    artnet->poll_result_count++;
    return true;
}

bool artnet_note_reply(bop_device *device, const struct artnet_node *node)
{
    struct artnet *artnet = device->state;
    uint32_t position = 0;

    if (bop_now_ms(device) >= artnet->polls_end_ms) {
        return false;
    }

    while (position < artnet->poll_result_count &&
           compare_nodes(&artnet->poll_results[position].node, node) < 0) {
        position++;
    }

    const bool is_known = position < artnet->poll_result_count &&
                          compare_nodes(&artnet->poll_results[position].node, node) == 0;

    if (is_known || make_room(artnet, position)) {
        artnet->poll_results[position] = (struct artnet_poll_result){*node, bop_now_ms(device)};
    } else {
        bop_log(device, BOP_LOG_WARNING, "a poll lists only the first %u replies",
                artnet->poll_result_count);
    }
    return true;
}

static void list_universes(bop_job *job, const struct artnet_node *node, bool of_outputs)
{
    uint8_t text[ARTNET_REPLY_PORTS * sizeof "32767,"] = "";
    bop_writer writer = bop_writer_of(text, sizeof text);

    for (uint32_t i = 0; i < node->port_count; i++) {
        const struct artnet_port *port = &node->ports[i];

        if (of_outputs ? port->outputs : port->inputs) {
            bop_write_text(&writer, "%s%u", writer.length > 0 ? "," : "",
                           of_outputs ? port->output_universe : port->input_universe);
        }
    }
    bop_result_text(job, of_outputs ? "outputs" : "inputs", "%s", (const char *)text);
}

static void list_node(bop_job *job, const struct artnet_node *node)
{
    const uint8_t *address = node->address;
    const uint8_t *mac = node->mac;

    bop_result_text(job, "address", "%u.%u.%u.%u", address[0], address[1], address[2], address[3]);
    bop_result_text(job, "name", "%s", node->name);
    list_universes(job, node, true);
    list_universes(job, node, false);
    bop_result_text(job, "style", "%s",
                    node->style < BOP_COUNT(styles) ? styles[node->style] : "other");
    bop_result_text(job, "firmware", "%d.%d", node->firmware >> 8, node->firmware & UINT8_MAX);
    bop_result_text(job, "mac", "%02x:%02x:%02x:%02x:%02x:%02x", mac[0], mac[1], mac[2], mac[3],
                    mac[4], mac[5]);
    bop_result_text(job, "description", "%s", node->description);
    bop_result_text(job, "report", "%s", node->report);
}

static void list_replies(bop_job *job)
{
    const struct artnet *artnet = job->device->state;
    const union artnet_job *memory = job->memory;
    bool has_any = false;

    for (uint32_t i = 0; i < artnet->poll_result_count; i++) {
        if (artnet->poll_results[i].heard_ms >= memory->polled_ms) {
            list_node(job, &artnet->poll_results[i].node);
            has_any = true;
        }
    }

    if (has_any) {
        bop_finish(job, BOP_CONFIRMED);
    } else {
        bop_refuse(job,
                   "no node answered; check the link's address, and that the firewall lets in "
                   "UDP port 6454%s",
                   artnet->universes.listens
                       ? ""
                       : "; if another program has that port, set `listen = yes`");
    }
}

static void send_poll(bop_job *job, uint32_t wait_ms)
{
    struct artnet *artnet = job->device->state;
    union artnet_job *memory = job->memory;
    uint8_t storage[ARTNET_POLL_SIZE];
    bop_writer packet = bop_writer_of(storage, sizeof storage);

    memory->polled_ms = bop_now_ms(job->device);
    if (memory->polled_ms > artnet->polls_end_ms) {
        artnet->poll_result_count = 0;
    }
    if (memory->polled_ms + wait_ms > artnet->polls_end_ms) {
        artnet->polls_end_ms = memory->polled_ms + wait_ms;
    }

    artnet_encode_poll(&packet);
    bop_send(job->device, bop_written(&packet), "ArtPoll");
}

/* It sleeps instead of awaiting a reply, so that levels go on leaving meanwhile. */
void artnet_poll_nodes(bop_job *job)
{
    const uint32_t wait_ms = (uint32_t)(job->arguments[0].number * MS_A_SECOND);

    if (job->turn > 0) {
        list_replies(job);
        return;
    }

    send_poll(job, wait_ms);
    bop_sleep(job, wait_ms);
}
