/* boardop-archive pack|pack-gzip|unpack FOLDER: between a folder and standard output or input. Only
 * `boardop backup` and `boardop restore` run it. */
#include "archive/tar.h"
#include "base/text.h"

#include <stdio.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    const char *job = argc == 3 ? argv[1] : "";
    struct error error = {0};

    if (text_equal(job, "unpack")) {
        tar_unpack(STDIN_FILENO, argv[2], BACKUP_MAX_BYTES, &error);
    } else if (text_equal(job, "pack") || text_equal(job, "pack-gzip")) {
        tar_pack(argv[2], STDOUT_FILENO, text_equal(job, "pack-gzip"), &error);
    } else {
        error_write(&error, ERROR_WRONG, "this is a part of `boardop backup`");
    }

    if (error.code != ERROR_NONE) {
        fprintf(stderr, "%s\n", error.message);
    }
    return (int)error.code;
}
