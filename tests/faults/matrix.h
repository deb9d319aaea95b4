/* A matrix plays each way in which a link fails against each subject that it can befall, in virtual
 * time. The referee watches throughout, so a row states only what it expects beyond the safety
 * rules. */
#ifndef TESTS_FAULTS_MATRIX_H
#define TESTS_FAULTS_MATRIX_H

#include "deeds.h"

#define SECOND UINT64_C(1000)
#define MINUTE (60 * SECOND)

struct row {
    const char *name;
    void (*play)(struct specimen *device);
    uint32_t traits; /* that a subject needs */
    uint32_t unless; /* that leave it out */
};

#define ROW(function, needed) .name = #function, .play = (function), .traits = (needed)

/* Fails the test when any cell has failed. */
void matrix_play(const struct row *rows, size_t count);

/* Leaves its whole line online for long enough that what it reports is news. */
void come_up(struct specimen *device);

/* The latest that a reply may be, and still be told from others. See docs/plugin-abi.md. */
uint64_t longest_delay_ms(const struct specimen *device);

/* NULL when none of its outputs is one. */
struct watched *first_switch(struct specimen *device);

void expect_calm(struct specimen *device);
void expect_unbroken_link(struct specimen *device);
void expect_all_succeeded(struct specimen *device);

#endif
