#include "deeds.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/text.h"
#include "model/value.h"
#include "referee.h"
#include "support/check.h"

#define COLOURS "off|red|green slow|blue 25%|white fast"
#define MISHAPS                                                                                    \
    "unplug|replug|hang up|leave the connection half open|kill the driver|pull the cable|"         \
    "put the cable back"

enum {
    COLOUR_COUNT = 5,
    LEVEL_COUNT = 256,
};

static double any_value(const struct specimen *specimen, const struct watched *point)
{
    uint32_t index = 0;
    const struct group *group = specimen_group(specimen, point, &index);
    double colour = 0;

    CHECK(group != NULL);
    if (group->shape.kind != BOP_KIND_INDICATOR) {
        return stage_random(specimen->stage,
                            group->shape.kind == BOP_KIND_SWITCH ? 2 : LEVEL_COUNT);
    }

    CHECK(value_parse_led(choices_at(COLOURS, stage_random(specimen->stage, COLOUR_COUNT)).text,
                          &colour, NULL));
    return colour;
}

double deed_other_value(const struct specimen *specimen, const struct watched *point)
{
    for (;;) {
        const double value = any_value(specimen, point);

        if (value != specimen_truth(specimen, point)) {
            return value;
        }
    }
}

static const struct command *submit(struct command wish)
{
    struct specimen *specimen = wish.specimen;
    struct command *command = memory_copy(&wish, sizeof wish);

    *ARRAY_APPEND(specimen->commands, specimen->command_count) = command;
    referee_see_command(command);
    command->number = specimen->stage->kind->submit(command);
    return command;
}

const struct command *deed_pulse(struct specimen *specimen, struct watched *point, double seconds)
{
    const struct command *command = submit((struct command){
        .specimen = specimen, .points = point, .count = 1, .value = 1, .pulse_seconds = seconds});

    specimen_tell(specimen, "command %d: pulse %s for %g s", (int)command->number, point->name,
                  seconds);
    return command;
}

const struct command *deed_write(struct specimen *specimen, struct watched *first, uint32_t count,
                                 double value)
{
    const struct command *command = submit(
        (struct command){.specimen = specimen, .points = first, .count = count, .value = value});

    if (count > 0) {
        specimen_tell(specimen, "command %d: set %u from %s to %g", (int)command->number, count,
                      first->name, value);
    } else {
        specimen_tell(specimen, "command %d: %s", (int)command->number,
                      specimen->subject->unrepeatable.words);
    }
    return command;
}

static size_t any_output(const struct specimen *specimen)
{
    return stage_random(specimen->stage, (uint32_t)specimen->output_count);
}

const struct command *deed_write_any(struct specimen *specimen)
{
    const size_t position = any_output(specimen);
    struct watched *first = &specimen->outputs[position];
    uint32_t room = 1;

    while (position + room < specimen->output_count && first[room].group == first->group) {
        room++;
    }

    const bool is_range = stage_random(specimen->stage, 3) == 0;
    const uint32_t count = is_range ? 1 + stage_random(specimen->stage, room) : 1;

    return deed_write(specimen, first, count, any_value(specimen, first));
}

const struct command *deed_change_first(struct specimen *specimen)
{
    return deed_write(specimen, specimen->outputs, 1,
                      deed_other_value(specimen, specimen->outputs));
}

const struct command *deed_act_unrepeatably(struct specimen *specimen)
{
    return deed_write(specimen, NULL, 0, 0);
}

void deed_prove_control(struct specimen *specimen)
{
    const bool answers = specimen_has(specimen, TRAIT_ANSWERS);
    const struct command *command = deed_change_first(specimen);

    EXPECT_SOON(specimen, command->has_ended);
    EXPECT(specimen, command->outcome == (answers ? OUTCOME_CONFIRMED : OUTCOME_SENT));
    EXPECT_SOON(specimen, specimen_truth(specimen, specimen->outputs) == command->value);
}

void deed_disturb(struct specimen *specimen, struct watched *point, double value)
{
    specimen_tell(specimen, "at the device: %s becomes %g", point->name, value);
    point->is_timed = false;
    CHECK(sim_core_disturb(specimen->unit->core, point->name, value, NULL));
    referee_accept_truth(specimen);
    specimen->stage->kind->befall(specimen, MISHAP_NONE);
}

void deed_disturb_any(struct specimen *specimen)
{
    struct watched *point = &specimen->outputs[any_output(specimen)];

    deed_disturb(specimen, point, deed_other_value(specimen, point));
}

void deed_reboot(struct specimen *specimen)
{
    specimen_tell(specimen, "reboot");
    CHECK(sim_unit_reboot(specimen->unit, NULL));
    referee_accept_truth(specimen);
    specimen->stage->kind->befall(specimen, MISHAP_NONE);
}

void deed_fault(struct specimen *specimen, const char *name, const char *value)
{
    struct error error;

    specimen_tell(specimen, "fault %s %s", name, text_is_clean(value) ? value : "with escapes");
    if (!sim_unit_set_fault(specimen->unit, name, value, &error)) {
        FAIL("%s", error.message);
    }
    specimen->stage->kind->befall(specimen, MISHAP_NONE);
}

void deed_clear_faults(struct specimen *specimen)
{
    specimen_tell(specimen, "fault clear");
    sim_faults_clear(&specimen->unit->faults);
    specimen->stage->kind->befall(specimen, MISHAP_NONE);
}

void deed_befall(struct specimen *specimen, enum mishap mishap)
{
    specimen_tell(specimen, "%s", choices_at(MISHAPS, mishap).text);
    if (mishap == MISHAP_UNPLUG || mishap == MISHAP_REPLUG) {
        specimen->is_unplugged = mishap == MISHAP_UNPLUG;
    }
    specimen->stage->kind->befall(specimen, mishap);
    referee_see_truth(specimen);
}
