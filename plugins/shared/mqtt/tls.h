/* TLS that verifies the broker by its name.
 *
 * libmosquitto would verify whatever it is told to connect to. It is told a numeric address, since
 * it blocks on a name, so it needs a context of ours. */
#ifndef MQTT_TLS_H
#define MQTT_TLS_H

#include "mqtt/login.h"

#include <openssl/ssl.h>

/* NULL on an error. A certificate that is refused later is explained in `error` too, so that must
 * outlive the context. The caller releases the context with SSL_CTX_free. */
SSL_CTX *tls_new(const struct login *login, struct login_error *error);

#endif
