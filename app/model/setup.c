#include "model/setup.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/suggest.h"
#include "model/field.h"

#include <math.h>
#include <string.h>

enum {
    USUAL_TIMEOUT_MS = 1000,
    USUAL_POLL_MS = 1000,
};

enum {
    KEY_BAUD,
    KEY_FORMAT,
    KEY_RESTORE,
    KEY_POLL,
    KEY_TIMEOUT,
    KEY_PACE,
    KEY_COUNT
};

static const bop_field host_fields[KEY_COUNT] = {
    [KEY_BAUD] = {"baud", "The speed of a serial link.", BOP_TYPE_INTEGER, BOP_FIELD_OPTIONAL,
                  .minimum = 50, .maximum = 4000000},
    [KEY_FORMAT] = {"format", "Data bits, parity (N, E or O) and stop bits of a serial link.",
                    BOP_TYPE_TEXT, .preset = "8N1"},
    [KEY_RESTORE] = {"restore", "Send the last commanded values again on connecting.",
                     BOP_TYPE_BOOLEAN, .preset = "no"},
    [KEY_POLL] = {"poll", "How often to read the device.", BOP_TYPE_SECONDS, BOP_FIELD_OPTIONAL,
                  .minimum = 0.01, .maximum = 3600},
    [KEY_TIMEOUT] = {"timeout", "How long to wait for a reply.", BOP_TYPE_SECONDS,
                     BOP_FIELD_OPTIONAL, .minimum = 0.01, .maximum = 60},
    [KEY_PACE] = {"pace", "The shortest time between two requests.", BOP_TYPE_SECONDS,
                  BOP_FIELD_OPTIONAL, .minimum = 0, .maximum = 2},
};

void settings_add(struct settings *settings, const char *key, const char *value, unsigned line)
{
    *ARRAY_APPEND(settings->items, settings->count) =
        (struct setting){text_copy(key), text_copy(value), line};
}

void settings_free(struct settings *settings)
{
    for (size_t i = 0; i < settings->count; i++) {
        free(settings->items[i].key);
        free(settings->items[i].value);
    }

    free(settings->items);
    *settings = (struct settings){0};
}

const struct setting *settings_find(const struct settings *settings, const char *key)
{
    for (size_t i = 0; i < settings->count; i++) {
        if (choices_find(key, settings->items[i].key) == 0) {
            return &settings->items[i];
        }
    }
    return NULL;
}

bool settings_equal(const struct settings *left, const struct settings *right)
{
    for (size_t i = 0; i < left->count; i++) {
        const struct setting *other = settings_find(right, left->items[i].key);

        if (other == NULL || strcmp(other->value, left->items[i].value) != 0) {
            return false;
        }
    }
    return left->count == right->count;
}

bop_fields setup_host_fields(void)
{
    return (bop_fields)BOP_LIST(host_fields);
}

static const char *const SOURCE_SUFFIXES[] = {
    [SECRET_IN_FILE] = "_file",
    [SECRET_IN_VARIABLE] = "_env",
};

static const struct setting *find_source(const bop_plugin *plugin, const bop_field *field,
                                         const struct settings *settings, enum secret_source source)
{
    char *key = text_format("%s%s", field->name, SOURCE_SUFFIXES[source]);
    const bool is_offered = field_is_secret(field) && field_find(plugin->settings, key) < 0;
    const struct setting *setting = is_offered ? settings_find(settings, key) : NULL;

    free(key);
    return setting;
}

const struct setting *setup_find_secret_source(const bop_plugin *plugin, const bop_field *field,
                                               const struct settings *settings,
                                               enum secret_source *source)
{
    for (*source = SECRET_IN_VARIABLE; *source > SECRET_IN_SITE_FILE; (*source)--) {
        const struct setting *setting = find_source(plugin, field, settings, *source);

        if (setting != NULL) {
            return setting;
        }
    }
    return NULL;
}

bool setup_key_is_secret(const bop_plugin *plugin, const char *key)
{
    const int position = field_find(plugin->settings, key);

    return position >= 0 && field_is_secret(&plugin->settings.items[position]);
}

static bool is_secret_source(const bop_plugin *plugin, struct setting *setting)
{
    const struct settings alone = {setting, 1};
    enum secret_source source = SECRET_IN_SITE_FILE;

    for (uint32_t i = 0; i < plugin->settings.count; i++) {
        if (setup_find_secret_source(plugin, &plugin->settings.items[i], &alone, &source) != NULL) {
            return true;
        }
    }
    return false;
}

/* No message here quotes a value, since the secret itself may have been put there. */
static bool check_secret_source(const bop_plugin *plugin, const bop_field *field,
                                const struct settings *settings, const struct setting **culprit,
                                struct error *error)
{
    const struct setting *file = find_source(plugin, field, settings, SECRET_IN_FILE);
    const struct setting *variable = find_source(plugin, field, settings, SECRET_IN_VARIABLE);
    const struct setting *plain = settings_find(settings, field->name);

    *culprit = file != NULL ? file : variable;
    if ((file != NULL) + (variable != NULL) + (plain != NULL) > 1) {
        return error_set(error, ERROR_WRONG, "%s is given both by %s and by %s; remove one",
                         field->name, (*culprit)->key, (plain != NULL ? plain : variable)->key);
    }
    if (file != NULL && file->value[0] != '/') {
        return error_set(error, ERROR_WRONG, "%s takes a full path, which starts with /",
                         file->key);
    }
    return true;
}

static void consider_fields(struct suggestion *suggestion, struct buffer *names, bop_fields fields)
{
    for (uint32_t i = 0; i < fields.count; i++) {
        suggest_consider(suggestion, fields.items[i].name);
        buffer_print(names, "|%s", fields.items[i].name);
    }
}

static bool refuse_key(const bop_plugin *plugin, const char *device_name, const char *key,
                       struct error *error)
{
    struct suggestion suggestion = {.typed = key};
    struct buffer names = {0};
    struct buffer list = {0};

    buffer_append_text(&names, "plugin|link");
    suggest_consider_choices(&suggestion, buffer_text(&names));
    consider_fields(&suggestion, &names, plugin->settings);
    consider_fields(&suggestion, &names, setup_host_fields());

    error_write(error, ERROR_WRONG, "unknown key \"%s\" in [device %s]", key, device_name);
    if (!suggest_tell(&suggestion, error)) {
        choices_print(&list, buffer_text(&names));
        error_append(error, "; it takes %s", buffer_text(&list));
    }

    buffer_free(&list);
    buffer_free(&names);
    return false;
}

static bool check_keys(const bop_plugin *plugin, const char *device_name,
                       const struct settings *settings, const struct setting **culprit,
                       struct error *error)
{
    for (size_t i = 0; i < settings->count; i++) {
        const char *key = settings->items[i].key;

        *culprit = &settings->items[i];
        if (choices_find("plugin|link", key) < 0 && field_find(plugin->settings, key) < 0 &&
            field_find(setup_host_fields(), key) < 0 &&
            !is_secret_source(plugin, &settings->items[i])) {
            return refuse_key(plugin, device_name, key, error);
        }
        if (settings_find(settings, key) != *culprit) {
            return error_set(error, ERROR_WRONG, "%s is given twice in [device %s]; keep one", key,
                             device_name);
        }
    }
    return true;
}

static bool read_field(const bop_plugin *plugin, const bop_field *field,
                       const struct settings *settings, bop_value *value,
                       const struct setting **culprit, struct error *error)
{
    if (!check_secret_source(plugin, field, settings, culprit, error)) {
        return false;
    }

    const struct setting *plain = settings_find(settings, field->name);

    if (*culprit != NULL) {
        *value = field_masked_value(field);
        return true;
    }

    *culprit = plain;
    return field_parse_or_preset(field, plain != NULL ? plain->value : NULL, value, error);
}

static bop_value *read_fields(const bop_plugin *plugin, bop_fields fields,
                              const struct settings *settings, const struct setting **culprit,
                              struct error *error)
{
    bop_value *values = memory_allocate(fields.count, sizeof *values);

    for (uint32_t i = 0; i < fields.count; i++) {
        if (!read_field(plugin, &fields.items[i], settings, &values[i], culprit, error)) {
            field_free_all(values, fields.count);
            return NULL;
        }
    }

    *culprit = NULL;
    return values;
}

void setup_print_links(struct buffer *out, const struct plugin_info *plugin)
{
    const bop_plugin *declared = &plugin->declared;
    const struct {
        enum bop_link_kind kind;
        const char *form;
    } forms[] = {
        {BOP_LINK_TCP, declared->tcp_port != 0 ? "tcp://HOST[:PORT]" : "tcp://HOST:PORT"},
        {BOP_LINK_UDP, declared->udp_port != 0 ? "udp://HOST[:PORT]" : "udp://HOST:PORT"},
        {BOP_LINK_LISTEN, "listen://ADDRESS:PORT"},
        {BOP_LINK_SERIAL, "serial:PATH"},
        {BOP_LINK_MULTICAST, "multicast:[INTERFACE]"},
        {BOP_LINK_OWN, text_or_empty(plugin->link_form)},
    };
    struct buffer choices = {0};

    for (size_t i = 0; i < ARRAY_COUNT(forms); i++) {
        if ((declared->links & forms[i].kind) != 0) {
            buffer_separate(&choices, "|");
            buffer_append_text(&choices, forms[i].form);
        }
    }

    choices_print(out, buffer_text(&choices));
    buffer_free(&choices);
}

static bool tell_links(const struct plugin_info *plugin, struct error *error)
{
    struct buffer forms = {0};

    setup_print_links(&forms, plugin);
    error_append(error, "; %s takes %s", plugin->declared.name, buffer_text(&forms));
    buffer_free(&forms);
    return false;
}

static bool supports(const struct plugin_info *plugin, const struct link_address *link)
{
    if (link->kind == BOP_LINK_OWN && choices_find(plugin->schemes, link->scheme) < 0) {
        return false;
    }
    return (plugin->declared.links & link->kind) != 0 && strcmp(link->scheme, "pty") != 0;
}

static uint16_t usual_port(const struct plugin_info *plugin, enum bop_link_kind kind)
{
    switch (kind) {
    case BOP_LINK_TCP:
        return plugin->declared.tcp_port;
    case BOP_LINK_UDP:
    case BOP_LINK_MULTICAST:
        return plugin->declared.udp_port;
    case BOP_LINK_OWN:
        return plugin->own_port;
    default:
        return 0;
    }
}

static bool read_link(struct link_address *link, const struct plugin_info *plugin,
                      const char *device_name, const struct setting *setting, struct error *error)
{
    if (setting == NULL) {
        error_write(error, ERROR_WRONG, "[device %s] has no link", device_name);
        return tell_links(plugin, error);
    }

    const bool has_own_form = (plugin->declared.links & BOP_LINK_OWN) != 0;

    /* The parser knows the host's forms alone, and its advice would lead astray. */
    if (!link_parse_with(setting->value, plugin->is_local ? plugin->schemes : NULL, link, error)) {
        if (has_own_form && link->scheme[0] == '\0' && strchr(setting->value, '@') == NULL) {
            error_write(error, ERROR_WRONG, "\"%.200s\" is not a link", setting->value);
        }
        return has_own_form || link->kind == BOP_LINK_OWN ? tell_links(plugin, error) : false;
    }
    if (!supports(plugin, link)) {
        error_write(error, ERROR_WRONG, "the link of [device %s] cannot be \"%s:\"", device_name,
                    link->scheme);
        return tell_links(plugin, error);
    }

    if (!link->has_port) {
        link->port = usual_port(plugin, link->kind);
    }
    if (link->port == 0 && link->kind != BOP_LINK_SERIAL &&
        !(link->kind == BOP_LINK_OWN && plugin->is_local)) {
        error_write(error, ERROR_WRONG, "the link of [device %s] needs a port from 1 to 65535",
                    device_name);
        return tell_links(plugin, error);
    }
    return true;
}

static uint32_t milliseconds_of(const bop_value *seconds, uint32_t declared_ms, uint32_t usual_ms)
{
    if (seconds->given) {
        return (uint32_t)lround(seconds->number * 1000);
    }
    return declared_ms != 0 ? declared_ms : usual_ms;
}

static bool read_host_keys(struct setup *setup, const bop_plugin *plugin,
                           const struct settings *settings, const struct setting **culprit,
                           struct error *error)
{
    bop_value *values = read_fields(plugin, setup_host_fields(), settings, culprit, error);

    if (values == NULL) {
        return false;
    }

    setup->baud = values[KEY_BAUD].given ? (uint32_t)values[KEY_BAUD].number : plugin->baud;
    setup->restore = values[KEY_RESTORE].number != 0;
    setup->poll_ms = milliseconds_of(&values[KEY_POLL], plugin->poll_ms, USUAL_POLL_MS);
    setup->timeout_ms = milliseconds_of(&values[KEY_TIMEOUT], plugin->timeout_ms, USUAL_TIMEOUT_MS);
    setup->pace_ms = milliseconds_of(&values[KEY_PACE], plugin->pace_ms, 0);

    const bool has_format = link_parse_format(values[KEY_FORMAT].text, &setup->format, error);

    field_free_all(values, KEY_COUNT);
    *culprit = has_format ? NULL : settings_find(settings, "format");
    if (has_format && setup->link.kind == BOP_LINK_SERIAL && setup->baud == 0) {
        return error_set(error, ERROR_WRONG, "baud is missing; add a line such as baud = 9600");
    }
    return has_format;
}

bool setup_read(struct setup *setup, const struct plugin_info *plugin, const char *device_name,
                const struct settings *settings, const struct setting **culprit,
                struct error *error)
{
    const bop_plugin *declared = &plugin->declared;
    const struct setting *unwanted = NULL;

    culprit = culprit != NULL ? culprit : &unwanted;
    *setup = (struct setup){0};
    if (!check_keys(declared, device_name, settings, culprit, error)) {
        return false;
    }

    *culprit = settings_find(settings, "link");
    if (!read_link(&setup->link, plugin, device_name, *culprit, error)) {
        return false;
    }

    if (read_host_keys(setup, declared, settings, culprit, error)) {
        setup->values = read_fields(declared, declared->settings, settings, culprit, error);
    }
    if (setup->values == NULL) {
        error_prefix(error, "in [device %s], ", device_name);
        return false;
    }

    setup->value_count = declared->settings.count;
    return true;
}

void setup_free(struct setup *setup)
{
    field_free_all(setup->values, setup->value_count);
    setup->values = NULL;
    setup->value_count = 0;
}
