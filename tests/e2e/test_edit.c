/* `boardop edit`, with sed and scripts for editors. */
#include "harness/harness.h"

static const char *start_rack(void)
{
    site_start("[device rack]\nplugin = proxr\nlink = %s\n[labels]\nrack.relay.1 = Porch\n",
               simulator_start("proxr tcp://127.0.0.1:0 relays=8")->link);
    return sandbox_read(SITE_FILE);
}

static struct run edit_with(const char *editor, const char *flags)
{
    return shell("VISUAL= EDITOR=\"%s\" boardop edit %s", editor, flags);
}

TEST(a_sound_edit_is_shown_and_put_in_force)
{
    const char *before = start_rack();

    shell_check_leaks();
    CHECK_TEXT(edit_with("true", "").out, "Nothing was changed.\n");
    CHECK_TEXT(edit_with("sed -i s/Porch/Yard/", "").out,
               "Changes [labels]\n  - rack.relay.1 = Porch\n  + rack.relay.1 = Yard\n"
               "reloaded; devices: 0 added, 0 changed, 0 removed\n");
    boardop_ok("get Yard");
    CHECK_TEXT(sandbox_read(SITE_FILE ".previous"), before);
    CHECK_TEXT(shell_ok("find . -name 'draft-*'"), "");
}

TEST(a_wrong_edit_never_reaches_the_file_and_is_not_lost)
{
    const char *before = start_rack();
    const struct run run = edit_with("sed -i s/relay.1/relay.99/", "");

    CHECK_NUMBER(run.status, 2);
    CHECK_CONTAINS(run.err, "config/boardop/site.ini:5: ");
    CHECK_TEXT(sandbox_read(SITE_FILE), before);
    CHECK_CONTAINS(shell_ok("cat state/boardop/run/draft-*"), "relay.99");

    CHECK_NUMBER(edit_with("false", "").status, 1);
    CHECK_NUMBER(edit_with("true", "--line 0").status, 2);
}

TEST(at_a_terminal_the_editor_opens_again_at_the_wrong_line)
{
    start_rack();
    sandbox_write("editor", "echo \"at $1\"\n"
                            "[ $1 = +2 ] && sed -i s/relay.1/relay.99/ $2\n"
                            "[ $1 = +5 ] && sed -i s/relay.99/relay.2/ $2\ntrue\n");

    struct process *edit =
        process_start_on_terminal("env VISUAL='sh editor' boardop edit --line 2");

    process_await(edit, "Edit it again?");
    process_type(edit, "y\n");
    process_await(edit, "at +5");
    process_await(edit, "Reload?");
    CHECK_TEXT(point_field("Porch", "point"), "rack.relay.1");
    process_type(edit, "y\n");
    CHECK_NUMBER(process_finish(edit).status, 0);
    CHECK_TEXT(point_field("Porch", "point"), "rack.relay.2");
}

TEST(the_file_is_put_back_when_the_engine_asks_and_gets_no_answer)
{
    site_start("[device foyer]\nplugin = highcross\nlink = %s\n",
               simulator_start("highcross tcp://127.0.0.1:0")->link);

    const char *before = sandbox_read(SITE_FILE);

    CHECK_CONTAINS(edit_with("sed -i s/foyer/hall/", "").err, "add --yes");
    CHECK_TEXT(sandbox_read(SITE_FILE), before);

    CHECK_CONTAINS(edit_with("sed -i s/foyer/hall/", "--yes").out,
                   "Removes [device foyer], and closes its link\nAdds [device hall]\n");
    await_device("hall", "online");
}

TEST(what_someone_else_saved_meanwhile_stays)
{
    site_write("[site]\nname = Hall\n");
    sandbox_write("editor", "sed -i s/Hall/Mine/ $1; sed -i s/Hall/Theirs/ " SITE_FILE "\n");

    CHECK_CONTAINS(edit_with("sh editor", "").err, "someone else has changed");
    CHECK_CONTAINS(edit_with("sed -i s/Theirs/Ours/", "").out, "from the next start");
    CHECK_TEXT(sandbox_read(SITE_FILE), "[site]\nname = Ours\n");
}
