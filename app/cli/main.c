#include "base/memory.h"
#include "cli/commands.h"
#include "cli/help.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

/* Otherwise a socket could get the number of a closed standard stream, and be printed to. */
static void open_standard_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDWR) != stream) {
            _exit(ERROR_FAILED);
        }
    }
}

static int dispatch(struct invocation *invocation, char *const *arguments, size_t count)
{
    struct error error = {0};
    const bool understood = invocation_parse(invocation, arguments, count, &error);

    if (invocation_has(invocation, FLAG_VERSION)) {
        puts("boardop " BOARDOP_VERSION);
        return ERROR_NONE;
    }
    if (invocation_has(invocation, FLAG_HELP)) {
        return help_for(invocation);
    }
    return understood ? invocation->subcommand->run(invocation) : invocation_fail(&error);
}

int main(int argc, char **argv)
{
    struct invocation invocation = {0};

    memory_return_large_blocks();
    open_standard_streams();

    int status = dispatch(&invocation, argv + 1, argc > 0 ? (size_t)argc - 1 : 0);

    if (status == ERROR_NONE && (fflush(stdout) != 0 || ferror(stdout))) {
        fputs("boardop: the output could not be written in full\n", stderr);
        status = ERROR_FAILED;
    }

    invocation_free(&invocation);
    return status;
}
