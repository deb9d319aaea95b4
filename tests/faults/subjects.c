#include "subjects.h"

#include "base/memory.h"
#include "base/text.h"

#define POLLED (TRAIT_ANSWERS | TRAIT_INPUT)
#define ADDRESSED (POLLED | TRAIT_SHARES)
#define SELECTED (POLLED | TRAIT_REPORTS | TRAIT_SHARES | TRAIT_SELECTED)

#define PROXR(framing, quirks)                                                                     \
    .plugin = "proxr", .settings = "relays=24 inputs=8 framing=" framing,                          \
    .simulator_settings = "relays=24 inputs=8 " quirks, .outputs = {{"relay", 0, 16}},             \
    .input = {"input", 0, 1}, .unrepeatable = {.words = "invert 3", .frame = "FE 83 03"}

#define DMXFACE(more)                                                                              \
    .plugin = "dmxface", .settings = "channels=24 names=no " more, .simulator_settings = "" more,  \
    .outputs = {{"dmx", 0, 8}, {"relay", 0, 4}}, .input = {"input", 0, 8},                         \
    .unrepeatable = {.words = "trigger 48", .frame = "16 2F"}

#define KISSBOX(quirks)                                                                            \
    .plugin = "kissbox", .settings = "slots=DO8SK,DI8DC,AO8DA reply_port=0",                       \
    .simulator_settings = "slots=DO8SK,DI8DC,AO8DA " quirks,                                       \
    .outputs = {{"relay", 1, 8}, {"level", 3, 8}}, .input = {"input", 2, 1}

#define MODBUS(framing)                                                                            \
    .plugin = "modbus", .settings = "coils=12 inputs=8 holding=1-2,9-10 framing=" framing,         \
    .simulator_settings = "coils=12 inputs=8 holding=1-10 framing=" framing,                       \
    .outputs = {{"relay", 0, 12}, {"holding", 0, 2}}, .input = {"input", 0, 1}

#define CHEAP_MODBUS(both, quirks)                                                                 \
    .plugin = "modbus", .settings = "inputs=16 " both,                                             \
    .simulator_settings = "inputs=16 " both " " quirks, .outputs = {{"relay", 0, 16}},             \
    .input = {"input", 0, 1}

#define TOUCHPLATE                                                                                 \
    .plugin = "touchplate", .settings = "stations=1-2", .simulator_settings = "stations=1-2",      \
    .outputs = {{"led", 1, 8}}, .input = {"button", 2, 1}

#define UNIVERSE                                                                                   \
    .settings = "universes=1", .simulator_settings = "universes=1", .outputs = {{"dmx", 1, 8}}

static const struct subject subjects[] = {
    {"proxr-api", .traits = TRAIT_TCP | POLLED | TRAIT_REPORTS, PROXR("api", "events=yes")},
    {"proxr-raw", .traits = TRAIT_TCP | POLLED | TRAIT_REPORTS, PROXR("raw", "events=yes")},
    {"proxr-serial", .traits = TRAIT_SERIAL | POLLED | TRAIT_REPORTS, PROXR("auto", "events=yes")},
    {"proxr-standard", .traits = TRAIT_SERIAL | POLLED, PROXR("auto", "model=standard")},
    {"proxr-unreporting", .traits = TRAIT_TCP | POLLED | TRAIT_REPORTS,
     PROXR("api", "events=yes reporting=no")},
    {"proxr-fusion", .traits = TRAIT_TCP | POLLED | TRAIT_REPORTS,
     PROXR("api", "events=yes model=fusion")},
    {"dmxface-tcp", .traits = TRAIT_TCP | POLLED, DMXFACE("")},
    {"dmxface-rs485", .traits = TRAIT_SERIAL | POLLED, DMXFACE("address=1")},
    {
        "highcross-relays",
        .plugin = "highcross",
        .traits = TRAIT_TCP | POLLED | TRAIT_REPORTS,
        .settings = "model=rl6",
        .simulator_settings = "model=rl6 remember=yes restates=no",
        .outputs = {{"relay", 0, 5}},
        .input = {"input", 0, 1},
        .unrepeatable = {{"relay", 0, 6}, "invert", "INV[6]"},
    },
    {
        "highcross-dimmers",
        .plugin = "highcross",
        .traits = TRAIT_TCP | POLLED | TRAIT_REPORTS,
        .settings = "model=ld4",
        .simulator_settings = "model=ld4 remember=yes",
        .outputs = {{"dimmer", 0, 4}},
        .input = {"input", 0, 1},
    },
    {"kissbox-udp", .traits = TRAIT_UDP | POLLED | TRAIT_REPORTS, KISSBOX("")},
    {"kissbox-tcp", .traits = TRAIT_TCP | POLLED | TRAIT_REPORTS, KISSBOX("")},
    {"kissbox-late", .traits = TRAIT_UDP | POLLED | TRAIT_REPORTS,
     KISSBOX("read_back_delay=0.005")},
    {"kissbox-busy", .traits = TRAIT_TCP | POLLED | TRAIT_REPORTS, KISSBOX("busy_time=0.02")},
    {"modbus-tcp", .traits = TRAIT_TCP | TRAIT_HANGS_UP | POLLED, MODBUS("tcp")},
    {"modbus-rtu", .traits = TRAIT_SERIAL | POLLED, MODBUS("rtu")},
    {"modbus-server", .traits = TRAIT_TCP | TRAIT_HANGS_UP | POLLED, MODBUS("rtu")},
    {"modbus-reversed", .traits = TRAIT_SERIAL | POLLED,
     CHEAP_MODBUS("coils=16 reversed_bytes=both", "whole_reads=yes")},
    {"modbus-limited", .traits = TRAIT_TCP | POLLED | TRAIT_BUSY,
     CHEAP_MODBUS("relay_registers=2-17", "max_registers=8 busy_every=23")},
    {"touchplate-serial", .traits = TRAIT_SERIAL | TRAIT_INPUT | TRAIT_REPORTS, TOUCHPLATE},
    {"touchplate-tcp", .traits = TRAIT_TCP | TRAIT_INPUT | TRAIT_REPORTS, TOUCHPLATE},
    {"sacn", .plugin = "sacn", .traits = TRAIT_UDP, UNIVERSE},
    {"artnet", .plugin = "artnet", .traits = TRAIT_UDP, UNIVERSE},

    /* On the virtual stage bytes leave at once, so `pace` stands in for a universe's line time. */
    {"enttec", .plugin = "enttec", .traits = TRAIT_SERIAL, .settings = "pace=0.07",
     .simulator_settings = "", .outputs = {{"dmx", 0, 8}}},

    {"line-modbus-rtu", .traits = TRAIT_SERIAL | ADDRESSED, .address_key = "unit", MODBUS("rtu")},
    {"line-modbus-gateway", .traits = TRAIT_TCP | ADDRESSED | TRAIT_ROUTED, .address_key = "unit",
     MODBUS("tcp")},
    {"line-modbus-server", .traits = TRAIT_TCP | ADDRESSED, .address_key = "unit", MODBUS("rtu")},
    {"line-dmxface", .traits = TRAIT_SERIAL | ADDRESSED, .address_key = "address", DMXFACE("")},
    {"line-proxr-api", .traits = TRAIT_SERIAL | SELECTED, .address_key = "e3c",
     PROXR("api", "events=yes")},
    {"line-proxr-raw", .traits = TRAIT_TCP | SELECTED, .address_key = "e3c",
     PROXR("raw", "events=yes")},
};

const struct subject *subjects_next(const struct subject *previous, uint32_t traits)
{
    const char *wanted = text_or_empty(getenv("FAULTS_SUBJECT"));

    for (const struct subject *subject = previous != NULL ? previous + 1 : subjects;
         subject < subjects + ARRAY_COUNT(subjects); subject++) {
        if ((subject->traits & traits) == traits && text_starts(subject->name, wanted)) {
            return subject;
        }
    }
    return NULL;
}
