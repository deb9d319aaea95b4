#include "driver/mappings.h"

#include "base/file.h"
#include "base/text.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

enum {
    MAX_MAPS = 16 * 1024 * 1024,
    HEXADECIMAL = 16,
};

/* The copy is in a file of memory, since a hardened service may not make plain memory executable.
 */
static void replace(void *start, size_t length, int protection)
{
    const int copy = memfd_create("plugin", MFD_CLOEXEC);

    if (copy < 0) {
        return;
    }

    /* Not through write(), where a sanitizer would object to the gaps that it keeps between the
     * plugin's variables. */
    if (syscall(SYS_write, copy, start, length) == (long)length) {
        (void)mmap(start, length, protection, MAP_PRIVATE | MAP_FIXED, copy, 0);
    }
    close(copy);
}

/* A line reads: 7f00-7f80 r-xp 00001000 08:01 1234   /path/to/file */
static void detach_line(const char *line, const char *path)
{
    char *rest = NULL;
    const uintptr_t start = (uintptr_t)strtoull(line, &rest, HEXADECIMAL);
    const uintptr_t end = (uintptr_t)strtoull(rest + 1, &rest, HEXADECIMAL);

    if (text_equal(strchr(line, '/'), path) && rest[1] == 'r') {
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel gives addresses as text */
        replace((void *)start, end - start,
                PROT_READ | (rest[2] == 'w' ? PROT_WRITE : 0) | (rest[3] == 'x' ? PROT_EXEC : 0));
    }
}

void mappings_detach(const char *path)
{
    struct buffer maps = {0};
    char *rest = NULL;

    if (file_read("/proc/self/maps", MAX_MAPS, &maps, NULL) && maps.length > 0) {
        for (const char *line = strtok_r(maps.data, "\n", &rest); line != NULL;
             line = strtok_r(NULL, "\n", &rest)) {
            detach_line(line, path);
        }
    }
    buffer_free(&maps);
}
