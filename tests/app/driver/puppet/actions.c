#include "puppet.h"

#include <boardop/serial.h>

enum {
    NAP_MS = 60000,
    PARTS = 3,
};

enum sin {
    SIN_OUTSIDE,
    SIN_IDLE,
    SIN_FLOOD,
    SIN_TWICE,
    SIN_VALUE,
    SIN_REDECLARE,
};

static void kick(bop_job *job)
{
    puppet_ask(job, 0, bop_confirm_on_reply, "KICK");
}

/* The tag says whether it reports progress. */
static void transfer(bop_job *job)
{
    if (job->turn > 0) {
        bop_result_number(job, "part", job->turn);
    }
    if (job->tag != 0) {
        bop_progress(job, job->turn, PARTS);
    }

    if (job->turn == PARTS) {
        bop_finish(job, BOP_CONFIRMED);
    } else {
        puppet_ask(job, 0, NULL, "PART %u", job->turn + 1);
    }
}

static void nap(bop_job *job)
{
    if (job->turn == 0) {
        bop_sleep(job, NAP_MS);
    } else {
        puppet_ask(job, 0, bop_confirm_on_reply, job->cancelled ? "TIDY" : "WAKE");
    }
}

static void flood(bop_device *device)
{
    for (uint32_t i = 0;; i++) {
        bop_report(device, RELAY, 0, i % 2);
    }
}

static void misbehave(bop_job *job)
{
    const enum sin sin = (enum sin)job->arguments[0].number;

    if (sin == SIN_OUTSIDE) {
        bop_report(job->device, RELAY, 4, 1);
    } else if (sin == SIN_VALUE) {
        bop_report(job->device, RELAY, 0, 7);
    } else if (sin == SIN_FLOOD) {
        flood(job->device);
    } else if (sin == SIN_TWICE) {
        bop_finish(job, BOP_CONFIRMED);
    } else if (sin == SIN_REDECLARE) {
        bop_declare(job->device, (bop_group){.id = RELAY,
                                             .kind = BOP_KIND_SWITCH,
                                             .name = "relay",
                                             .flags = BOP_GROUP_WRITABLE,
                                             .row_count = 1,
                                             .rows = &(bop_row){2, 4}});
    }

    if (sin != SIN_IDLE) {
        bop_finish(job, BOP_CONFIRMED);
    }
}

/* As a DMX adapter or an SDI-12 sensor needs it. */
static void wake(bop_job *job)
{
    const bop_serial *serial = job->device->host->extension(job->device, BOP_EXTENSION_SERIAL);

    serial->set_rate(job->device, 57600, "8N2");
    serial->set_lines(job->device, BOP_LINE_DTR, BOP_LINE_RTS);
    serial->send_break(job->device, (uint32_t)job->arguments[0].number);
    puppet_ask(job, 0, bop_confirm_on_reply, "AWAKE");
}

static const bop_field SECONDS[] = {{"seconds", "", BOP_TYPE_SECONDS, .minimum = 1, .maximum = 9}};
static const bop_field PART[] = {{"part", "", BOP_TYPE_INTEGER}};
static const bop_field SIN[] = {
    {"sin", "", BOP_TYPE_CHOICE, .choices = "outside|idle|flood|twice|value|redeclare"}};

const bop_action PUPPET_ACTIONS[] = {
    {"kick", "", "relay", .flags = BOP_ACTION_CHANGES_POINTS, .step = kick},
    {"pulse", "", "relay", .arguments = BOP_LIST(SECONDS), .step = kick},
    {"transfer", "", .tag = 1, .results = BOP_LIST(PART), .step = transfer},
    {"sweep", "", .changes = "relay", .results = BOP_LIST(PART), .step = transfer},
    {"nap", "", .flags = BOP_ACTION_CLEANS_UP, .step = nap},
    {"misbehave", "", .arguments = BOP_LIST(SIN), .step = misbehave},
    {"wake", "", .arguments = BOP_LIST(PART), .step = wake},
};
