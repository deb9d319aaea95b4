/* The driver process: one plugin, and the links of its devices. */
#ifndef DRIVER_DRIVER_H
#define DRIVER_DRIVER_H

/* "PLUGIN [COMMAND...]": the engine starts that plugin's driver behind the command, and neither
 * watches it for hangs nor starts it again. */
#define DRIVER_DEBUG_VARIABLE "BOARDOP_DEBUG"

enum {
    DRIVER_DESCRIPTOR = 3 /* a stream socket to the engine, which carries driver/message.h */
};

/* Runs until the engine says MESSAGE_QUIT or closes the socket, and returns the exit status. It
 * ignores SIGINT and SIGHUP, which are the engine's to act on. */
int driver_main(const char *plugin_name);

#endif
