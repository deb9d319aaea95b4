#include "model.h"

#include "base/memory.h"
#include "base/text.h"
#include "deeds.h"
#include "engine_stage.h"
#include "referee.h"

#include <signal.h>

enum {
    /* A device that is this far behind is given no more, so that a round can end. */
    MAX_OPEN_COMMANDS = 12,
    ARRIVAL_MS = 60,
    STEPS_PER_ENGINE = 150,

    STREAM = TRAIT_TCP | TRAIT_SERIAL,
    ANY_LINK = STREAM | TRAIT_UDP,
};

/* Where a reply says neither what it answers nor who sent it, one that a board has held for long
 * cannot be told from its neighbour's. And a gateway does not mix the bytes of two replies. */
static const struct fault {
    const char *name;
    const char *value;
    uint32_t links;
    uint32_t unless;
} faults[] = {
    {"drop_replies", "1", ANY_LINK, 0},
    {"drop_replies", "2", ANY_LINK, 0},
    {"drop_replies", "10%", ANY_LINK, 0},
    {"drop_requests", "1", ANY_LINK, 0},
    {"drop_requests", "10%", ANY_LINK, 0},
    {"delay", "0.05", ANY_LINK, 0},
    {"delay", "0.6", ANY_LINK, 0},
    {"delay", "1.3", ANY_LINK, 0},
    {"hold_replies", "", ANY_LINK, TRAIT_SELECTED},
    {"mute", "", ANY_LINK, 0},
    {"split", "1", STREAM, TRAIT_ROUTED},
    {"split", "7", STREAM, TRAIT_ROUTED},
    {"merge", "0.1", STREAM, 0},
    {"busy", "In use \033[2J\033]0;by another\a", TRAIT_TCP, 0},
};

static bool has_room(const struct specimen *device)
{
    uint32_t index = 0;

    return device->command_count - device->first_recent < MAX_OPEN_COMMANDS &&
           specimen_group(device, &device->outputs[device->output_count - 1], &index) != NULL;
}

static void write_outputs(struct specimen *device)
{
    for (uint32_t count = 1 + stage_random(device->stage, 2); count > 0 && has_room(device);
         count--) {
        deed_write_any(device);
    }
}

static void act(struct specimen *device)
{
    if (device->subject->unrepeatable.words != NULL && has_room(device)) {
        deed_act_unrepeatably(device);
    }
}

static void change_outside(struct specimen *device)
{
    if (specimen_has(device, TRAIT_ANSWERS) && has_room(device)) {
        deed_disturb_any(device);
    }
}

static void begin_fault(struct specimen *device)
{
    const struct fault *fault = &faults[stage_random(device->stage, ARRAY_COUNT(faults))];

    if (specimen_has(device, fault->links) && !specimen_has(device, fault->unless)) {
        deed_fault(device, fault->name, fault->value);
    }
}

/* An input that changes only while the device is away has nothing to tell but its state. A device
 * is still shown offline during its first poll, when a change from what that has read is news. */
static void replug(struct specimen *device)
{
    if (!device->is_unplugged) {
        return;
    }

    if (specimen_has(device, TRAIT_INPUT) && specimen_is_offline(device) &&
        specimen_shown(device, &device->input).known != POINT_CONFIRMED) {
        deed_disturb(device, &device->input, specimen_truth(device, &device->input) == 0);
    }
    deed_befall(device, MISHAP_REPLUG);
}

static void recover(struct specimen *device)
{
    deed_clear_faults(device);
    replug(device);
}

static void unplug(struct specimen *device)
{
    deed_befall(device, MISHAP_UNPLUG);
}

static void hang_up(struct specimen *device)
{
    if (specimen_has(device, TRAIT_TCP)) {
        deed_befall(device, MISHAP_HANG_UP);
    }
}

static void kill_driver(struct specimen *device)
{
    deed_befall(device, MISHAP_KILL_DRIVER);
}

/* The first output is left for the proof of control. A second is one that a device may time. */
static void pulse(struct specimen *device)
{
    static const double seconds[] = {0.2, 0.5, 1, 2};
    struct watched *point = &device->outputs[1 + stage_random(device->stage, 2)];

    if (text_equal(point->group, "relay") && has_room(device)) {
        deed_pulse(device, point, seconds[stage_random(device->stage, ARRAY_COUNT(seconds))]);
    }
}

static const struct {
    void (*take)(struct specimen *device);
    uint32_t weight;
} steps[] = {
    {write_outputs, 80}, {act, 14},   {change_outside, 30}, {begin_fault, 24},
    {recover, 30},       {unplug, 5}, {hang_up, 4},         {kill_driver, 2},
};

static void take_step(const struct model *model)
{
    struct stage *stage = model->stage;
    struct specimen *device =
        stage->specimens[stage_random(stage, (uint32_t)stage->specimen_count)];
    uint32_t total = 0;
    size_t choice = 0;

    if (model->times_loads && stage_random(stage, 3) == 0) {
        pulse(device);
        return;
    }

    for (size_t i = 0; i < ARRAY_COUNT(steps); i++) {
        total += steps[i].weight;
    }
    for (uint32_t rest = stage_random(stage, total); rest >= steps[choice].weight; choice++) {
        rest -= steps[choice].weight;
    }

    if (steps[choice].take != kill_driver || model->kills_drivers) {
        steps[choice].take(device);
    }
}

/* Now and then a command meets the tail of a fault, and then the next one must succeed. */
static void expect_control(struct specimen *device)
{
    const uint64_t deadline_ms = device->stage->now_ms + device->stage->kind->patience_ms;
    bool is_obeyed = false;

    while (!is_obeyed && !device->stage->has_failed) {
        EXPECT(device, device->stage->now_ms < deadline_ms);
        EXPECT_SOON(device, specimen_is_calm(device));

        const struct command *command = deed_change_first(device);

        EXPECT_SOON(device, command->has_ended);
        is_obeyed = command->outcome <= OUTCOME_SENT;
        if (is_obeyed && !specimen_has(device, TRAIT_ANSWERS)) {
            stage_pass(device->stage, ARRIVAL_MS);
            is_obeyed = specimen_truth(device, device->outputs) == command->value;
        }
    }
}

void model_play_round(const struct model *model, unsigned step_count)
{
    struct stage *stage = model->stage;

    for (unsigned i = 0; i < step_count && !stage->has_failed; i++) {
        const bool is_at_once = stage_random(stage, 3) == 0;

        take_step(model);
        stage_pass(stage, is_at_once ? 1 : stage_random(stage, model->longest_pause_ms));
        if (model->times_loads && (i + 1) % STEPS_PER_ENGINE == 0) {
            engine_stage_restart(stage, i / STEPS_PER_ENGINE % 3 == 0 ? SIGTERM : SIGKILL);
        }
    }

    EACH_SPECIMEN (device, stage) {
        EXPECT_SOON(device, !model->times_loads ||
                                referee_finds_pulses_ended(device, engine_stage_site(stage)));
    }
    EACH_SPECIMEN (device, stage) {
        recover(device);
    }
    EACH_SPECIMEN (device, stage) {
        EXPECT_SOON(device, referee_finds_pulses_ended(device, NULL));
        expect_control(device);
        if (device->firings > 0) {
            specimen_fail(device, "rule 6: state that was read on connecting fired a rule");
        }
    }
}

unsigned model_setting(const char *name, unsigned usual)
{
    const char *text = getenv(name);

    return text != NULL ? (unsigned)strtoul(text, NULL, 10) : usual;
}
