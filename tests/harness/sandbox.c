#include "harness/sandbox.h"

#include "harness/family.h"
#include "support/check.h"

#include <CUnit/CUnit.h>
#include <ftw.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_OPEN_FOLDERS = 16,
    MAX_SHOWN_BYTES = 6000,
};

static struct {
    const char *folder; /* NULL between tests */
    char **outer_environment;
    unsigned earlier_failures;
    bool allows_crashes;
    void **blocks;
    size_t block_count;
} sandbox;

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    remove(path);
    return 0;
}

/* Prints the start of each file that matches and is not empty, and counts those. */
static size_t show_files(const char *pattern)
{
    glob_t found = {0};
    size_t shown = 0;

    glob(sandbox_path(pattern), 0, NULL, &found);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *text = sandbox_read(found.gl_pathv[i]);

        if (text[0] != '\0') {
            printf("\n--- %s\n%.*s", found.gl_pathv[i], MAX_SHOWN_BYTES, text);
            shown++;
        }
    }

    globfree(&found);
    return shown;
}

static void restore_environment(void)
{
    clearenv();
    for (char **entry = sandbox.outer_environment; *entry != NULL; entry++) {
        char *equals = strchr(*entry, '=');

        if (equals != NULL) {
            *equals = '\0';
            setenv(*entry, equals + 1, 1);
        }
    }
}

/* The test is over by now, so a failure here must not jump out of it as FAIL does. */
static void leave(void *unused)
{
    (void)unused;
    family_end_all();

    if (!sandbox.allows_crashes && show_files(".harness/sanitizer.*") > 0) {
        CU_FAIL("a sanitizer reported on a child process");
    }
    if (CU_get_number_of_failure_records() > sandbox.earlier_failures) {
        show_files(".harness/*.err");
        show_files("state/boardop/run/*.log");
    }

    if (chdir("/") == 0) {
        nftw(sandbox.folder, remove_entry, MAX_OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    }
    restore_environment();

    for (size_t i = 0; i < sandbox.block_count; i++) {
        free(sandbox.blocks[i]);
    }
    free(sandbox.blocks);
    memset(&sandbox, 0, sizeof sandbox);
}

static void save_environment(void)
{
    size_t count = 0;

    while (environ[count] != NULL) {
        count++;
    }

    sandbox.outer_environment = sandbox_keep(calloc(count + 1, sizeof(char *)));
    for (size_t i = 0; i < count; i++) {
        sandbox.outer_environment[i] = sandbox_keep(strdup(environ[i]));
    }
}

static void set_folder(const char *variable, const char *name)
{
    CHECK(mkdir(name, 0755) == 0);
    setenv(variable, sandbox_path(name), 1);
}

static void set_environment(void)
{
    setenv("HOME", sandbox.folder, 1);
    set_folder("XDG_CONFIG_HOME", "config");
    set_folder("XDG_STATE_HOME", "state");
    set_folder("TMPDIR", "tmp");
    set_folder("BOARDOP_SYSTEM_ROOT", "system");
    unsetenv("BOARDOP_PLUGIN_PATH");
    unsetenv("NO_COLOR");

    setenv("PATH", sandbox_text("%s:%s", HARNESS_BIN_DIR, getenv("PATH")), 1);
    setenv("LC_ALL", "C.UTF-8", 1);
    setenv("TERM", "xterm-256color", 1);

    /* On a busy machine a sound engine can be slow to answer. */
    setenv("BOARDOP_ENGINE_TIMEOUT", "60", 1);

    /* GCC's UBSan ignores log_path beside ASan, so it aborts, and ASan reports that. */
    const char *log = sandbox_text("log_path=%s", sandbox_path(".harness/sanitizer"));

    setenv("ASAN_OPTIONS", sandbox_text("%s:handle_abort=1", log), 1);
    setenv("UBSAN_OPTIONS", sandbox_text("%s:abort_on_error=1", log), 1);
}

const char *sandbox_enter(void)
{
    /* Not under TMPDIR, which may be too long for the path of a socket. */
    static const char pattern[] = "/tmp/boardop-test-XXXXXX";
    static char folder[sizeof pattern];

    if (sandbox.folder != NULL) {
        return sandbox.folder;
    }

    memcpy(folder, pattern, sizeof pattern);
    CHECK(mkdtemp(folder) != NULL);
    sandbox.folder = folder;
    sandbox.earlier_failures = CU_get_number_of_failure_records();
    save_environment();
    check_defer(leave, NULL);

    umask(022);
    family_adopt_orphans();
    CHECK(chdir(folder) == 0 && mkdir(".harness", 0755) == 0);
    set_environment();
    return folder;
}

const char *sandbox_path(const char *name)
{
    return name[0] == '/' ? name : sandbox_text("%s/%s", sandbox_enter(), name);
}

static void make_folders_above(const char *path)
{
    for (const char *slash = strchr(path + 1, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        mkdir(sandbox_text("%.*s", (int)(slash - path), path), 0755);
    }
}

const char *sandbox_write(const char *name, const char *format, ...)
{
    HARNESS_FORMATTED(text, format);
    const char *path = sandbox_path(name);

    make_folders_above(path);

    FILE *file = fopen(path, "we");

    CHECK(file != NULL);
    fputs(text, file);
    CHECK(fclose(file) == 0);
    return path;
}

const char *sandbox_read(const char *name)
{
    FILE *file = fopen(sandbox_path(name), "re");
    char *text = NULL;
    size_t length = 0;
    char block[BUFSIZ];

    if (file == NULL) {
        return "";
    }

    FILE *copy = open_memstream(&text, &length);

    for (size_t count; (count = fread(block, 1, sizeof block, file)) > 0;) {
        fwrite(block, 1, count, copy);
    }
    fclose(copy);
    fclose(file);
    return sandbox_keep(text);
}

bool sandbox_has(const char *name)
{
    struct stat status;

    return lstat(sandbox_path(name), &status) == 0;
}

void sandbox_allow_crashes(void)
{
    sandbox_enter();
    sandbox.allows_crashes = true;
}

const char *sandbox_text(const char *format, ...)
{
    HARNESS_FORMATTED(text, format);

    return text;
}

const char *sandbox_text_list(const char *format, va_list arguments)
{
    char *text = NULL;

    if (vasprintf(&text, format, arguments) < 0) {
        abort();
    }
    return sandbox_keep(text);
}

void *sandbox_keep(void *block)
{
    sandbox_enter();

    /* The list doubles whenever its length is a power of two. */
    if ((sandbox.block_count & (sandbox.block_count - 1)) == 0) {
        void **grown = reallocarray(sandbox.blocks, 2 * sandbox.block_count + 1, sizeof *grown);

        if (grown == NULL) {
            abort();
        }
        sandbox.blocks = grown;
    }

    sandbox.blocks[sandbox.block_count++] = block;
    return block;
}
