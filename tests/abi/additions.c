/* What ABI 1.1 adds, and where on a 64-bit machine. Lines may be added here, but never changed. */
#include <boardop/levels.h>
#include <boardop/plugin.h>
#include <boardop/serial.h>
#include <boardop/simulator.h>
#include <boardop/transport.h>
#include <boardop/udp.h>

#define IS(name, value) _Static_assert((name) == (value), "this breaks the ABI")
#define MEMBER(type, name, offset, size)                                                           \
    IS(sizeof(void *) != 8 ||                                                                      \
           (offsetof(type, name) == (offset) && sizeof(((type *)0)->name) == (size)),              \
       1)
#define GROWS_FROM(type, size) IS(sizeof(void *) != 8 || sizeof(type) >= (size), 1)

IS(BOP_MAX_CONCEALED >= 16, 1);
IS(BOP_MAX_TEXT >= 255, 1);
IS(BOP_MAX_LARGE_FRAME >= 262144, 1);
IS(BOP_MAX_BREAK_US >= 2000000, 1);

IS(BOP_FIELD_SECRET, 2);
IS(BOP_KIND_TEXT, 10);
IS(BOP_REQUEST_SECRET, 16);
IS(BOP_UNCERTAIN, 5);
IS(BOP_POLL_IN_FULL, 1);
IS(BOP_PLUGIN_HANGS_UP, 16);
IS(BOP_HANG_UP, 1);
IS(BOP_RECONNECT, 2);
IS(BOP_GIVE_UP, 3);
IS(BOP_TRANSPORT_LOCAL, 1);
IS(BOP_UDP_PREFER_PORT, 4);
IS(BOP_LINE_DTR, 1);
IS(BOP_LINE_RTS, 2);

MEMBER(bop_plugin, login, 224, 8);
MEMBER(bop_plugin, max_frame, 232, 4);
MEMBER(bop_device, host_name, 40, 8);
MEMBER(bop_device, port, 48, 2);
MEMBER(bop_host, disconnect, 184, 8);
MEMBER(bop_host, conceal, 192, 8);
MEMBER(bop_host, publish_text, 200, 8);
MEMBER(bop_sim, hang_up, 64, 8);
MEMBER(bop_transport, flags, 64, 4);
MEMBER(bop_udp, listen_on, 56, 8);
GROWS_FROM(bop_levels, 16);
MEMBER(bop_levels, size, 0, 4);
MEMBER(bop_levels, store, 8, 8);
GROWS_FROM(bop_serial, 32);
MEMBER(bop_serial, size, 0, 4);
MEMBER(bop_serial, set_rate, 8, 8);
MEMBER(bop_serial, set_lines, 16, 8);
MEMBER(bop_serial, send_break, 24, 8);
