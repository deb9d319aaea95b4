/* For LD_PRELOAD: makes each fsync and fdatasync take a second. A call on a process's main thread
 * also adds one byte to the file that SLOW_SYNC_MARKS names. */
#include <fcntl.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

static void mark_main_thread(void)
{
    const char *path = getenv("SLOW_SYNC_MARKS");

    if (path != NULL && gettid() == getpid()) {
        const int marks = open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);

        if (marks < 0 || write(marks, "x", 1) != 1) {
            abort();
        }
        close(marks);
    }
}

static int sync_slowly(long call, int descriptor)
{
    mark_main_thread();
    sleep(1);
    return (int)syscall(call, descriptor);
}

__attribute__((visibility("default"))) int fsync(int fd)
{
    return sync_slowly(SYS_fsync, fd);
}

__attribute__((visibility("default"))) int fdatasync(int fildes)
{
    return sync_slowly(SYS_fdatasync, fildes);
}
