/* A capture: what passed between a plugin and one device, as a text that people save and mail.
 * docs/captures.md describes the format. A file holds one capture or several. */
#ifndef CAPTURE_CAPTURE_H
#define CAPTURE_CAPTURE_H

#include "base/buffer.h"
#include "model/setup.h"

#define CAPTURE_HEADING "boardop capture"
#define CAPTURE_HOST "host" /* stands for the link's host, wherever that was named */

enum {
    CAPTURE_FORMAT = 1,
    CAPTURE_MAX_FILE = 16 * 1024 * 1024,
    CAPTURE_MAX_FRAME = 1024 * 1024,
    CAPTURE_MAX_SETTINGS = 2048,
};

/* After each kind: the members of struct capture_event that it uses. */
enum capture_kind {
    CAPTURE_OPEN,
    CAPTURE_CLOSED,  /* text: why */
    CAPTURE_HANG_UP, /* the device closed the connection, which may be its way; text: "reset" */
    CAPTURE_REOPEN,  /* the next connection to such a device */
    CAPTURE_OUT,     /* role, bytes, text: the meaning */
    CAPTURE_IN,      /* likewise */
    CAPTURE_TIMEOUT, /* text: the meaning of the request */
    CAPTURE_IGNORED, /* the same, where the plugin allows for silence */
    CAPTURE_SENDER,  /* text: a number for whoever sent the datagrams that follow */

    CAPTURE_SET,    /* text: "relay.1-3 on; relay.5 off" */
    CAPTURE_DO,     /* text: `relay.3 pulse "2"`, or with no points `reboot` */
    CAPTURE_CANCEL, /* of the latest action */

    /* From here on they only tell the reader. */
    CAPTURE_DONE,    /* text: the outcome of a command */
    CAPTURE_ONLINE,  /* text: the device's detail */
    CAPTURE_OFFLINE, /* likewise */
    CAPTURE_INFO,    /* text: a line of the log */
    CAPTURE_WARNING, /* likewise */

    CAPTURE_VERIFY, /* `boardop verify` began */
    CAPTURE_NOTE,   /* text: what a person said */
    CAPTURE_GAP,    /* events are missing here */
};
#define CAPTURE_KINDS                                                                              \
    "open|closed|hang-up|reopen|out|in|timeout|ignored|sender|set|do|cancel|done|online|offline|"  \
    "info|warning|"                                                                                \
    "verify|note|gap"

/* What a frame was for, or what the plugin took it for. */
enum capture_role {
    CAPTURE_LOGIN,
    CAPTURE_GREETING,
    CAPTURE_POLL,
    CAPTURE_PROBE,
    CAPTURE_SELECT,
    CAPTURE_WRITE,
    CAPTURE_ACTION,
    CAPTURE_TASK,
    CAPTURE_UNASKED, /* sent outside any job, as from a timer */

    CAPTURE_REPLY,
    CAPTURE_LATE, /* a reply when no request was waiting */
    CAPTURE_REPORT,
    CAPTURE_RESTATED, /* a report that belongs to a poll, and tells nothing new */
    CAPTURE_FOREIGN,
    CAPTURE_JUNK,
    CAPTURE_FILLER,
    CAPTURE_ECHO,   /* of what was sent */
    CAPTURE_TELNET, /* negotiation, which the host takes out */
};
#define CAPTURE_OUT_ROLES "login|greeting|poll|probe|select|write|action|task|unasked"
#define CAPTURE_IN_ROLES "reply|late|report|restated|foreign|junk|filler|echo|telnet"

struct capture_event {
    uint64_t time_ms; /* since the capture's start */
    enum capture_kind kind;
    enum capture_role role;
    bool is_text; /* its bytes are written in quotes */
    struct buffer bytes;
    char *text;    /* owned and clean; never NULL */
    unsigned line; /* in its file */
};

/* Points that were confirmed to have one value at the end: "relay.1-3", "on". */
struct capture_points {
    char *address;
    char *value;
    unsigned line;
};

/* A zeroed capture is empty. One that was read has a device, a plugin and a link. */
struct capture {
    unsigned line; /* of its heading */
    char *device;
    char *boardop_version;
    char *plugin;
    char *plugin_version;
    char *model;
    int64_t started_ms;  /* on the wall clock */
    uint32_t timeout_ms; /* in force for the device */

    struct settings settings; /* with FIELD_MASK for a secret */

    struct capture_event *events; /* in order of time */
    size_t event_count;
    struct capture_points *points;
    size_t points_count;
};

struct captures {
    struct capture *items;
    size_t count;
};

void capture_free(struct capture *capture);
void captures_free(struct captures *captures);

/* Appends an event with a cleaned copy of the text. It is valid until the next is added. */
struct capture_event *capture_add(struct capture *capture, uint64_t time_ms, enum capture_kind kind,
                                  const char *text);

bop_bytes capture_bytes(const struct capture_event *event);
bool capture_is_frame(const struct capture_event *event);

/* Whether a frame of this role goes out by itself, again and again. */
bool capture_is_routine(enum capture_role role);

/* Appends its text, from the heading to the line "end". */
void capture_write(struct buffer *out, const struct capture *capture);

/* These append one capture or more. They fail with ERROR_WRONG and "NAME:LINE: cause"; the list
 * must be freed either way. */
bool captures_parse(const char *name, const void *bytes, size_t length, struct captures *captures,
                    struct error *error);
bool captures_read(const char *path, struct captures *captures, struct error *error);

#endif
