/* One subject on a stage: what is true of it, what boardop shows of it, and what it was asked. */
#ifndef TESTS_FAULTS_SPECIMEN_H
#define TESTS_FAULTS_SPECIMEN_H

#include "api/protocol.h"
#include "model/device.h"
#include "sim/unit.h"
#include "subjects.h"

#define SPECIMEN_FORMAT(position) __attribute__((format(printf, position, (position) + 1)))

struct stage;

/* A point that the referee watches. */
struct watched {
    const char *group;
    struct point_number number;
    char name[32]; /* as the simulator knows it: "relay.1/3" */

    /* Its true values, from the one that was last shown to the present one. */
    double *history;
    size_t history_count;

    bool was_written;
    double written; /* by the latest command that was not refused */

    bool was_pulsed; /* so an off may come that no command asks for */
    bool is_timed;   /* only a pulse can have switched it on */
};

/* A write to neighbouring watched points, or with none, the subject's unrepeatable action. */
struct command {
    struct specimen *specimen;
    int64_t number;
    struct watched *points;
    uint32_t count;
    double value;
    double pulse_seconds; /* 0 for a plain write */

    uint32_t reached; /* a bit for each point that has truly had the value since */
    bool met_no_device;
    bool has_ended;
    uint64_t ended_ms;
    enum outcome outcome;
};

struct specimen {
    struct stage *stage;
    size_t position;
    const struct subject *subject;
    struct plugin *plugin;

    struct settings simulator_settings;
    struct sim_unit *unit; /* the stage's */
    bool is_unplugged;
    unsigned attempts; /* to open its link; counted on the virtual stage alone */

    const struct device *shown; /* the stage's */
    unsigned firings;           /* of a rule on its input */
    struct buffer log;
    struct buffer story; /* the first one's tells of all who share its line */

    struct watched *outputs;
    size_t output_count;
    struct watched input;

    struct command **commands;
    size_t command_count;
    size_t first_recent; /* those before it ended long ago */

    /* The referee's. */
    bool was_online;
    unsigned arrivals; /* how often it has come online */
    uint64_t left_ms;  /* when it was last seen to go */
    uint64_t spoke_ms;
    uint64_t bytes_out;
    size_t unrepeatable_asked;
    size_t unrepeatable_taken;
};

/* --- For stages --- */

struct specimen *specimen_new(struct stage *stage, const struct subject *subject);
void specimen_free(struct specimen *specimen);
struct sim_unit_options specimen_unit_options(const struct specimen *specimen);

/* Adds KEY=VALUE words, and the specimen's address on a line that it shares. */
void specimen_read_settings(const struct specimen *specimen, struct settings *settings,
                            const char *words);

/* "relay.1/3", for the last point of the range. */
struct watched specimen_name_point(struct range range);

/* --- What is so --- */

/* Whether it has any of these. */
bool specimen_has(const struct specimen *specimen, uint32_t traits);
double specimen_truth(const struct specimen *specimen, const struct watched *point);

/* NULL while the point is not declared. */
struct group *specimen_group(const struct specimen *specimen, const struct watched *point,
                             uint32_t *index);
struct point specimen_shown(const struct specimen *specimen, const struct watched *point);

bool specimen_is_online(const struct specimen *specimen);
bool specimen_is_offline(const struct specimen *specimen);
bool specimen_says(const struct specimen *specimen, const char *part_of_detail);

/* Whether every output is shown so. */
bool specimen_shows_all(const struct specimen *specimen, enum point_state state);

/* Online, with no command open, and with each output that can be read confirmed as it truly is. */
bool specimen_is_calm(const struct specimen *specimen);

SPECIMEN_FORMAT(2) void specimen_tell(struct specimen *specimen, const char *format, ...);
SPECIMEN_FORMAT(2) void specimen_fail(struct specimen *specimen, const char *format, ...);

#endif
