/* 1.1. The serial extension, for protocols that need more of a port than bytes.
 *
 * Ask the host's `extension` for it; it is NULL unless the link is serial:. Each call is for a
 * step, before its request: the port is idle then. What it sets holds for all devices on the port,
 * until the port is opened again, which is followed by `greet`. A port that cannot do as it is
 * asked takes its devices offline, with the reason. A pseudo-terminal passes over lines and breaks.
 */
#ifndef BOARDOP_SERIAL_H
#define BOARDOP_SERIAL_H

#include <boardop/types.h>

#define BOP_EXTENSION_SERIAL "boardop.serial"

#define BOP_MAX_BREAK_US 2000000

enum bop_modem_line {
    BOP_LINE_DTR = 1 << 0,
    BOP_LINE_RTS = 1 << 1,
};

typedef struct bop_serial {
    uint32_t size;

    /* `baud` is 50 to 4,000,000. `format` is as in "8N2", or NULL to leave that as it is. */
    void (*set_rate)(bop_device *device, uint32_t baud, const char *format);

    /* Asserts the lines in `on`, and clears those in `off`: each enum bop_modem_line. */
    void (*set_lines)(bop_device *device, uint32_t on, uint32_t off);

    /* Holds the line low for at least so long, up to BOP_MAX_BREAK_US, and then high for at least
     * 12 microseconds. What the step sends follows that, and its time-out counts from there. */
    void (*send_break)(bop_device *device, uint32_t duration_us);
} bop_serial;

#endif
