/* No pseudo-terminal has an RS-485 mode, so a UART is played here, as the kernel's
 * Documentation/driver-api/serial/serial-rs485.rst describes one. */
#include "driver/links/line.h"
#include "support/check.h"

#include <linux/serial.h>
#include <sys/ioctl.h>

#ifdef _TIME_BITS
#define IOCTL "__ioctl_time64"
#else
#define IOCTL "ioctl"
#endif

enum {
    UART = -485, /* its descriptor */
    ENABLED = 0x01,
    RTS_ON_SEND = 0x02,
    RTS_AFTER_SEND = 0x04,
    TERMINATE_BUS = 0x20,
};

static struct serial_rs485 uart;
static unsigned supported;

int real_ioctl(int descriptor, unsigned long request, void *argument) __asm__("__real_" IOCTL);
int fake_ioctl(int descriptor, unsigned long request, void *argument) __asm__("__wrap_" IOCTL);

int fake_ioctl(int descriptor, unsigned long request, void *argument)
{
    struct serial_rs485 *settings = argument;

    if (descriptor != UART) {
        return real_ioctl(descriptor, request, argument);
    }
    if (request == TIOCSRS485) {
        uart = *settings;
        uart.flags &= supported;
    }
    *settings = uart;
    return 0;
}

TEST(the_polarity_is_set_and_the_rest_is_kept)
{
    supported = ~0U;
    uart = (struct serial_rs485){RTS_AFTER_SEND | TERMINATE_BUS, .delay_rts_after_send = 2};

    CHECK(line_set_rs485(UART, LINK_RS485_UNTOUCHED));
    CHECK_NUMBER(uart.flags, RTS_AFTER_SEND | TERMINATE_BUS);
    CHECK(line_set_rs485(UART, LINK_RS485_RTS_ON_SEND));
    CHECK_NUMBER(uart.flags, ENABLED | RTS_ON_SEND | TERMINATE_BUS);
    CHECK(line_set_rs485(UART, LINK_RS485_RTS_ON_RECEIVE));
    CHECK_NUMBER(uart.flags, ENABLED | RTS_AFTER_SEND | TERMINATE_BUS);
    CHECK_NUMBER(uart.delay_rts_after_send, 2);
}

TEST(a_polarity_that_the_kernel_drops_is_a_failure)
{
    supported = ENABLED | RTS_ON_SEND;
    uart = (struct serial_rs485){0};

    CHECK(!line_set_rs485(UART, LINK_RS485_RTS_ON_RECEIVE));
    CHECK(line_set_rs485(UART, LINK_RS485_RTS_ON_SEND));
}
