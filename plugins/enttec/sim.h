/* A DMX USB Pro. It shares no code with the plugin. */
#ifndef ENTTEC_SIM_H
#define ENTTEC_SIM_H

#include <boardop/simulator.h>

extern const bop_simulator ENTTEC_SIMULATOR;

#endif
