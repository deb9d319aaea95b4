#include "console/setup/draft.h"

#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"

enum {
    FIELD_NAME,
    FIELD_LINK,
};

static bool is_taken(const struct site_file *site, const char *name)
{
    for (size_t i = 0; i < site->device_count; i++) {
        if (text_equal_ignoring_case(site->devices[i].heading.name, name)) {
            return true;
        }
    }
    return false;
}

static char *free_name(const struct site_file *site, const char *stem)
{
    char *name = text_copy(stem);

    for (unsigned number = 2; is_taken(site, name); number++) {
        free(name);
        name = text_format("%s%u", stem, number);
    }
    return name;
}

static char *link_help(const struct plugin_info *plugin, const char *start)
{
    const bop_plugin *declared = &plugin->declared;
    const unsigned port = text_equal(start, "udp://") ? declared->udp_port : declared->tcp_port;

    if (text_starts(start, "serial:")) {
        return text_copy("The port, as in serial:/dev/ttyUSB0.");
    }
    if (text_equal(start, "listen://")) {
        return text_copy("This machine's address and the port that the device calls, as in "
                         "listen://0.0.0.0:5000.");
    }
    if (text_equal(start, "multicast:")) {
        return text_copy("Add a network interface, as in multicast:eth0, or leave it at that.");
    }
    if (!text_equal(start, "tcp://") && !text_equal(start, "udp://")) {
        return text_format("Write it as %s.", text_or_empty(plugin->link_form));
    }
    if (port == 0) {
        return text_format("The device's address and port, as in %s192.168.1.50:5000.", start);
    }
    return text_format("The device's address, as in %s192.168.1.50. Its port is taken to be %u, "
                       "unless you add :PORT.",
                       start, port);
}

static bop_field host_field(const char *name)
{
    const bop_fields fields = setup_host_fields();

    return fields.items[field_find(fields, name)];
}

/* The timing keys are left to the site file: their defaults suit almost every device. */
static bop_fields make_fields(const struct draft *draft, const char *link_start)
{
    const bop_plugin *declared = &draft->plugin->declared;
    const struct number_text usual_baud = number_format(declared->baud);
    char *name = free_name(draft->site, declared->name);
    char *help = link_help(draft->plugin, link_start);
    bop_field *items = NULL;
    uint32_t count = 0;

    *ARRAY_APPEND(items, count) = (bop_field){
        "name", "Starts the address of each of its points, as rack does in rack.relay.1.",
        BOP_TYPE_TEXT, .preset = name};
    *ARRAY_APPEND(items, count) = (bop_field){.name = "link", .help = help, .type = BOP_TYPE_TEXT};

    if (text_starts(link_start, "serial:")) {
        bop_field baud = host_field("baud");

        baud.flags = 0;
        baud.preset = declared->baud > 0 ? usual_baud.text : NULL;
        *ARRAY_APPEND(items, count) = baud;
        *ARRAY_APPEND(items, count) = host_field("format");
    }
    for (uint32_t i = 0; i < declared->settings.count; i++) {
        *ARRAY_APPEND(items, count) = declared->settings.items[i];
    }

    const bop_fields copy = field_copy_list((bop_fields){items, count});

    free(items);
    free(help);
    free(name);
    return copy;
}

void draft_open(struct draft *draft, const struct plugin_info *plugin, const struct site_file *site,
                const char *link_start)
{
    *draft = (struct draft){.plugin = plugin, .site = site, .link_start = link_start};
    draft->fields = make_fields(draft, link_start);
    draft->form = form_new(draft->fields);
    form_set(draft->form, FIELD_LINK, link_start);
}

void draft_close(struct draft *draft)
{
    form_free(draft->form);
    field_free_list(&draft->fields);
    settings_free(&draft->settings);
}

void draft_refuse(struct draft *draft, const char *key, const char *message)
{
    const int position = field_find(draft->fields, key);

    form_refuse(draft->form, position >= 0 ? (size_t)position : FIELD_LINK, message);
}

static bool check_name(struct draft *draft, struct error *error)
{
    const char *typed = form_text(draft->form, FIELD_NAME);

    draft->name = typed[0] != '\0' ? typed : draft->fields.items[FIELD_NAME].preset;

    if (!text_is_name(draft->name)) {
        return error_set(error, ERROR_WRONG,
                         "a name starts with a letter, and has up to %d of a-z, 0-9, - and _",
                         TEXT_MAX_NAME);
    }
    return !is_taken(draft->site, draft->name) ||
           error_set(error, ERROR_WRONG, "the site has a device called %s; choose another name",
                     draft->name);
}

/* What is left at its default stays out of the file. */
static void collect_settings(struct draft *draft)
{
    settings_free(&draft->settings);
    settings_add(&draft->settings, "plugin", draft->plugin->declared.name, 0);

    for (size_t i = FIELD_LINK; i < draft->fields.count; i++) {
        char *typed = text_copy(form_text(draft->form, i));
        const char *value = text_trim(typed);

        if (value[0] != '\0') {
            settings_add(&draft->settings, draft->fields.items[i].name, value, 0);
        }
        free(typed);
    }
}

/* While the link field is untouched, show its help in place of the parser's error. */
static void refuse_setting(struct draft *draft, const struct setting *culprit, const char *message)
{
    if (culprit != NULL && text_equal(culprit->value, draft->link_start)) {
        message = draft->fields.items[FIELD_LINK].help;
    }
    draft_refuse(draft, culprit != NULL ? culprit->key : NULL, message);
}

static bool check_form(struct draft *draft)
{
    const struct setting *culprit = NULL;
    struct setup setup;
    struct error error;

    if (!check_name(draft, &error)) {
        form_refuse(draft->form, FIELD_NAME, error.message);
        return false;
    }

    collect_settings(draft);
    if (!setup_read(&setup, draft->plugin, draft->name, &draft->settings, &culprit, &error)) {
        refuse_setting(draft, culprit, error.message);
        return false;
    }

    draft->link = setup.link;
    setup_free(&setup);
    return true;
}

bool draft_fill(struct draft *draft, struct wizard_screen *screen)
{
    const bop_plugin *declared = &draft->plugin->declared;

    for (;;) {
        form_draw(draft->form, screen->canvas, wizard_screen_begin(screen, NULL), declared->vendor,
                  declared->summary, "go on");

        const struct key key = wizard_screen_wait(screen, WIZARD_SCREEN_NO_TIMEOUT);
        const enum widget_result result =
            key.code != KEYCODE_NONE ? form_key(draft->form, &key) : WIDGET_OPEN;

        if (result == WIDGET_CANCELLED) {
            return false;
        }
        if (result == WIDGET_ACCEPTED && check_form(draft)) {
            return true;
        }
    }
}

/* A link that names no port may default to the same port, so it counts as shared. */
static bool may_share_link(const struct site_device *device, const struct link_address *link)
{
    const struct setting *setting = settings_find(&device->settings, "link");
    struct link_address other;

    if (setting == NULL || !link_parse(setting->value, &other, NULL)) {
        return false;
    }

    other.port = other.has_port ? other.port : link->port;
    return link_same(&other, link);
}

const char *draft_find_same_link(const struct draft *draft)
{
    for (size_t i = 0; i < draft->site->device_count; i++) {
        if (may_share_link(&draft->site->devices[i], &draft->link)) {
            return draft->site->devices[i].heading.name;
        }
    }
    return NULL;
}
