#include "driver/links/line.h"

#include "base/memory.h"

#include <asm/termbits.h>
#include <boardop/serial.h>
#include <grp.h>
#include <linux/serial.h>
#include <sys/ioctl.h>
#include <sys/stat.h>

enum {
    FEWEST_DATA_BITS = 5
};

/* The usual rates go by name, which every adapter's driver and `stty` understand. */
static const struct {
    uint32_t baud;
    tcflag_t code;
} RATES[] = {
    {300, B300},       {600, B600},       {1200, B1200},     {2400, B2400},   {4800, B4800},
    {9600, B9600},     {19200, B19200},   {38400, B38400},   {57600, B57600}, {115200, B115200},
    {230400, B230400}, {460800, B460800}, {921600, B921600},
};

static tcflag_t rate_flags(uint32_t baud)
{
    for (size_t i = 0; i < ARRAY_COUNT(RATES); i++) {
        if (RATES[i].baud == baud) {
            return RATES[i].code;
        }
    }
    return BOTHER;
}

static tcflag_t format_flags(struct link_format format)
{
    static const tcflag_t SIZES[] = {CS5, CS6, CS7, CS8};

    return SIZES[format.data_bits - FEWEST_DATA_BITS] | (format.parity != 'N' ? PARENB : 0U) |
           (format.parity == 'O' ? PARODD : 0U) | (format.stop_bits == 2 ? CSTOPB : 0U);
}

bool line_set_rate(int descriptor, uint32_t baud, struct link_format format)
{
    struct termios2 line;

    if (ioctl(descriptor, TCGETS2, &line) != 0) {
        return false;
    }

    /* Without HUPCL, closing leaves DTR up: dropping it resets some boards, and their relays. */
    line.c_cflag = CREAD | CLOCAL | rate_flags(baud) | format_flags(format);
    line.c_iflag = IGNBRK | (format.parity != 'N' ? INPCK | IGNPAR : 0U);
    line.c_oflag = 0;
    line.c_lflag = 0;
    line.c_cc[VMIN] = 1;
    line.c_cc[VTIME] = 0;
    line.c_ispeed = baud;
    line.c_ospeed = baud;

    return ioctl(descriptor, TCSETS2, &line) == 0;
}

bool line_configure(int descriptor, uint32_t baud, struct link_format format)
{
    return line_set_rate(descriptor, baud, format) && ioctl(descriptor, TCFLSH, TCIOFLUSH) == 0;
}

static int modem_bits(uint32_t lines)
{
    return ((lines & BOP_LINE_DTR) != 0 ? TIOCM_DTR : 0) |
           ((lines & BOP_LINE_RTS) != 0 ? TIOCM_RTS : 0);
}

bool line_set_modem_lines(int descriptor, uint32_t on, uint32_t off)
{
    int bits = 0;

    if (ioctl(descriptor, TIOCMGET, &bits) != 0) {
        return false;
    }

    bits = (bits | modem_bits(on)) & ~modem_bits(off);
    return ioctl(descriptor, TIOCMSET, &bits) == 0;
}

bool line_set_rs485(int descriptor, enum link_rs485 mode)
{
    const uint32_t decided = SER_RS485_ENABLED | SER_RS485_RTS_ON_SEND | SER_RS485_RTS_AFTER_SEND;
    const uint32_t wanted =
        SER_RS485_ENABLED |
        (mode == LINK_RS485_RTS_ON_SEND ? SER_RS485_RTS_ON_SEND : SER_RS485_RTS_AFTER_SEND);
    struct serial_rs485 settings = {0};

    if (mode == LINK_RS485_UNTOUCHED) {
        return true;
    }

    /* The delays and the bus termination stay as the board's device tree has them. */
    if (ioctl(descriptor, TIOCGRS485, &settings) != 0) {
        return false;
    }
    settings.flags = (settings.flags & ~decided) | wanted;

    /* The kernel silently drops what the UART cannot do, and writes back what is in force. */
    return ioctl(descriptor, TIOCSRS485, &settings) == 0 && (settings.flags & decided) == wanted;
}

const char *line_group_name(const char *path)
{
    struct stat status;
    const bool has_group = stat(path, &status) == 0 && status.st_gid != 0;
    const struct group *group = has_group ? getgrgid(status.st_gid) : NULL;

    return group != NULL ? group->gr_name : "usually dialout";
}
