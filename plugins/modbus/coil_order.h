/* Notices a unit that sends the bytes of its coils in another order than the settings say.
 *
 * Nothing in a reply shows that. But after a write, such a unit reports the coil unchanged, and a
 * change at the same bit of the opposite byte. */
#ifndef MODBUS_COIL_ORDER_H
#define MODBUS_COIL_ORDER_H

#include "value.h"

struct coil_record {
    bool was_read;
    bool reading;          /* the latest */
    bool reversed_reading; /* the same, if the bytes are taken in the other order */
    bool was_written;      /* since that reading */
    bool written;
};

struct coil_order {
    struct coil_record *coils; /* the owner frees it */
    uint32_t coil_count;
    int32_t trust; /* it rises when a write reads back in its own place, and falls when opposite */
};

/* False when there is not enough memory. */
bool coil_order_allocate(struct coil_order *order, uint32_t coil_count);

bool coil_order_is_wrong(const struct coil_order *order);

/* The unit has been away, so the next reading says nothing about earlier writes. */
void coil_order_forget_readings(struct coil_order *order);

/* The unit has confirmed a write to this point. */
void coil_order_note_write(struct coil_order *order, uint32_t index, bool is_on);

/* `data` answers a read of `count` points from `first`. */
void coil_order_note_read(struct coil_order *order, struct modbus_format format, bop_bytes data,
                          uint32_t first, uint32_t count);

#endif
