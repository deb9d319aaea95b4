/* What a unit of measurement means to Home Assistant. */
#ifndef GATEWAY_UNIT_CLASSES_H
#define GATEWAY_UNIT_CLASSES_H

struct unit_class {
    const char *unit;         /* in Home Assistant's spelling; NULL for none */
    const char *device_class; /* NULL when the unit does not tell, as with "%" */
    const char *state_class;  /* a total gets into the energy dashboard */
};

/* `unit` is "" for none. The result may point at it. */
struct unit_class unit_class_of(const char *unit);

#endif
