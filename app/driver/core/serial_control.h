/* What a plugin asks of a serial port through <boardop/serial.h>, for its link to carry out. */
#ifndef DRIVER_CORE_SERIAL_CONTROL_H
#define DRIVER_CORE_SERIAL_CONTROL_H

#include "base/buffer.h"
#include "model/link.h"

#include <boardop/serial.h>

struct serial_rate {
    uint32_t baud;
    struct link_format format;
};

/* What is zero stays as it is. */
struct serial_control {
    struct serial_rate rate;
    uint32_t lines_on; /* each enum bop_modem_line */
    uint32_t lines_off;
    uint32_t break_us;
};

/* Appends "rate 250000 8N2", "DTR on, RTS off" or "break 176 us". */
void serial_control_print(struct buffer *out, const struct serial_control *control);

const bop_serial *serial_control_table(void);

#endif
