#include "mqtt/login.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

bool login_fail(struct login_error *error, const char *format, ...)
{
    va_list arguments;

    if (error->text[0] == '\0') {
        va_start(arguments, format);
        vsnprintf(error->text, sizeof error->text, format, arguments);
        va_end(arguments);
    }
    return false;
}

static bool read_file(const char *path, struct login_password *password, struct login_error *error)
{
    /* Without blocking, in case the path names a pipe. */
    const int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    const ssize_t length = file >= 0 ? read(file, password->text, LOGIN_MAX_PASSWORD) : -1;
    const int cause = errno;

    if (file >= 0) {
        close(file);
    }
    if (length < 0) {
        return login_fail(error, "cannot read password_file %s: %s", path, strerror(cause));
    }

    const size_t mark = strlen(BYTE_ORDER_MARK);

    password->text[strcspn(password->text, "\r\n")] = '\0';
    if (strncmp(password->text, BYTE_ORDER_MARK, mark) == 0) {
        memmove(password->text, password->text + mark, sizeof password->text - mark);
    }
    return password->text[0] != '\0' ||
           login_fail(error, "password_file %s is empty; put the password on its first line", path);
}

bool login_read_password(const struct login *login, struct login_password *password,
                         struct login_error *error)
{
    memset(password, 0, sizeof *password);
    if (login->password_file != NULL) {
        return read_file(login->password_file, password, error);
    }
    if (login->password_env == NULL) {
        return true;
    }

    const char *value = getenv(login->password_env);

    /* The name is left out, in case the password itself was typed there. */
    if (value == NULL) {
        return login_fail(error, "the variable that password_env names is not set; set it in the "
                                 "engine's environment, and restart the engine");
    }

    snprintf(password->text, sizeof password->text, "%s", value);
    return true;
}
