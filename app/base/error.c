#include "base/error.h"

#include "base/buffer.h"
#include "base/text.h"

enum placement {
    IN_PLACE_OF_OLD,
    BEFORE_OLD,
    BEHIND_OLD,
};

/* Messages quote text from people and devices, so they are cleaned here. An argument may point into
 * the old message. */
__attribute__((format(printf, 3, 0))) static void
compose(struct error *error, enum placement placement, const char *format, va_list arguments)
{
    struct buffer message = {0};

    if (error == NULL) {
        return;
    }

    buffer_append_text(&message, placement == BEHIND_OLD ? error->message : "");
    buffer_print_list(&message, format, arguments);
    buffer_append_text(&message, placement == BEFORE_OLD ? error->message : "");

    text_store(error->message, sizeof error->message, buffer_text(&message));
    text_clean(error->message);
    buffer_free(&message);
}

void error_write(struct error *error, enum error_code code, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    compose(error, IN_PLACE_OF_OLD, format, arguments);
    va_end(arguments);

    if (error != NULL) {
        error->code = code;
    }
}

void error_prefix(struct error *error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    compose(error, BEFORE_OLD, format, arguments);
    va_end(arguments);
}

void error_append(struct error *error, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    compose(error, BEHIND_OLD, format, arguments);
    va_end(arguments);
}
