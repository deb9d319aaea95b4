/* Writes. Every command used here names each point that it changes. */
#include "exchange.h"
#include "jobs.h"

enum {
    MAX_WIDE_CHANGES = 180, /* with 16-bit channels */
    MAX_LOW_CHANGES = 255,  /* with 8-bit channels, in a command of at most 512 bytes */
    LOW_CHANNELS = 256,
};

static void conclude(bop_job *job, uint32_t count)
{
    bop_take(job, count);
    dmxface_subject_points(job, job->changes, count);
    if (count == 1) {
        dmxface_subject_value(job, job->changes[0].value);
    }
    dmxface_conclude(job, NULL);
}

/* Sends the first `count` changes as pairs of an index and a value. */
static void write_pairs(bop_job *job, enum dmxface_command_id id, uint32_t count)
{
    bop_writer *request = dmxface_begin(job, id);

    for (uint32_t i = 0; i < count; i++) {
        bop_write_u8(request, job->changes[i].index);
        bop_write_u8(request, (uint32_t)job->changes[i].value);
    }
    conclude(job, count);
}

static uint32_t count_low_changes(const bop_job *job)
{
    uint32_t count = 0;

    while (count < job->change_count && count < MAX_LOW_CHANGES &&
           job->changes[count].index < LOW_CHANNELS) {
        count++;
    }
    return count;
}

/* The older command reaches only the low channels, but holds more of them in fewer bytes. */
static void write_dmx(bop_job *job)
{
    const struct dmxface_state *state = job->device->state;
    const uint32_t low = count_low_changes(job);
    const uint32_t wide =
        job->change_count < MAX_WIDE_CHANGES ? job->change_count : MAX_WIDE_CHANGES;

    if ((low > wide && !state->new_commands_only) || (state->old_firmware && low > 0)) {
        write_pairs(job, DMXFACE_SET_LOW_DMX, low);
        return;
    }

    bop_writer *request = dmxface_begin(job, DMXFACE_SET_DMX);

    for (uint32_t i = 0; i < wide; i++) {
        bop_write_u16_be(request, job->changes[i].index + 1);
        bop_write_u8(request, (uint32_t)job->changes[i].value);
    }
    conclude(job, wide);
}

static void write_master(bop_job *job)
{
    bop_write_u8(dmxface_begin(job, DMXFACE_SET_MASTER), (uint32_t)job->changes[0].value);
    dmxface_subject_value(job, job->changes[0].value);
    dmxface_conclude(job, NULL);
}

static void write_bus(bop_job *job)
{
    const bop_change *change = &job->changes[0];
    bop_writer *request = dmxface_begin(job, DMXFACE_SET_INPORT);

    bop_write_u8(request, DMXFACE_INPORTS + change->index);
    bop_write_u8(request, (uint32_t)change->value);
    dmxface_subject(job, "bus");
    conclude(job, 1);
}

void dmxface_write(bop_job *job)
{
    switch (job->group) {
    case DMXFACE_DMX:
        write_dmx(job);
        break;
    case DMXFACE_MASTER:
        write_master(job);
        break;
    case DMXFACE_RELAY:
        write_pairs(job, DMXFACE_SET_OUTPORTS, job->change_count);
        break;
    default:
        write_bus(job);
        break;
    }
}
