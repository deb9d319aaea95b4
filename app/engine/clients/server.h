/* The engine's socket: it admits clients, and serves them at the end of each turn of the loop. */
#ifndef ENGINE_CLIENTS_SERVER_H
#define ENGINE_CLIENTS_SERVER_H

#include "engine/core/engine.h"

/* Replaces a socket that nothing answers on. It starts out open to its owner alone. */
struct server *server_open(struct engine *engine, const char *path, struct error *error);

/* Puts the engine's present [access] in force, for the socket and for open connections. */
void server_apply_access(struct server *server);

/* Says goodbye to every client, and removes the socket. Accepts NULL. */
void server_close(struct server *server);

#endif
