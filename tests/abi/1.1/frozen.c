/* A plugin for the template's relay box, built against the headers of ABI 1.1 that lie beside it.
 * Neither they nor this file may change: they stand for all that third parties have shipped. */
#include <boardop/levels.h>
#include <boardop/lines.h>

enum {
    RELAYS,
    STATE,
    LAMPS,
    LAMP_COUNT = 4
};

struct box {
    uint32_t logins;
    uint32_t steps;
    uint8_t lamps[LAMP_COUNT];
};

static const bop_field SETTINGS[] = {{"token", "It is sent at login.", BOP_TYPE_TEXT,
                                      BOP_FIELD_SECRET, .minimum = 1, .maximum = 32}};
static const bop_field FACTS[] = {
    {"host", "As the link names it.", BOP_TYPE_TEXT, .maximum = 255},
    {"port", "Of the link.", BOP_TYPE_INTEGER},
    {"logins", "One for each connection.", BOP_TYPE_INTEGER},
    {"steps", "Runs that fades have stored.", BOP_TYPE_INTEGER},
};

static void create(bop_device *device)
{
    bop_declare(device, (bop_group){.id = RELAYS,
                                    .kind = BOP_KIND_SWITCH,
                                    .flags = BOP_GROUP_WRITABLE,
                                    .name = "relay",
                                    .count = 8});
    bop_declare(device,
                (bop_group){.id = STATE, .kind = BOP_KIND_TEXT, .name = "state", .count = 1});
    bop_declare(device, (bop_group){.id = LAMPS,
                                    .kind = BOP_KIND_LEVEL,
                                    .flags = BOP_GROUP_WRITABLE | BOP_GROUP_WRITE_ONLY,
                                    .name = "lamp",
                                    .count = LAMP_COUNT});
}

static enum bop_frame_kind read_line(bop_device *device, bop_job *job, const char *line)
{
    char relays[9];

    if (sscanf(line, "STATE %8[01]", relays) == 1) {
        for (uint32_t i = 0; relays[i] != '\0'; i++) {
            bop_report(device, RELAYS, i, relays[i] == '1');
        }
        bop_report_text(device, STATE, 0, line);
    }
    return job != NULL ? BOP_FRAME_REPLY : BOP_FRAME_REPORT;
}

static bop_frame receive(bop_device *device, const bop_input *input)
{
    return bop_receive_line(device, input, read_line);
}

/* The box has no login, and answers each of these with an error. */
static void log_in(bop_job *job)
{
    struct box *box = job->device->state;

    if (job->turn == 0) {
        box->logins++;
        bop_conceal(job->device, bop_bytes_of("digest", strlen("digest")));
        bop_ask_line(job, (bop_request){0}, "LOGIN %s digest\r\n", job->device->settings[0].text);
    } else {
        bop_ask_line(job,
                     (bop_request){.flags = BOP_REQUEST_SECRET,
                                   .meaning = "the session",
                                   .on_reply = bop_confirm_on_reply},
                     "SESSION private\r\n");
    }
}

static void read_relays(bop_job *job)
{
    bop_ask_line(job, (bop_request){.on_reply = bop_confirm_on_reply}, "GET\r\n");
}

static void store(bop_device *device, uint32_t group, uint32_t first, const uint8_t *levels,
                  uint32_t count)
{
    struct box *box = device->state;

    box->steps += group == LAMPS;
    memcpy(box->lamps + first, levels, count);
}

/* The lamps exist only in here. */
static void write_points(bop_job *job)
{
    if (job->group == LAMPS) {
        bop_finish(job, BOP_SENT);
        return;
    }

    bop_take(job, 1);
    bop_ask_line(job, (bop_request){.on_reply = bop_confirm_on_reply}, "SET %u %g\r\n",
                 job->changes[0].index + 1, job->changes[0].value);
}

static void flip(bop_job *job)
{
    bop_ask_line(job, (bop_request){.on_reply = bop_confirm_on_reply}, "FLIP %u\r\n",
                 job->changes[0].index + 1);
}

static void tell_facts(bop_job *job)
{
    const struct box *box = job->device->state;

    bop_result_text(job, "host", "%s", job->device->host_name);
    bop_result_number(job, "port", job->device->port);
    bop_result_number(job, "logins", box->logins);
    bop_result_number(job, "steps", box->steps);
    bop_finish(job, BOP_CONFIRMED);
}

static void doubt(bop_job *job)
{
    bop_finish_uncertain(job, "it may have %s", "worked");
}

static void disconnect(bop_job *job)
{
    bop_disconnect(job->device, (enum bop_after_disconnect)job->tag, "it was asked to");
    bop_finish(job, BOP_CONFIRMED);
}

static const bop_action ACTIONS[] = {
    {"flip", "Switch it over.", "relay", .flags = BOP_ACTION_CHANGES_POINTS | BOP_ACTION_ONE_POINT,
     .step = flip},
    {"facts", "Tell what the host has done.", .results = BOP_LIST(FACTS), .step = tell_facts},
    {"doubt", "End as uncertain.", .step = doubt},
    {"hang-up", "Close the connection.", .tag = BOP_HANG_UP, .step = disconnect},
    {"give-up", "Stay offline.", .tag = BOP_GIVE_UP, .step = disconnect},
};

static const void *extension(const char *name)
{
    static const bop_levels levels = {.size = sizeof levels, .store = store};

    return strcmp(name, BOP_EXTENSION_LEVELS) == 0 ? &levels : NULL;
}

const bop_plugin bop_entry = {
    BOP_PLUGIN_HEAD,
    .name = "frozen11",
    .vendor = "Frozen",
    .summary = "Built for ABI 1.1.",
    .version = "1",
    .flags = BOP_PLUGIN_TEXT | BOP_PLUGIN_HANGS_UP,
    .links = BOP_LINK_TCP,
    .state_size = sizeof(struct box),
    .max_frame = BOP_MAX_LARGE_FRAME,
    .settings = BOP_LIST(SETTINGS),
    .actions = BOP_LIST(ACTIONS),
    .create = create,
    .receive = receive,
    .login = log_in,
    .poll = read_relays,
    .write = write_points,
    .extension = extension,
};
