/* Sets up a serial line. It has a file of its own, because the kernel's termios2, which takes any
 * rate, cannot be included beside the C library's termios. */
#ifndef DRIVER_LINKS_LINE_H
#define DRIVER_LINKS_LINE_H

#include "model/link.h"

/* Raw, with no flow control and nothing left in its buffers. False leaves the cause in errno. */
bool line_configure(int descriptor, uint32_t baud, struct link_format format);

/* The same for a line in use, whose buffers are left alone. */
bool line_set_rate(int descriptor, uint32_t baud, struct link_format format);

/* Each enum bop_modem_line. */
bool line_set_modem_lines(int descriptor, uint32_t on, uint32_t off);

/* Has the kernel switch RTS around each transmission. The port keeps this mode after it is closed,
 * so that its transceiver goes on leaving the bus to others. False when the port cannot do it. */
bool line_set_rs485(int descriptor, enum link_rs485 mode);

/* The Unix group whose members may open the port. Valid until the next call. */
const char *line_group_name(const char *path);

#endif
