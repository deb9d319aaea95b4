#include "config/site_osc.h"

#include "base/ip.h"
#include "base/memory.h"
#include "base/text.h"
#include "config/site_key_tables.h"

static bool refuse(const struct site_reading *reading, unsigned line, const char *message)
{
    error_write(reading->error, ERROR_WRONG, "%s", message);
    return ini_blame(reading->ini, line, reading->error);
}

static bool is_port(double number)
{
    return number >= 1 && number <= UINT16_MAX && number == (uint16_t)number;
}

static bool check(const struct site_reading *reading, const struct site_osc *osc)
{
    struct ip_endpoint endpoint;
    struct ip_network network;

    if (!ip_parse_endpoint(osc->listen.text, &endpoint)) {
        return refuse(reading, osc->listen.line,
                      "listen takes a numeric address and a port, as in 127.0.0.1:8000, "
                      "0.0.0.0:8000 or [::]:8000");
    }
    if (!ip_is_loopback(&endpoint.host) && osc->allow.count == 0) {
        return refuse(reading, osc->listen.line,
                      "OSC has no login, so say who may send to this address, as in allow = "
                      "192.168.1.20, 10.0.5.0/24");
    }
    if (osc->feedback.line > 0 &&
        (!is_port(osc->feedback.value) || osc->feedback.value == endpoint.port)) {
        return refuse(reading, osc->feedback.line,
                      "feedback is the port on which the senders receive, such as 9000; it must "
                      "differ from that of listen, or feedback could come back as commands");
    }

    for (size_t i = 0; i < osc->allow.count; i++) {
        if (!ip_parse_network(osc->allow.items[i].text, &network)) {
            return refuse(
                reading, osc->allow.items[i].line,
                "allow takes numeric addresses and networks, as in 192.168.1.20, 10.0.5.0/24");
        }
    }
    return true;
}

bool site_osc_read(struct site_reading *reading)
{
    struct site_osc *osc = &reading->file->osc;
    struct ini_section settings = *reading->section;

    osc->line = settings.line;
    settings.entries = NULL;
    settings.entry_count = 0;

    for (size_t i = 0; i < reading->section->entry_count; i++) {
        const struct ini_entry *entry = &reading->section->entries[i];

        /* In the wording, the # of a colour starts no comment. */
        if (entry->key[0] == '/') {
            *ARRAY_APPEND(osc->mappings, osc->mapping_count) = (struct site_osc_mapping){
                text_copy(entry->key), {text_copy(entry->wording), entry->line}};
        } else {
            *ARRAY_APPEND(settings.entries, settings.entry_count) = *entry;
        }
    }

    const bool is_sound =
        ini_check_unique(reading->ini, reading->section, NULL, reading->error) &&
        site_keys_read(site_keys_of_osc, reading->ini, &settings, osc, reading->error) &&
        check(reading, osc);

    free(settings.entries);
    return is_sound;
}

void site_osc_free(struct site_osc *osc)
{
    for (size_t i = 0; i < osc->mapping_count; i++) {
        free(osc->mappings[i].address);
        free(osc->mappings[i].command.text);
    }
    free(osc->mappings);
    site_keys_free(site_keys_of_osc, osc);
}
