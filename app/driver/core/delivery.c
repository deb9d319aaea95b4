#include "driver/core/delivery.h"

#include "base/text.h"
#include "driver/core/bus.h"
#include "driver/core/points.h"

enum {
    /* Linux waits 3 s for ARP. In that time TCP also retransmits four times, so that a brief
     * outage does not cost a device its connection. */
    LONGEST_WAIT_MS = 3500
};

static bool kernel_has_command(struct bus *bus)
{
    struct delivery *delivery = &bus->delivery;

    delivery->has_commanded = delivery->has_commanded && bus->carrier->holds_bytes != NULL &&
                              bus->carrier->holds_bytes(bus);
    return delivery->has_commanded;
}

bool delivery_is_awaited(struct bus *bus)
{
    if (!kernel_has_command(bus)) {
        return false;
    }
    if (bus->host->now_ms < bus->exchange.left_ms + LONGEST_WAIT_MS) {
        return true;
    }

    /* A datagram has gone by now. What its socket still holds is for another device. */
    if (!bus_is_tcp(bus)) {
        bus->delivery.has_commanded = false;
        return false;
    }

    text_replace(&bus->failure, "stopped answering, even to TCP; check its power and cable");
    return true;
}

bool delivery_delays_drop(struct bus *bus)
{
    struct delivery *delivery = &bus->delivery;

    if (delivery->reset_ms == 0 && kernel_has_command(bus)) {
        delivery->reset_ms = bus->host->now_ms;
        bus->carrier->recall(bus);
        for (size_t i = 0; i < bus->device_count; i++) {
            points_mark_stale(bus->devices[i]);
        }
    }
    return kernel_has_command(bus) && bus->host->now_ms < delivery->reset_ms + LONGEST_WAIT_MS;
}
