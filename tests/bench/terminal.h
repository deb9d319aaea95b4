/* Programs on a pseudo-terminal, as the benchmarks use them. */
#ifndef TESTS_BENCH_TERMINAL_H
#define TESTS_BENCH_TERMINAL_H

#include "bench/actor.h"

/* A site file's section for the dimmer that an actor plays; it takes the actor's port. */
#define LAMP_DEVICE "[device lamp]\nplugin = highcross\nlink = tcp://127.0.0.1:%u\nmodel = dm3\n"
#define LAMP_POINT "lamp.dimmer.1"

/* About as fast as anyone types, so that each key finds the processes asleep. */
#define KEY_GAP_MS 40.0

/* Reads and counts what the program draws in this time. */
size_t terminal_drain(struct process *program, double milliseconds);

/* Reads until it has drawn this text. */
void terminal_await(struct process *program, const char *text);

/* A console with its cursor on a level that is at 50%, once it has drawn that. */
struct process *terminal_open_console(const char *point);

/* A program that steps a level with + and -, and the device that it steps it at. */
struct stepper {
    struct process *program;
    struct actor *device;
    struct samples latency_ms;
    struct samples drawn_bytes;
};

/* Presses + or -, by turns. */
void terminal_step(struct stepper *stepper);

#endif
