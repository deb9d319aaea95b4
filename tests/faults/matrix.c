#include "matrix.h"

#include "support/check.h"

#include <stdio.h>

static bool holds(const struct row *row, const struct subject *subject)
{
    struct specimen *device = stage_open_virtual(subject, 1);

    row->play(device);
    if (!stage_close(device->stage)) {
        printf("FAILED in the row %s\n", row->name);
        return false;
    }
    return true;
}

void matrix_play(const struct row *rows, size_t count)
{
    unsigned cells = 0;
    unsigned failures = 0;

    for (const struct row *row = rows; row < rows + count; row++) {
        for (const struct subject *subject = NULL;
             (subject = subjects_next(subject, row->traits));) {
            if ((subject->traits & row->unless) == 0) {
                cells++;
                failures += !holds(row, subject);
            }
        }
    }

    printf("%u cells ", cells);
    CHECK_NUMBER(failures, 0);
}

void come_up(struct specimen *device)
{
    EACH_SPECIMEN (each, device->stage) {
        expect_calm(each);
    }
    stage_pass(device->stage, SECOND);
}

uint64_t longest_delay_ms(const struct specimen *device)
{
    return specimen_has(device, TRAIT_SELECTED) ? 2 * SECOND : 6 * SECOND;
}

void expect_calm(struct specimen *device)
{
    EXPECT_SOON(device, specimen_is_calm(device));
}

void expect_unbroken_link(struct specimen *device)
{
    EXPECT(device, specimen_is_online(device) && device->arrivals == 1 && device->attempts == 1);
}

void expect_all_succeeded(struct specimen *device)
{
    expect_calm(device);
    for (size_t i = 0; i < device->command_count; i++) {
        EXPECT(device, device->commands[i]->outcome <= OUTCOME_SENT);
    }
}

struct watched *first_switch(struct specimen *device)
{
    uint32_t index = 0;

    for (size_t i = 0; i < device->output_count; i++) {
        if (specimen_group(device, &device->outputs[i], &index)->shape.kind == BOP_KIND_SWITCH) {
            return &device->outputs[i];
        }
    }
    return NULL;
}
