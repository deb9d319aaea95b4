/* A boardop plugin for a projector with a login. README.md has the protocol. */
#include "sim.h"

#include <boardop/lines.h>
#include <openssl/evp.h>

enum {
    POWER_GROUP,
    HEALTH_GROUP,
    NAME_GROUP,
};

enum {
    PASSWORD_SETTING = 0,
    MAX_PASSWORD = 32,
    MD5_SIZE = 16,
};

/* What a job awaits. The poll asks for all but the first, in this order. */
enum reply {
    REPLY_CHALLENGE,
    REPLY_POWER,
    REPLY_HEALTH,
    REPLY_NAME,
};

static const char *const COMMANDS[] = {
    [REPLY_POWER] = "POWR", [REPLY_HEALTH] = "ERST", [REPLY_NAME] = "NAME"};

static const char *const PARTS[] = {"Fan", "Lamp", "Temperature", "Cover", "Filter", "Other"};

struct projector {
    char digest[2 * MD5_SIZE + 1]; /* goes before the next command; "" after the first */
};

static const bop_field SETTINGS[] = {
    [PASSWORD_SETTING] = {.name = "password",
                          .help = "The projector's PJLink password.",
                          .type = BOP_TYPE_TEXT,
                          .flags = BOP_FIELD_OPTIONAL | BOP_FIELD_SECRET,
                          .minimum = 1,
                          .maximum = MAX_PASSWORD},
};

static void create(bop_device *device)
{
    bop_declare(device, (bop_group){.id = POWER_GROUP,
                                    .kind = BOP_KIND_SWITCH,
                                    .flags = BOP_GROUP_WRITABLE,
                                    .name = "power",
                                    .count = 1});
    bop_declare(device, (bop_group){.id = HEALTH_GROUP,
                                    .kind = BOP_KIND_CHOICE,
                                    .name = "health",
                                    .choices = "ok|warning|error",
                                    .count = BOP_COUNT(PARTS)});
    bop_declare(device,
                (bop_group){.id = NAME_GROUP, .kind = BOP_KIND_TEXT, .name = "name", .count = 1});

    for (uint32_t i = 0; i < BOP_COUNT(PARTS); i++) {
        bop_label(device, HEALTH_GROUP, i, PARTS[i]);
    }
}

static void make_digest(bop_device *device, const char *challenge, const char *password)
{
    struct projector *projector = device->state;
    char joined[BOP_MAX_LINE];
    unsigned char md5[MD5_SIZE] = {0};

    (void)snprintf(joined, sizeof joined, "%s%s", challenge, password);
    (void)EVP_Digest(joined, strlen(joined), md5, NULL, EVP_md5(), NULL);
    for (size_t i = 0; i < MD5_SIZE; i++) {
        (void)snprintf(projector->digest + 2 * i, sizeof "ff", "%02x", md5[i]);
    }

    bop_conceal(device, bop_bytes_of(projector->digest, strlen(projector->digest)));
}

static enum bop_frame_kind take_greeting(bop_device *device, bop_job *job, const char *greeting)
{
    const char *password = device->settings[PASSWORD_SETTING].text;
    struct projector *projector = device->state;
    char challenge[sizeof "498e4a67"];

    if (strcmp(greeting, "ERRA") == 0) {
        if (job != NULL) {
            bop_refuse(job, "the projector refused the password");
        }
        bop_disconnect(device, BOP_GIVE_UP, "the projector refused the password; check it");
    } else if (strcmp(greeting, "0") == 0) {
        projector->digest[0] = '\0';
    } else if (sscanf(greeting, "1 %8s", challenge) != 1) {
        return BOP_FRAME_JUNK;
    } else if (password == NULL) {
        bop_disconnect(device, BOP_GIVE_UP, "the projector asks for a password; set `password`");
    } else {
        make_digest(device, challenge, password);
    }
    return job != NULL && job->expect == REPLY_CHALLENGE ? BOP_FRAME_REPLY : BOP_FRAME_REPORT;
}

static void publish(bop_device *device, enum reply reply, const char *value)
{
    if (reply == REPLY_NAME) {
        bop_report_text(device, NAME_GROUP, 0, value);
    } else if (reply == REPLY_POWER && strlen(value) == 1 && strchr("0123", value[0]) != NULL) {
        bop_report(device, POWER_GROUP, 0, value[0] == '1' || value[0] == '3');
    } else if (reply == REPLY_HEALTH && strspn(value, "012") == BOP_COUNT(PARTS)) {
        for (uint32_t i = 0; i < BOP_COUNT(PARTS); i++) {
            bop_report(device, HEALTH_GROUP, i, value[i] - '0');
        }
    }
}

static void take_error(bop_device *device, bop_job *job, enum reply reply, const char *error)
{
    static const uint32_t GROUPS[] = {
        [REPLY_POWER] = POWER_GROUP, [REPLY_HEALTH] = HEALTH_GROUP, [REPLY_NAME] = NAME_GROUP};

    if (job->change_count > 0) {
        bop_refuse(job, "the projector said %s; if it is warming up or cooling down, wait", error);
    } else {
        bop_publish(device, GROUPS[reply], 0, NULL, reply == REPLY_HEALTH ? BOP_COUNT(PARTS) : 1,
                    BOP_UNKNOWN);
    }
}

static enum bop_frame_kind take_line(bop_device *device, bop_job *job, const char *line)
{
    char command[sizeof "POWR"];
    int start = 0;

    if (strncmp(line, "PJLINK ", strlen("PJLINK ")) == 0) {
        bop_explain(device, "login");
        return take_greeting(device, job, line + strlen("PJLINK "));
    }
    if (sscanf(line, "%%1%4[A-Z]=%n", command, &start) != 1 || start == 0) {
        return BOP_FRAME_JUNK;
    }
    if (job == NULL || job->expect == REPLY_CHALLENGE ||
        strcmp(command, COMMANDS[job->expect]) != 0) {
        return BOP_FRAME_REPORT;
    }

    const char *value = line + start;

    if (strncmp(value, "ERR", strlen("ERR")) == 0 && strlen(value) == strlen("ERR1")) {
        take_error(device, job, job->expect, value);
    } else if (job->change_count == 0) {
        publish(device, job->expect, value);
    } else if (strcmp(value, "OK") != 0) {
        return BOP_FRAME_REPORT;
    }
    return BOP_FRAME_REPLY;
}

static bop_frame receive(bop_device *device, const bop_input *input)
{
    return bop_receive_line(device, input, take_line);
}

/* A request with no bytes only waits: here the projector speaks first. */
static void log_in(bop_job *job)
{
    bop_ask(job, (bop_request){.expect = REPLY_CHALLENGE, .on_reply = bop_confirm_on_reply},
            "the greeting");
}

static void ask(bop_job *job, enum reply reply, const char *argument, bop_reply *on_reply)
{
    struct projector *projector = job->device->state;
    const bop_request request = {.meaning = COMMANDS[reply], .expect = reply, .on_reply = on_reply};

    bop_ask_line(job, request, "%s%%1%s %s\r", projector->digest, COMMANDS[reply], argument);
    projector->digest[0] = '\0';
}

static void read_power(bop_job *job)
{
    ask(job, REPLY_POWER, "?", bop_confirm_on_reply);
}

static void read_all(bop_job *job)
{
    const enum reply reply = REPLY_POWER + job->turn;

    ask(job, reply, "?", reply == REPLY_NAME ? bop_confirm_on_reply : NULL);
}

static void write_power(bop_job *job)
{
    ask(job, REPLY_POWER, job->changes[0].value != 0 ? "1" : "0", bop_confirm_on_reply);
}

static const void *extension(const char *name)
{
    return strcmp(name, BOP_EXTENSION_SIMULATOR) == 0 ? &SIMULATOR : NULL;
}

const bop_plugin bop_entry = {
    BOP_PLUGIN_HEAD,
    .name = "projector",
    .vendor = "Example projector",
    .summary = "The power, health and name of a PJLink projector.",
    .version = "0.1.0",
    .flags = BOP_PLUGIN_TEXT | BOP_PLUGIN_HANGS_UP,
    .links = BOP_LINK_TCP,
    .tcp_port = 4352,
    .timeout_ms = 2500,
    .poll_ms = 2000,
    .state_size = sizeof(struct projector),
    .settings = BOP_LIST(SETTINGS),
    .create = create,
    .receive = receive,
    .login = log_in,
    .poll = read_all,
    .probe = read_power,
    .write = write_power,
    .extension = extension,
};
