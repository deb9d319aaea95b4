/* The site file, typed and checked as far as it can be without plugins, points or users.
 *
 * Addresses, rules and the names in [access] stay text, with their lines: the engine resolves
 * them, and reports a fault with site_file_blame. Names are unique in each kind of section. */
#ifndef CONFIG_SITE_FILE_H
#define CONFIG_SITE_FILE_H

#include "base/buffer.h"
#include "base/error.h"
#include "config/labels.h"
#include "model/setup.h"

enum {
    SITE_FILE_MAX_DEVICES = 5000,
    SITE_FILE_MAX_BINDINGS = 5000,
    SITE_FILE_MAX_CODES = 8,
};

/* Each value has the line that gave it. When the key is absent, the line is 0, the text is NULL,
 * and a number or flag has its default. */
struct site_text {
    char *text; /* never "" */
    unsigned line;
};

struct site_number {
    double value;
    unsigned line;
};

struct site_flag {
    bool value;
    unsigned line;
};

struct site_texts {
    struct site_text *items;
    size_t count;
};

/* A reading with a special meaning. The two differ for a code such as 0x8000. */
struct site_code {
    double reading;
    double signed_reading;
};

struct site_codes {
    struct site_code items[SITE_FILE_MAX_CODES];
    size_t count;
    unsigned line;
};

/* What every [KIND NAME] section starts with. */
struct site_heading {
    char *name;
    unsigned line;
};

struct site_device {
    struct site_heading heading;
    struct site_text plugin;  /* always there; a name in lower case */
    struct settings settings; /* all its keys, `plugin` too, in lower case and each once */
};

/* [points ADDRESS]; the address is the heading's name. */
struct site_points {
    struct site_heading heading;
    struct site_text lock; /* the reason; absent for `lock = no` */
    struct site_flag confirm;
    struct site_flag intensity; /* when absent, the plugin says */
    struct site_text note;      /* for people, in `boardop report` */
    struct site_text unit;
    struct site_number scale; /* default 1; never 0 */
    struct site_number offset;
    struct site_codes invalid; /* readings that mean "no value" */
    struct site_number alarm_above;
    struct site_number alarm_below;
    struct site_number alarm_hysteresis;
    struct site_flag history;       /* whether they are recorded; when absent, the engine says */
    struct site_number dead_band;   /* by which a reading must move to be recorded */
    struct site_number debounce;    /* seconds */
    struct site_flag alarm;         /* the state of a contact that is an alarm */
    struct site_text alarm_choices; /* between commas */
};

/* [interlock NAME], [group NAME] and [page NAME]. Only a page's name may be free text. */
struct site_set {
    struct site_heading heading;
    struct site_text points;      /* always there */
    struct site_number dead_time; /* of an interlock, in seconds */
};

struct site_sets {
    struct site_set *items;
    size_t count;
};

/* Each item is one user or @group. */
struct site_access {
    unsigned line; /* of the section; 0 when there is none */
    struct site_texts view;
    struct site_texts operate;
    struct site_texts administer;
};

struct site_rule {
    struct site_heading heading;
    struct site_text when;        /* always there */
    struct site_texts conditions; /* each `if` */
    struct site_texts commands;   /* each `do`; at least one */
    struct site_flag enabled;     /* default yes */
    struct site_flag catch_up;
};

struct site_follow {
    struct site_heading heading;
    struct site_text source;      /* either this */
    struct site_texts conditions; /* or each `while` */
    struct site_text target;      /* absent only beside `alarm` */
    struct site_text alarm;       /* only with `while` */
    struct site_text on;
    struct site_text off;
    struct site_text stale;
};

struct site_merge {
    struct site_heading heading;
    struct site_text source; /* always there */
    struct site_text target; /* always there */
    struct site_text mode;
    struct site_number fade; /* seconds; default 2 */
    struct site_text indicator;

    bool is_highest;
};

struct site_variable {
    struct site_heading heading;
    struct site_text kind;
    struct site_text choices; /* between bars */
    struct site_number minimum;
    struct site_number maximum; /* default 100 */
    struct site_number step;
    struct site_text unit;
    struct site_text initial;

    uint32_t point_kind; /* enum bop_kind */
    double first_value;
};

/* Every [buttons] section together. Each LED's look is a bop_led_value. */
struct site_buttons {
    struct label_list bindings;
    struct site_flag leds; /* default yes */
    struct site_number led_on;
    struct site_number led_off;
    struct site_number led_stale;
    struct site_number led_overridden;
};

/* It has dates, a file, or both. */
struct site_calendar {
    struct site_heading heading;
    struct site_texts dates;
    struct site_text file; /* an absolute path */
    struct site_text match;
};

struct site_schedule {
    struct site_heading heading;
    struct site_text target;  /* always there */
    struct site_texts during; /* at least one */
    struct site_texts except;
    struct site_text on;
    struct site_text off;
    struct site_number lead; /* in seconds, like the next two */
    struct site_number lag;
    struct site_number warn;
    struct site_flag enabled; /* default yes */
};

struct site_mqtt {
    unsigned line;           /* of the section; 0 when there is none */
    struct site_text broker; /* always there */
    struct site_text site;
    struct site_flag commands;
    struct site_flag discovery; /* default yes */
    struct site_text discovery_prefix;
    struct site_text username;
    struct site_text password_file;
    struct site_text password_env;
    struct site_text ca_file;
    struct site_text cert_file;
    struct site_text key_file;
    struct site_text include;
    struct site_text exclude;
    struct site_text entities;
    struct site_number rate; /* above 0 when given */

    struct settings settings; /* all of the above as typed, to compare on a reload */
};

struct site_notify {
    struct site_heading heading;
    struct site_text run;       /* always there */
    struct site_number delay;   /* all in seconds */
    struct site_number repeat;  /* 0 for never */
    struct site_number timeout; /* default 30 */
};

/* An OSC address, and the line that it runs. */
struct site_osc_mapping {
    char *address;
    struct site_text command;
};

struct site_osc {
    unsigned line;               /* of the section; 0 when there is none */
    struct site_text listen;     /* always there, and sound for ip_parse_endpoint */
    struct site_texts allow;     /* each sound for ip_parse_network */
    struct site_number feedback; /* a port; 0 for the one that a message came from */
    struct site_osc_mapping *mappings;
    size_t mapping_count;
};

struct site_audit {
    unsigned line;
    struct site_number max_size; /* bytes in one file; default 10 MiB */
    struct site_number keep;     /* older files; default 5 */
};

struct site_history {
    unsigned line;
    struct site_flag enabled;     /* default yes */
    struct site_number max_size;  /* bytes; default 256 MiB */
    struct site_number keep_days; /* default 400 */
};

/* Paths (`state` and each `..._file`) are absolute: a relative one starts at the file's folder. */
struct site_file {
    char *path;           /* as it was given, for messages */
    struct buffer source; /* its bytes, from which site_file_parse makes a copy */
    unsigned line;        /* of [site] */
    struct site_text name;
    struct site_text state;
    struct site_number latitude; /* both or neither */
    struct site_number longitude;
    struct site_text timezone; /* one that this machine has */

    struct site_device *devices;
    size_t device_count;
    struct label_list labels; /* no address twice */
    struct site_points *points;
    size_t points_count;
    struct site_sets interlocks;
    struct site_sets groups;
    struct site_sets pages;
    struct site_rule *rules;
    size_t rule_count;
    struct site_follow *follows;
    size_t follow_count;
    struct site_merge *merges;
    size_t merge_count;
    struct site_calendar *calendars;
    size_t calendar_count;
    struct site_schedule *schedules;
    size_t schedule_count;
    struct site_variable *variables;
    size_t variable_count;

    struct site_buttons buttons;
    struct site_access access;
    struct site_mqtt mqtt;
    struct site_notify *notifies;
    size_t notify_count;
    struct site_osc osc;
    struct site_audit audit;
    struct site_history history;
};

/* These return NULL with ERROR_WRONG and "PATH:LINE: cause; suggestion". */
struct site_file *site_file_read(const char *path, struct error *error);
struct site_file *site_file_parse(const char *path, const void *bytes, size_t length,
                                  struct error *error);

/* Accepts NULL. */
void site_file_free(struct site_file *file);

/* The group of its one point, with the id 0. It borrows from the variable. */
bop_group site_variable_shape(const struct site_variable *variable);

/* Puts "PATH:LINE: " in front of the error, makes it ERROR_WRONG, and returns false. */
bool site_file_blame(const struct site_file *file, unsigned line, struct error *error);

#endif
