#include "driver/core/udp.h"

#include "base/memory.h"
#include "base/text.h"
#include "driver/core/bus.h"

static bool check_creating(struct hosted_device *device, const char *call)
{
    if (!device->is_being_created) {
        violation_report(device, "it called the UDP extension's `%s` outside `create`", call);
    }
    return device->is_being_created;
}

static void bind_port(bop_device *public, uint16_t port, uint32_t flags)
{
    struct hosted_device *device = hosted_device_of(public);

    if (check_creating(device, "bind")) {
        device->udp.port = port;
        device->udp.flags = flags;
    }
}

static void join(bop_device *public, uint32_t group)
{
    struct hosted_device *device = hosted_device_of(public);

    if (check_creating(device, "join")) {
        update_budget_spend(device, 1);
        *ARRAY_APPEND(device->udp.groups, device->udp.group_count) = group;
    }
}

static void listen_on(bop_device *public, const char *interface)
{
    struct hosted_device *device = hosted_device_of(public);

    if (check_creating(device, "listen_on")) {
        device->udp.has_interface = true;
        text_store(device->udp.interface, sizeof device->udp.interface, text_or_empty(interface));
    }
}

static void aim(bop_device *device, uint32_t group)
{
    hosted_device_of(device)->udp.aim = group;
}

static const char *sender(bop_device *device)
{
    const struct bus *bus = hosted_device_of(device)->bus;

    return text_or_empty(bus != NULL ? bus->input.sender : NULL);
}

static const char *receiver(bop_device *device)
{
    const struct bus *bus = hosted_device_of(device)->bus;

    return text_or_empty(bus != NULL ? bus->receiver : NULL);
}

static void answer(bop_device *public, bop_bytes bytes, const char *meaning)
{
    struct hosted_device *device = hosted_device_of(public);

    if (sender(public)[0] == '\0') {
        violation_report(device, "it called the UDP extension's `answer` outside `receive`");
        return;
    }

    device->udp.is_answering = true;
    exchange_send(public, bytes, meaning);
    device->udp.is_answering = false;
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
