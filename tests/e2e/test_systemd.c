/* The test is systemd. The messages are those of sd_notify(3). */
#include "harness/harness.h"

#include <poll.h>
#include <signal.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

static int manager;

static void close_manager(void *unused)
{
    (void)unused;
    close(manager);
}

/* A name that starts with "@" is abstract. */
static struct process *serve_under(const char *name, const char *variables)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};

    snprintf(address.sun_path, sizeof address.sun_path, "%s", name);
    address.sun_path[0] = name[0] == '@' ? '\0' : '/';
    manager = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    check_defer(close_manager, NULL);
    CHECK(bind(manager, (struct sockaddr *)&address,
               offsetof(struct sockaddr_un, sun_path) + strlen(name)) == 0);

    site_write("[device rack]\nplugin = proxr\nlink = %s\nrelays = 8\n",
               simulator_start("proxr tcp://127.0.0.1:0 relays=8")->link);
    return process_start("env NOTIFY_SOCKET=%s %s boardop serve", name, variables);
}

/* "" when none comes in time. */
static const char *message_within(int timeout_ms)
{
    char text[256] = "";

    poll(&(struct pollfd){manager, POLLIN, 0}, 1, timeout_ms);
    (void)recv(manager, text, sizeof text - 1, 0);
    return sandbox_text("%s", text);
}

static const char *next_message(void)
{
    return message_within(AWAIT_LIMIT_MS);
}

TEST(the_start_a_reload_and_the_stop_are_announced)
{
    /* The watchdog is another process's. */
    struct process *engine =
        serve_under(sandbox_path("notify"), "WATCHDOG_USEC=1000 WATCHDOG_PID=1");

    CHECK_TEXT(next_message(), "READY=1");
    boardop_ok("status");

    site_write("[device rack]\nplugin = none_such\nlink = tcp://127.0.0.1:1\n");
    CHECK(site_ask("reload --yes").status != 0);
    CHECK_TEXT(next_message(), "RELOADING=1");
    CHECK_TEXT(next_message(), "READY=1");

    CHECK_NUMBER(process_stop(engine, SIGTERM).status, 0);
    CHECK_TEXT(next_message(), "STOPPING=1");
    CHECK_TEXT(message_within(0), "");
}

TEST(the_watchdog_is_fed_only_while_the_engine_runs_and_no_child_can_feed_it)
{
    const struct process *engine =
        serve_under(sandbox_text("@%s", sandbox_path("notify")), "WATCHDOG_USEC=200000");
    siginfo_t stopped;

    CHECK_TEXT(next_message(), "READY=1");
    for (int i = 0; i < 3; i++) {
        CHECK_TEXT(next_message(), "WATCHDOG=1");
    }

    await_device("rack", "online");

    const char *inherited = shell_ok("grep -ls '^PPid:.%d$' /proc/[0-9]*/status | sed "
                                     "s/status/environ/ | xargs cat | tr '\\0' ' '",
                                     engine->pid);

    CHECK_CONTAINS(inherited, "PATH=");
    CHECK(strstr(inherited, "NOTIFY_SOCKET") == NULL && strstr(inherited, "WATCHDOG") == NULL);

    kill(engine->pid, SIGSTOP);
    CHECK(waitid(P_PID, (id_t)engine->pid, &stopped, WSTOPPED) == 0);
    AWAIT(message_within(0)[0] == '\0');

    const char *while_stopped = message_within(200);

    kill(engine->pid, SIGCONT);
    CHECK_TEXT(while_stopped, "");
    CHECK_TEXT(next_message(), "WATCHDOG=1");
}
