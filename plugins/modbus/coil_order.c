#include "coil_order.h"

#include <stdlib.h>

enum {
    MIN_TRUST = -1,
    MAX_TRUST = 2, /* since another controller may change both coils by chance */
};

bool coil_order_allocate(struct coil_order *order, uint32_t coil_count)
{
    order->coil_count = coil_count;
    order->coils = calloc(coil_count + 1, sizeof *order->coils);
    return order->coils != NULL;
}

bool coil_order_is_wrong(const struct coil_order *order)
{
    return order->trust < 0;
}

void coil_order_forget_readings(struct coil_order *order)
{
    memset(order->coils, 0, order->coil_count * sizeof *order->coils);
}

void coil_order_note_write(struct coil_order *order, uint32_t index, bool is_on)
{
    order->coils[index].was_written = true;
    order->coils[index].written = is_on;
}

/* A write tells the order only if it changed something, and shows in just one of the two. */
static void judge(struct coil_order *order, struct coil_record before, struct coil_record now)
{
    if (!before.was_read || !before.was_written || now.reading == now.reversed_reading) {
        return;
    }

    if (now.reading == before.written && before.reading != before.written) {
        order->trust += order->trust < MAX_TRUST;
    } else if (now.reversed_reading == before.written &&
               before.reversed_reading != before.written) {
        order->trust -= order->trust > MIN_TRUST;
    }
}

void coil_order_note_read(struct coil_order *order, struct modbus_format format, bop_bytes data,
                          uint32_t first, uint32_t count)
{
    const struct modbus_format reversed = {.type = MODBUS_BIT, .is_reversed = !format.is_reversed};

    for (uint32_t i = 0; i < count; i++) {
        const struct coil_record now = {.was_read = true,
                                        .reading = modbus_value_at(format, data, i) != 0,
                                        .reversed_reading =
                                            modbus_value_at(reversed, data, i) != 0};

        judge(order, order->coils[first + i], now);
        order->coils[first + i] = now;
    }
}
