/* The virtual stage's clock and line. Each device on the line hears all that is sent. */
#include "base/memory.h"
#include "referee.h"
#include "sim/requests.h"
#include "support/check.h"
#include "virtual_cable.h"
#include "virtual_engine.h"

#include <boardop/bytes.h>

enum {
    START_MS = 1000000, /* not 0, which a plugin may take for "never" */
    LATENCY_MS = 1,
    RESTART_MS = 250,
    PATIENCE_MS = 60000,
    GATEWAY_UNIT_OFFSET = 6,
};

struct virtual_stage {
    struct stage stage;
    struct virtual_engine engine;
    struct bus bus;
    uint64_t wake_ms;

    struct virtual_cable cable;
    struct sim_lane arriving;
    bool is_closed_behind; /* what is arriving is the last */
    bool is_half_open;
};

static struct virtual_stage *of_stage(struct stage *stage)
{
    return CONTAINER_OF(stage, struct virtual_stage, stage);
}

static struct virtual_stage *of_bus(struct bus *bus)
{
    return CONTAINER_OF(bus, struct virtual_stage, bus);
}

static uint64_t now_us(const struct virtual_stage *self)
{
    return self->stage.now_ms * SIM_MILLISECOND;
}

static void carry_to_driver(void *owner, bop_bytes bytes)
{
    struct virtual_stage *self = owner;

    if (self->bus.state == BUS_OPEN && !self->is_half_open && !self->cable.is_out) {
        sim_lane_add(&self->arriving, bytes, now_us(self) + LATENCY_MS * SIM_MILLISECOND,
                     (struct sim_pace){0});
    }
}

/* A board that alone missed a selection would obey its neighbour's commands, and no controller
 * could tell. So where devices are selected, a request is lost for all or for none. */
static bool is_lost_for_all(struct virtual_stage *self)
{
    bool is_lost = false;

    EACH_SPECIMEN (specimen, &self->stage) {
        struct sim_unit *unit = specimen->unit;

        is_lost |=
            specimen_has(specimen, TRAIT_SELECTED) &&
            (sim_unit_has(unit, SIM_FAULT_MUTE) ||
             sim_fault_strikes(&unit->faults.of[SIM_FAULT_DROP_REQUESTS], &unit->random_state));
    }
    return is_lost;
}

static void carry_to_device(const struct specimen *specimen, bop_bytes bytes)
{
    const bool is_for_another = specimen_has(specimen, TRAIT_ROUTED) &&
                                bytes.data[GATEWAY_UNIT_OFFSET] != specimen->position + 1;
    struct sim_unit *unit = specimen->unit;

    if (specimen_has(specimen, TRAIT_UDP) && !specimen->is_unplugged && !unit->connected) {
        sim_unit_connect(unit);
    }
    if (!unit->connected || is_for_another) {
        return;
    }

    /* Whether this one is lost has been settled. */
    struct sim_fault *loss = &unit->faults.of[SIM_FAULT_DROP_REQUESTS];
    const bool is_spared = loss->on && specimen_has(specimen, TRAIT_SELECTED);

    loss->on &= !is_spared;
    sim_requests_add(unit, bytes);
    loss->on |= is_spared;
}

static void carry_to_devices(struct virtual_stage *self, bop_bytes bytes)
{
    if (!is_lost_for_all(self)) {
        EACH_SPECIMEN (specimen, &self->stage) {
            carry_to_device(specimen, bytes);
        }
    }
}

static uint32_t transmit(struct bus *bus, struct hosted_device *device, bop_bytes bytes)
{
    struct virtual_stage *self = of_bus(bus);

    (void)device;
    if (self->cable.is_out) {
        virtual_cable_hold(&self->cable, bytes, bus_is_tcp(bus), now_us(self));
    } else {
        carry_to_devices(self, bytes);
    }
    return 0;
}

static bool holds_bytes(struct bus *bus)
{
    return virtual_cable_holds_bytes(&of_bus(bus)->cable, now_us(of_bus(bus)));
}

static void recall(struct bus *bus)
{
    virtual_cable_stop_persisting(&of_bus(bus)->cable, now_us(of_bus(bus)));
}

/* The attempt is answered from the stage's own loop. */
static void open_link(struct bus *bus)
{
    EACH_SPECIMEN (specimen, &of_bus(bus)->stage) {
        specimen->attempts++;
    }
}

static void disconnect_devices(struct virtual_stage *self)
{
    EACH_SPECIMEN (specimen, &self->stage) {
        sim_unit_disconnect(specimen->unit);
        referee_see_truth(specimen);
    }
}

/* A device on a serial line or on UDP cannot tell that its controller has gone. */
static void close_link(struct bus *bus, enum bus_parting parting)
{
    struct virtual_stage *self = of_bus(bus);

    (void)parting;
    if (bus->kind == BOP_LINK_TCP && !self->cable.is_out) {
        disconnect_devices(self);
    }

    recall(bus);
    sim_lane_clear(&self->arriving);
    self->is_closed_behind = false;
    self->is_half_open = false;
}

static void wake_at(struct bus *bus, uint64_t due_ms)
{
    of_bus(bus)->wake_ms = due_ms;
}

static void connect_devices(struct virtual_stage *self)
{
    if (self->bus.kind == BOP_LINK_TCP) {
        disconnect_devices(self);
    }

    EACH_SPECIMEN (specimen, &self->stage) {
        self->is_closed_behind |= !specimen->unit->connected && !sim_unit_connect(specimen->unit);
    }
    if (self->is_closed_behind) {
        disconnect_devices(self);
    }
}

static void answer_attempt(struct virtual_stage *self)
{
    if (self->bus.kind != BOP_LINK_UDP) {
        if (self->stage.specimens[0]->is_unplugged || self->cable.is_out) {
            bus_lost(&self->bus, "cannot connect");
            return;
        }

        self->bus.state = BUS_OPEN;
        connect_devices(self);
    }
    bus_opened(&self->bus);
}

static void hang_up(struct virtual_stage *self)
{
    self->is_closed_behind |= self->stage.specimens[0]->unit->connected &&
                              self->bus.kind != BOP_LINK_UDP && self->bus.state == BUS_OPEN;
    disconnect_devices(self);
}

/* The earliest of the times that the function gives for the devices. */
static uint64_t first_us(const struct virtual_stage *self,
                         uint64_t (*time_of)(const struct sim_unit *unit))
{
    uint64_t first = SIM_NEVER;

    EACH_SPECIMEN (specimen, &self->stage) {
        first = sim_earlier(first, time_of(specimen->unit));
    }
    return first;
}

static void advance_devices(struct virtual_stage *self, uint64_t until_us)
{
    EACH_SPECIMEN (specimen, &self->stage) {
        const bool is_due = sim_unit_due_us(specimen->unit) <= until_us;

        sim_unit_advance(specimen->unit, until_us);
        if (is_due) {
            referee_see_truth(specimen);
        }
    }
}

/* Does one thing that is due now. False when there is none. */
static bool step(struct virtual_stage *self)
{
    struct sim_piece *piece = NULL;

    advance_devices(self, now_us(self));

    if ((piece = virtual_cable_take(&self->cable, now_us(self))) != NULL) {
        carry_to_devices(self, bop_bytes_of(piece->data, piece->length));
    } else if ((piece = sim_lane_take(&self->arriving, now_us(self))) != NULL) {
        bus_receive(&self->bus, bop_bytes_of(piece->data, piece->length), "127.0.0.1");
    } else if (first_us(self, sim_unit_idle_us) <= now_us(self)) {
        hang_up(self);
    } else if (self->is_closed_behind && self->arriving.first == NULL) {
        self->is_closed_behind = false;
        bus_hung_up(&self->bus, CONNECTION_CLOSED, "the device closed the connection");
    } else if (self->bus.state == BUS_OPENING) {
        answer_attempt(self);
    } else if (self->wake_ms <= self->stage.now_ms) {
        bus_run(&self->bus);
    } else {
        return virtual_engine_send_next(&self->engine);
    }

    free(piece);
    return true;
}

static bool settle(struct virtual_stage *self)
{
    bool has_acted = false;

    while (step(self)) {
        has_acted = true;
    }
    return has_acted;
}

static void run(struct stage *stage, uint64_t until_ms)
{
    struct virtual_stage *self = of_stage(stage);

    if (settle(self)) {
        return;
    }

    uint64_t due_us =
        sim_earlier(first_us(self, sim_unit_due_us), first_us(self, sim_unit_idle_us));

    due_us = sim_earlier(due_us, sim_lane_due_us(&self->arriving));
    until_ms = host_earlier(until_ms, host_earlier(self->wake_ms, due_us / SIM_MILLISECOND));
    stage->now_ms = host_later(until_ms, stage->now_ms + 1);
    settle(self);
}

static void restart_driver(struct virtual_stage *self)
{
    virtual_engine_end_driver(&self->engine, &self->bus);
    advance_devices(self, now_us(self) + RESTART_MS * SIM_MILLISECOND);
    self->stage.now_ms += RESTART_MS;
    virtual_engine_start_driver(&self->engine, &self->bus);
}

/* It befalls the line, and so every device on it. */
static void befall(struct specimen *specimen, enum mishap mishap)
{
    struct virtual_stage *self = of_stage(specimen->stage);

    EACH_SPECIMEN (neighbour, &self->stage) {
        neighbour->is_unplugged = specimen->is_unplugged;
    }

    if (mishap == MISHAP_UNPLUG || mishap == MISHAP_HANG_UP) {
        hang_up(self);
    } else if (mishap == MISHAP_HALF_OPEN) {
        self->is_half_open |= specimen->unit->connected;
        disconnect_devices(self);
    } else if (mishap == MISHAP_KILL_DRIVER) {
        restart_driver(self);
    } else if (mishap == MISHAP_PULL_CABLE || mishap == MISHAP_MEND_CABLE) {
        self->cable.is_out = mishap == MISHAP_PULL_CABLE;
    }
}

static int64_t submit(const struct command *command)
{
    return virtual_engine_take(&of_stage(command->specimen->stage)->engine);
}

static void release(struct stage *stage)
{
    struct virtual_stage *self = of_stage(stage);

    virtual_engine_end_driver(&self->engine, &self->bus);
    bus_clear(&self->bus);
    EACH_SPECIMEN (specimen, stage) {
        sim_unit_free(specimen->unit);
    }
    sim_lane_clear(&self->cable.waiting);
    virtual_engine_clear(&self->engine);
    free(self);
}

static void add_specimen(struct virtual_stage *self, const struct subject *subject)
{
    struct specimen *specimen = specimen_new(&self->stage, subject);
    struct sim_unit_options options = specimen_unit_options(specimen);
    struct error error;

    options.write = carry_to_driver;
    options.owner = self;
    specimen->unit = sim_unit_new(&options, now_us(self), &error);
    if (specimen->unit == NULL) {
        FAIL("%s: %s", subject->name, error.message);
    }

    referee_accept_truth(specimen);
    virtual_engine_add(&self->engine, specimen);
    self->bus.kind = options.link;
}

struct specimen *stage_open_virtual(const struct subject *subject, uint64_t seed)
{
    static const struct stage_kind kind = {run, submit, befall, release, PATIENCE_MS, 0};
    static const struct bus_carrier carrier = {
        open_link, close_link, transmit, wake_at, holds_bytes, recall,
    };
    const size_t count = (subject->traits & TRAIT_SHARES) != 0 ? SUBJECT_SHARERS : 1;
    struct virtual_stage *self = memory_allocate(1, sizeof *self);

    self->stage = (struct stage){&kind, START_MS, START_MS, .random_state = seed};
    self->bus = (struct bus){.host = &self->engine.host, .carrier = &carrier};
    for (size_t i = 0; i < count; i++) {
        add_specimen(self, subject);
    }

    virtual_engine_start_driver(&self->engine, &self->bus);
    return self->stage.specimens[count / 2];
}
