/* boardop-bridge: publishes a site to an MQTT broker. Only the engine starts it. */
#include "model/json.h"
#include "service.h"

#include <signal.h>
#include <stdio.h>

static json_t *await_settings(struct control *control)
{
    json_t *settings = NULL;

    while (settings == NULL && !control->has_ended) {
        control_read(control);
        settings = control_next(control);
    }
    return settings;
}

static enum error_code serve(const json_t *settings, struct control *control)
{
    struct error error;
    struct client *engine = client_connect(json_get_text(settings, "socket"), &error);

    if (engine == NULL) {
        control_send("warning", error.message);
        return error.code;
    }

    service_run(settings, control, engine);
    client_close(engine);
    return ERROR_NONE;
}

int main(void)
{
    struct control control = {0};
    enum error_code status = ERROR_WRONG;

    /* A terminal signals the engine too, which then dismisses the bridge. */
    signal(SIGHUP, SIG_IGN);
    signal(SIGINT, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);

    json_t *settings = await_settings(&control);

    if (protocol_is(settings, "settings")) {
        status = serve(settings, &control);
    } else {
        fputs("boardop-bridge: the engine runs this; add [mqtt] to the site file\n", stderr);
    }

    json_decref(settings);
    buffer_free(&control.input);
    return (int)status;
}
