/* Everything that only asks: the greeting, polls, and queries on request.
 *
 * Only the forms in each model's own table are sent, since the manual's general grammar and its
 * tables disagree.
 */
#include "steps.h"

/* In the order of HIGHCROSS_SCOPE_CHOICES, after "all". */
static const struct {
    const char *name;
    enum highcross_verb verb;
    enum highcross_trait trait;
} scopes[] = {
    {"brief", HIGHCROSS_QUERY, HIGHCROSS_KNOWS_BRIEF},
    {"inputs", HIGHCROSS_QUERY_IN, HIGHCROSS_KNOWS_INPUTS},
    {"outputs", HIGHCROSS_QUERY_OUT, HIGHCROSS_KNOWS_OUTPUTS},
};

void highcross_ping(bop_job *job)
{
    highcross_send(job, (struct highcross_command){.verb = HIGHCROSS_PING}, highcross_confirm);
}

static void end_greeting(bop_job *job)
{
    struct highcross_module *module = job->device->state;

    if (module->impostor != NULL) {
        bop_refuse(job, "this module is a %s, not a %s; check \"link\" and \"model\"",
                   module->impostor->name, module->configured->name);
        return;
    }

    highcross_settle_last_port(job->device);
    module->settled = true;
    bop_finish(job, BOP_CONFIRMED);
}

/* A module greets and lists its state unasked, with no end marker but the reply to our PING. One
 * that does not greet is still worth that PING. */
void highcross_greet(bop_job *job)
{
    struct highcross_module *module = job->device->state;
    struct highcross_work *work = job->memory;

    module->settled = false;

    if (!module->greeting_awaited) {
        module->greeting_awaited = true;
        work->wait = HIGHCROSS_WAIT_GREETING;
        bop_ask(job, (bop_request){.flags = BOP_REQUEST_MAY_BE_IGNORED}, "await the greeting");
        return;
    }

    work->handles_errors = true;
    work->then = end_greeting;
    work->fence_due = true;
    highcross_fence(job);
}

static struct highcross_command refresh_of(const struct highcross_module *module)
{
    return (struct highcross_command){
        .verb = module->lacks_query_all ? HIGHCROSS_QUERY : module->model->refresh,
    };
}

/* An error is in the log by now, and is no reason to give the module up. */
static void end_poll(bop_job *job)
{
    struct highcross_module *module = job->device->state;

    if ((module->model->traits & HIGHCROSS_UNLISTED) != 0 && module->error[0] != '\0' &&
        !module->lacks_query_all) {
        module->lacks_query_all = true;
        return;
    }
    bop_finish(job, BOP_CONFIRMED);
}

void highcross_poll(bop_job *job)
{
    struct highcross_work *work = job->memory;

    work->handles_errors = true;
    if (!highcross_fence(job)) {
        highcross_send(job, refresh_of(job->device->state), end_poll);
    }
}

/* Gives a row of results if the point was heard, and says whether it was. */
static bool give_point(bop_job *job, enum highcross_group group, uint32_t index)
{
    const struct highcross_module *module = job->device->state;
    const struct highcross_points *points = &module->points[group];
    uint8_t words[HIGHCROSS_MAX_LINE];
    bop_writer value = bop_writer_of(words, sizeof words);

    if ((points->heard >> index & 1) == 0) {
        return false;
    }

    if ((points->faulty >> index & 1) != 0) {
        bop_write_text(&value, "fault");
    } else {
        highcross_name_value(&value, group, points->values[index]);
    }

    bop_result_text(job, "point", "%s.%u", highcross_groups[group].name, index + 1);
    bop_result_text(job, "value", "%s", (const char *)words);
    return true;
}

static void end_module_query(bop_job *job)
{
    for (uint32_t group = 0; group < HIGHCROSS_GROUP_COUNT; group++) {
        for (uint32_t index = 0; index < HIGHCROSS_MAX_POINTS; index++) {
            give_point(job, group, index);
        }
    }
    bop_finish(job, BOP_CONFIRMED);
}

void highcross_query_module(bop_job *job)
{
    const struct highcross_module *module = job->device->state;
    const uint32_t choice = (uint32_t)job->arguments[0].number;

    if (highcross_fence(job)) {
        return;
    }

    if (choice == 0) {
        highcross_send(job, refresh_of(module), end_module_query);
    } else if ((module->model->traits & scopes[choice - 1].trait) != 0) {
        highcross_send(job, (struct highcross_command){.verb = scopes[choice - 1].verb},
                       end_module_query);
    } else {
        bop_refuse(job, "a %s has no \"%s\" query; use \"query all\"", module->model->name,
                   scopes[choice - 1].name);
    }
}

static void end_point_query(bop_job *job)
{
    const uint32_t index = highcross_point(job);

    if (!give_point(job, job->group, index)) {
        bop_refuse(job, "the module said nothing of %s %u; check its set-up in the module",
                   highcross_groups[job->group].name, index + 1);
        return;
    }
    highcross_advance(job);
}

void highcross_query_points(bop_job *job)
{
    const struct highcross_module *module = job->device->state;

    if (highcross_fence(job)) {
        return;
    }

    if (job->group == HIGHCROSS_GROUP_INPUT &&
        (module->model->traits & HIGHCROSS_KNOWS_INPUTS) == 0) {
        bop_refuse(job, "a %s cannot be asked for its inputs; they show once it reports them",
                   module->model->name);
        return;
    }

    highcross_send(job, highcross_point_query(job), end_point_query);
}
