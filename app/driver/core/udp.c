#include "driver/core/udp.h"

#include "base/memory.h"
#include "base/text.h"
#include "driver/core/bus.h"

static bool check_creating(struct node *node, const char *call)
{
    if (!node->is_being_created) {
        violation_report(node, "it called the UDP extension's `%s` outside `create`", call);
    }
    return node->is_being_created;
}

static void bind_port(bop_device *device, uint16_t port, uint32_t flags)
{
    struct node *node = node_of(device);

    if (check_creating(node, "bind")) {
        node->udp.port = port;
        node->udp.flags = flags;
    }
}

static void join(bop_device *device, uint32_t group)
{
    struct node *node = node_of(device);

    if (check_creating(node, "join")) {
        update_budget_spend(node, 1);
        *ARRAY_APPEND(node->udp.groups, node->udp.group_count) = group;
    }
}

static void listen_on(bop_device *device, const char *interface)
{
    struct node *node = node_of(device);

    if (check_creating(node, "listen_on")) {
        node->udp.has_interface = true;
        text_store(node->udp.interface, sizeof node->udp.interface, text_or_empty(interface));
    }
}

static void aim(bop_device *device, uint32_t group)
{
    node_of(device)->udp.aim = group;
}

static const char *sender(bop_device *device)
{
    const struct bus *bus = node_of(device)->bus;

    return text_or_empty(bus != NULL ? bus->input.sender : NULL);
}

static const char *receiver(bop_device *device)
{
    const struct bus *bus = node_of(device)->bus;

    return text_or_empty(bus != NULL ? bus->receiver : NULL);
}

static void answer(bop_device *device, bop_bytes bytes, const char *meaning)
{
    struct node *node = node_of(device);

    if (sender(device)[0] == '\0') {
        violation_report(node, "it called the UDP extension's `answer` outside `receive`");
        return;
    }

    node->udp.is_answering = true;
    exchange_send(device, bytes, meaning);
    node->udp.is_answering = false;
}

bool udp_options_match(const struct udp_options *left, const struct udp_options *right)
{
    return left->port == right->port && left->flags == right->flags &&
           left->has_interface == right->has_interface &&
           text_equal(left->interface, right->interface);
}

const bop_udp *udp_table(void)
{
    static const bop_udp TABLE = {sizeof TABLE, bind_port, join,   aim,
                                  sender,       receiver,  answer, listen_on};

    return &TABLE;
}
