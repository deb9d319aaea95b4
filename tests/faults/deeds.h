/* What a test does to a specimen. Each deed goes into its story. */
#ifndef TESTS_FAULTS_DEEDS_H
#define TESTS_FAULTS_DEEDS_H

#include "stage.h"

/* A seeded value that the point can take, and does not truly have now. */
double deed_other_value(const struct specimen *specimen, const struct watched *point);

/* Gives a command, and does not wait. It lasts as long as the specimen. */
const struct command *deed_write(struct specimen *specimen, struct watched *first, uint32_t count,
                                 double value);
const struct command *deed_write_any(struct specimen *specimen);
const struct command *deed_change_first(struct specimen *specimen);
const struct command *deed_act_unrepeatably(struct specimen *specimen);

/* The same, on the engine's stage alone. */
const struct command *deed_pulse(struct specimen *specimen, struct watched *point, double seconds);

/* Changes an output, and expects that to succeed and to be true. */
void deed_prove_control(struct specimen *specimen);

/* Changes a point at the device itself. */
void deed_disturb(struct specimen *specimen, struct watched *point, double value);
void deed_disturb_any(struct specimen *specimen);
void deed_reboot(struct specimen *specimen);

/* As in docs/simulators.md. */
void deed_fault(struct specimen *specimen, const char *name, const char *value);
void deed_clear_faults(struct specimen *specimen);

void deed_befall(struct specimen *specimen, enum mishap mishap);

#endif
