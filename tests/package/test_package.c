/* The two ways to install, each tried with the checkout gone. One build of a clone serves both. */
#include "harness/harness.h"

#include <stdlib.h>
#include <string.h>

enum {
    BUILD_LIMIT_MS = 30 * 60 * 1000
};

static void run_build(const char *command)
{
    struct process *build = process_start("sh -ec '%s'", command);

    build->limit_ms = BUILD_LIMIT_MS;

    const struct run run = process_finish(build);

    if (run.status != 0) {
        FAIL("`%s` failed:\n%s%s", command, run.err, run.out);
    }
}

static void check_control_file(void)
{
    const char *needs = shell_ok("dpkg-deb --field boardop.deb Depends");
    const char *libraries[] = {"libncursesw", "libinih", "libuv", "libjansson", "libcsv"};

    for (size_t i = 0; i < sizeof libraries / sizeof *libraries; i++) {
        CHECK_CONTAINS(needs, libraries[i]);
    }
    shell_ok("! dpkg-deb --info boardop.deb postinst | grep -E 'systemctl.*(start|enable)'");
    shell_ok("! dpkg-deb --contents boardop.deb | grep -v '^l' | grep -vE '^.rw.r-.r-. root/root'");
}

static void check_demo(void)
{
    struct process *demo = process_start_on_terminal("boardop demo --theme light");

    process_await(demo, "Overview");
    await_output("-S demo get Server", "confirmed");
    boardop_ok("-S demo set 'Car park' on");

    process_type(demo, "q");
    CHECK_NUMBER(process_finish(demo).status, 0);
}

static void check_new_plugin(const char *prefix)
{
    boardop_ok("plugin new acme");
    run_build(sandbox_text("cmake -S acme -B acme/build -G Ninja -DCMAKE_PREFIX_PATH=%s; "
                           "cmake --build acme/build; ctest --test-dir acme/build --no-tests=error",
                           prefix));
    boardop_ok("plugin check acme/build/acme.so");
    shell_ok("rm -r acme");
}

/* Has zsh run the completion, with a stand-in for the builtin that would show the result. */
static const char *zsh_completes(const char *prefix, const char *start)
{
    return shell_ok("zsh -fc 'fpath=(%s/share/zsh/vendor-completions); autoload _boardop; "
                    "compadd() { print -r -- ${@[(re)--,-1]} }; "
                    "words=(boardop %s) CURRENT=2 PREFIX=%s; _boardop'",
                    prefix, start, start);
}

static void check_installation(const char *prefix)
{
    setenv("PATH", sandbox_text("%s/bin:/usr/sbin:/usr/bin:/sbin:/bin", prefix), 1);
    CHECK_CONTAINS(shell_ok("command -v boardop"), prefix);

    const struct run manual = shell("man --warnings boardop boardop-site.ini");

    CHECK_TEXT(manual.err, "");
    CHECK_CONTAINS(manual.out, "scene recall");
    CHECK_CONTAINS(manual.out, "restore");
    CHECK_CONTAINS(zsh_completes(prefix, "tog"), "-- toggle");
    CHECK(sandbox_has(sandbox_text("%s/share/bash-completion/completions/boardop", prefix)));

    check_demo();
    check_new_plugin(prefix);
}

/* It is restarted when it hangs, and starts after the drivers that its DeviceAllow lines name. */
static void check_unit(const char *unit)
{
    CHECK_CONTAINS(unit, "\nType=notify\n");
    CHECK_CONTAINS(unit, "\nWatchdogSec=");
    CHECK_CONTAINS(unit, "\nWants=modprobe@usbserial.service modprobe@cdc_acm.service\n");
    CHECK_CONTAINS(unit, "\nAfter=modprobe@usbserial.service modprobe@cdc_acm.service\n");
}

TEST(the_package_and_an_install_from_a_clone_both_work_by_themselves)
{
    sandbox_write(".gitconfig", "[safe]\ndirectory = *\n");
    shell_ok("git clone --quiet 'file://%s' clone", HARNESS_SOURCE_DIR);
    run_build("clone/dev package; cmake --install clone/build/package --prefix $PWD/installed");
    shell_ok("mv clone/build/package/*.deb boardop.deb && rm -rf clone");
    shell_ok("dpkg-deb --extract boardop.deb unpacked");

    check_control_file();
    CHECK_CONTAINS(sandbox_read("unpacked/usr/lib/systemd/system/boardop.service"),
                   "ExecStart=/usr/bin/boardop ");
    CHECK_CONTAINS(sandbox_read("installed/lib/systemd/system/boardop.service"),
                   sandbox_path("installed/bin/boardop"));

    check_unit(sandbox_read("unpacked/usr/lib/systemd/system/boardop.service"));
    check_installation(sandbox_path("unpacked/usr"));
    check_installation(sandbox_path("installed"));
}
