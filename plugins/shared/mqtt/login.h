/* A broker's address, and the credentials and certificates for connecting to it. */
#ifndef MQTT_LOGIN_H
#define MQTT_LOGIN_H

#include <stdbool.h>
#include <stdint.h>

enum {
    LOGIN_PORT = 1883,
    LOGIN_TLS_PORT = 8883,
    LOGIN_MAX_PASSWORD = 4096,
    LOGIN_ERROR_SIZE = 400,
};

/* All text is borrowed, and all but `host` may be NULL. */
struct login {
    const char *host; /* as it was typed: the broker's certificate must name it */
    uint16_t port;
    bool uses_tls;

    const char *username;
    const char *password_file;
    const char *password_env;

    const char *ca_file; /* NULL trusts the system's authorities */
    const char *cert_file;
    const char *key_file;
};

/* A cause and its remedy. It never holds a password. */
struct login_error {
    char text[LOGIN_ERROR_SIZE];
};

/* Keeps only the first error, which is the cause of any later ones. Returns false. */
__attribute__((format(printf, 2, 3))) bool login_fail(struct login_error *error, const char *format,
                                                      ...);

struct login_password {
    char text[LOGIN_MAX_PASSWORD + 1];
};

/* Reads the variable, or the first line of the file. With neither, the password is "". */
bool login_read_password(const struct login *login, struct login_password *password,
                         struct login_error *error);

#endif
