#include "sim/faults.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "sim/duration.h"
#include "sim/random.h"

#include <string.h>

enum {
    CONNECTIONS = BOP_LINK_TCP | BOP_LINK_LISTEN,
    STREAMS = CONNECTIONS | BOP_LINK_SERIAL,
    ANY_LINK = STREAMS | BOP_LINK_UDP,
};

enum {
    PERCENT = 100,
    SHARE_STEPS = 1000000,
};

static bool parse_nothing(const char *text, struct sim_fault *fault)
{
    (void)fault;
    return text[0] == '\0';
}

static bool parse_seconds(const char *text, struct sim_fault *fault)
{
    return sim_duration_parse(text, &fault->amount);
}

static bool parse_count(const char *text, struct sim_fault *fault)
{
    int64_t count = 0;

    if (!number_parse_integer(text, &count) || count < 1) {
        return false;
    }

    fault->amount = (uint64_t)count;
    return true;
}

static bool parse_frames(const char *text, struct sim_fault *fault)
{
    const size_t length = strcspn(text, "%");

    if (strcmp(text + length, "%") != 0) {
        return parse_count(text, fault);
    }

    char *number = text_copy_part(text, length);
    const bool is_number = number_parse_real(number, &fault->percent);

    free(number);
    return is_number && fault->percent >= 0 && fault->percent <= PERCENT;
}

static bool parse_line(const char *text, struct sim_fault *fault)
{
    buffer_print(&fault->bytes, "%s\r\n", text);
    return true;
}

static bool parse_hex(const char *text, struct sim_fault *fault)
{
    return number_parse_hex(text, &fault->bytes) && fault->bytes.length > 0;
}

struct form {
    bool (*parse)(const char *text, struct sim_fault *fault);
    const char *wanted;
};

static const struct form flag = {parse_nothing, "on"};
static const struct form seconds = {parse_seconds, "seconds"};
static const struct form size = {parse_count, "a number of bytes"};
static const struct form port = {parse_count, "a port"};
static const struct form frames = {parse_frames, "a number of frames, a share such as 10%,"};
static const struct form line = {parse_line, "text"};
static const struct form hex = {parse_hex, "bytes in hex"};

static const struct kind {
    const char *name;
    const struct form *form;
    const char *default_value;
    unsigned links;
} kinds[SIM_FAULT_COUNT] = {
    [SIM_FAULT_MUTE] = {"mute", &flag, "", ANY_LINK},
    [SIM_FAULT_REFUSE] = {"refuse", &flag, "", ANY_LINK},
    [SIM_FAULT_BUSY] = {"busy", &line, "Port already in use", CONNECTIONS},
    [SIM_FAULT_IDLE] = {"idle", &seconds, "5", CONNECTIONS},
    [SIM_FAULT_ONE_REQUEST] = {"one_request", &flag, "", CONNECTIONS},
    [SIM_FAULT_BANNER] = {"banner", &line, "Serial server, port 1", CONNECTIONS},
    [SIM_FAULT_TELNET] = {"telnet", &flag, "", CONNECTIONS},
    [SIM_FAULT_OLD_BYTES] = {"old_bytes", &hex, "", CONNECTIONS},
    [SIM_FAULT_BACKLOG] = {"backlog", &flag, "", CONNECTIONS},
    [SIM_FAULT_JUNK] = {"junk", &hex, "7E 3F 7E 0D 0A", ANY_LINK},
    [SIM_FAULT_GARBLE] = {"garble", &frames, "100%", ANY_LINK},
    [SIM_FAULT_SPLIT] = {"split", &size, "1", STREAMS},
    [SIM_FAULT_MERGE] = {"merge", &seconds, "0.05", STREAMS},
    [SIM_FAULT_ECHO] = {"echo", &flag, "", STREAMS},
    [SIM_FAULT_DELAY] = {"delay", &seconds, "0.1", ANY_LINK},
    [SIM_FAULT_DROP_REPLIES] = {"drop_replies", &frames, "100%", ANY_LINK},
    [SIM_FAULT_DROP_REQUESTS] = {"drop_requests", &frames, "100%", ANY_LINK},
    [SIM_FAULT_HOLD_REPLIES] = {"hold_replies", &flag, "", ANY_LINK},
    [SIM_FAULT_HOLD_REQUESTS] = {"hold_requests", &flag, "", ANY_LINK},
    [SIM_FAULT_OVERRUN] = {"overrun", &size, "16", ANY_LINK},
    [SIM_FAULT_ONLY_FROM_PORT] = {"only_from_port", &port, "", BOP_LINK_UDP},
};

static void switch_off(struct sim_fault *fault)
{
    buffer_free(&fault->bytes);
    *fault = (struct sim_fault){0};
}

void sim_faults_clear(struct sim_faults *faults)
{
    for (size_t i = 0; i < SIM_FAULT_COUNT; i++) {
        switch_off(&faults->of[i]);
    }
}

static const struct kind *find_kind(const char *name)
{
    for (size_t i = 0; i < SIM_FAULT_COUNT; i++) {
        if (choices_find(kinds[i].name, name) == 0) {
            return &kinds[i];
        }
    }
    return NULL;
}

bool sim_faults_exists(const char *name)
{
    return find_kind(name) != NULL;
}

void sim_faults_suggest(struct suggestion *suggestion)
{
    for (size_t i = 0; i < SIM_FAULT_COUNT; i++) {
        suggest_consider(suggestion, kinds[i].name);
    }
}

static bool refuse_name(const char *name, struct error *error)
{
    struct suggestion suggestion = {.typed = name};

    error_write(error, ERROR_WRONG, "there is no fault \"%.40s\"", name);
    sim_faults_suggest(&suggestion);

    if (!suggest_tell(&suggestion, error)) {
        for (size_t i = 0; i < SIM_FAULT_COUNT; i++) {
            error_append(error, "%s%s", i == 0 ? "; there are " : ", ", kinds[i].name);
        }
    }
    return false;
}

bool sim_faults_set(struct sim_faults *faults, const char *name, const char *value,
                    enum bop_link_kind link, struct error *error)
{
    const struct kind *kind = find_kind(name);

    if (kind == NULL) {
        return refuse_name(name, error);
    }
    if ((kind->links & link) == 0) {
        const char *links = kind->links == BOP_LINK_UDP ? "UDP" : "TCP";

        return error_set(error, ERROR_WRONG, "%s is a fault of %s links only", kind->name,
                         kind->links == STREAMS ? "TCP and serial" : links);
    }

    const bool is_default = value[0] == '\0' || choices_find("on|yes", value) >= 0;
    struct sim_fault fault = {.on = choices_find("off|no", value) < 0};

    if (fault.on && !kind->form->parse(is_default ? kind->default_value : value, &fault)) {
        switch_off(&fault);
        return error_set(error, ERROR_WRONG, "%s takes %s or off", kind->name, kind->form->wanted);
    }

    switch_off(&faults->of[kind - kinds]);
    faults->of[kind - kinds] = fault;
    return true;
}

void sim_faults_print(struct buffer *out, const struct sim_faults *faults)
{
    for (size_t i = 0; i < SIM_FAULT_COUNT; i++) {
        if (faults->of[i].on) {
            buffer_separate(out, " ");
            buffer_append_text(out, kinds[i].name);
        }
    }
}

bool sim_fault_strikes(struct sim_fault *fault, uint64_t *random_state)
{
    if (!fault->on) {
        return false;
    }
    if (fault->amount == 0) {
        return sim_random(random_state, SHARE_STEPS) < fault->percent * SHARE_STEPS / PERCENT;
    }

    fault->on = --fault->amount > 0;
    return true;
}
