#include "control/startup.h"

#include "base/text.h"
#include "loop/loop.h"
#include "model/json.h"

#include <signal.h>
#include <stdio.h>

static json_t *await_settings(uv_loop_t *loop, struct control *control)
{
    json_t *settings = NULL;

    while (settings == NULL && !control->socket.ended) {
        uv_run(loop, UV_RUN_ONCE);
        settings = control_next(control);
    }
    return settings;
}

static enum error_code serve(uv_loop_t *loop, const json_t *settings, struct control *control,
                             startup_service *run)
{
    struct error error;
    struct client *engine =
        client_connect(text_or_empty(json_get_text(settings, "socket")), &error);

    if (engine == NULL) {
        control_warn(control, error.message);
        control_close(control);
        loop_close(loop);
        return error.code;
    }

    run(loop, settings, control, engine);
    client_close(engine);
    return ERROR_NONE;
}

int startup_run(const char *section, startup_service *run)
{
    struct control control;
    uv_loop_t loop;

    /* A terminal signals the engine too, which then stops the bridge. */
    signal(SIGHUP, SIG_IGN);
    signal(SIGINT, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);

    if (uv_loop_init(&loop) != 0 || !control_open(&control, &loop)) {
        fprintf(stderr, "boardop: the engine runs this bridge; add [%s] to the site file\n",
                section);
        return ERROR_WRONG;
    }

    json_t *settings = await_settings(&loop, &control);
    const enum error_code status = serve(&loop, settings, &control, run);

    json_decref(settings);
    return (int)status;
}
