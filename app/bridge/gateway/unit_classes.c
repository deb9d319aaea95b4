#include "gateway/unit_classes.h"

#include "base/memory.h"
#include "base/text.h"

#define MEASUREMENT "measurement"
#define METER "total_increasing" /* a fall is taken for a counter that has started again */
#define NET_TOTAL "total"        /* it may fall, as in a tank */

/* Home Assistant refuses a device class with any unit but those that it lists for it. */
static const struct {
    const char *device_class;
    const char *state_class;
    const char *units[8];
} classes[] = {
    {"apparent_power", MEASUREMENT, {"VA"}},
    {"current", MEASUREMENT, {"A", "mA"}},
    {"energy", METER, {"Wh", "kWh", "MWh", "MJ", "GJ"}},
    {"frequency", MEASUREMENT, {"Hz", "kHz"}},
    {"illuminance", MEASUREMENT, {"lx"}},
    {"irradiance", MEASUREMENT, {"W/m²"}},
    {"power", MEASUREMENT, {"W", "kW", "MW"}},
    {"pressure", MEASUREMENT, {"Pa", "hPa", "kPa", "bar", "mbar", "psi"}},
    {"reactive_power", MEASUREMENT, {"var"}},
    {"speed", MEASUREMENT, {"m/s", "km/h", "mph"}},
    {"temperature", MEASUREMENT, {"°C", "°F"}},
    {"voltage", MEASUREMENT, {"V", "mV"}},
    {"volume", NET_TOTAL, {"m³", "ft³"}},
    {"volume_flow_rate", MEASUREMENT, {"m³/h", "L/min"}},
    {NULL, METER, {"kvarh", "kVAh"}},
};

/* As people type them, in any letter case. Elsewhere case counts: mW is not MW. */
static const struct {
    const char *typed;
    const char *unit;
} spellings[] = {
    {"Wh", "Wh"},     {"kWh", "kWh"},     {"kW", "kW"},     {"Hz", "Hz"},    {"var", "var"},
    {"degC", "°C"},   {"ºC", "°C"},       {"degF", "°F"},   {"lux", "lx"},   {"m3", "m³"},
    {"m3/h", "m³/h"}, {"L/min", "L/min"}, {"W/m2", "W/m²"}, {"% RH", "%RH"}, {"%RH", "%RH"},
};

struct unit_class unit_class_of(const char *unit)
{
    for (size_t i = 0; i < ARRAY_COUNT(spellings); i++) {
        if (text_equal_ignoring_case(unit, spellings[i].typed)) {
            unit = spellings[i].unit;
        }
    }
    if (text_equal(unit, "%RH")) {
        return (struct unit_class){"%", "humidity", MEASUREMENT};
    }

    for (size_t i = 0; i < ARRAY_COUNT(classes); i++) {
        for (const char *const *known = classes[i].units; *known != NULL; known++) {
            if (text_equal(unit, *known)) {
                return (struct unit_class){unit, classes[i].device_class, classes[i].state_class};
            }
        }
    }
    return (struct unit_class){unit[0] != '\0' ? unit : NULL, NULL, MEASUREMENT};
}
