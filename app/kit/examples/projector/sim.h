/* The projector's side of the wire, for `boardop sim` and for tests. */
#ifndef SIM_H
#define SIM_H

#include <boardop/simulator.h>

extern const bop_simulator SIMULATOR;

#endif
