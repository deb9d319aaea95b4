/* Passwords: where they come from, and where they must not show. */
#include "stage.h"

#include <stdlib.h>
#include <unistd.h>

enum {
    PASSWORD = 1
};

/* As a plugin of ABI 1.0 has it, with no flag. The puppet reads the first setting. */
static const bop_field SETTINGS[] = {
    {"address", "On a bus.", BOP_TYPE_INTEGER, .preset = "0"},
    {"password", "To log in.", BOP_TYPE_TEXT, .minimum = 2, .maximum = 16},
};

static const bop_field NEW_CODE[] = {
    {"user", "Whose.", BOP_TYPE_TEXT},
    {"code", "The new one.", BOP_TYPE_INTEGER, BOP_FIELD_SECRET, .minimum = 1000, .maximum = 9999},
};

static void greet(bop_job *job)
{
    puppet_ask(job, 0, bop_confirm_on_reply, "LOGIN %s", job->device->settings[PASSWORD].text);
}

static void set_code(bop_job *job)
{
    puppet_ask(job, 0, bop_confirm_on_reply, "CODE %s %g", job->arguments[0].text,
               job->arguments[1].number);
}

static void send_digest(bop_job *job)
{
    bop_conceal(job->device, bop_bytes_of("5f4dcc3b", strlen("5f4dcc3b")));
    puppet_ask(job, 0, bop_confirm_on_reply, "5f4dcc3bSTATUS");
}

static void send_key(bop_job *job)
{
    const bop_request request = {.flags = BOP_REQUEST_SECRET,
                                 .bytes = bop_bytes_of("KEY 77\n", strlen("KEY 77\n")),
                                 .on_reply = bop_confirm_on_reply};

    bop_ask(job, request, "unlock");
}

static void send_http(bop_job *job)
{
    puppet_ask(job, 0, bop_confirm_on_reply, "GET /\r\nauthorization: Basic YTpodW50ZXIy\r\n\r");
}

static const bop_action ACTIONS[] = {
    {.name = "set-code", .arguments = BOP_LIST(NEW_CODE), .step = set_code},
    {.name = "digest", .step = send_digest},
    {.name = "key", .step = send_key},
    {.name = "http", .step = send_http},
};

static bop_fake *lock_new(const char *settings)
{
    bop_plugin plugin = bop_entry;

    plugin.minor = 0;
    plugin.settings = (bop_fields)BOP_LIST(SETTINGS);
    plugin.actions = (bop_actions)BOP_LIST(ACTIONS);
    plugin.greet = greet;
    return rig_new(&plugin, settings);
}

static bop_fake *lock_online(void)
{
    bop_fake *fake = lock_new("password = hunter2");

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "LOGIN hunter2", "OK");
    CHECK_EXCHANGE(fake, "READ", "STATE 0000");
    bop_fake_wire(fake);
    return fake;
}

TEST(a_password_is_masked_in_frames_in_their_echo_and_in_all_that_quotes_them)
{
    bop_fake *fake = lock_new("password = hunter2");

    bop_fake_connect(fake);
    CHECK_EXCHANGE(fake, "LOGIN hunter2", "unknown command LOGIN hunter2");
    bop_fake_hang_up(fake);

    CHECK_TEXT(bop_fake_wire(fake), "> LOGIN ********\n\n< unknown command LOGIN ********\n");
    CHECK_TEXT(bop_fake_trace(fake), "> LOGIN ********\n< junk");
    CHECK_CONTAINS(bop_fake_log(fake), "\"unknown command LOGIN ********\"");
    CHECK_CONTAINS(bop_fake_status(fake), "said \"unknown command LOGIN ********\"");
}

TEST(a_short_password_does_not_garble_the_words_that_hold_its_letters)
{
    bop_fake *fake = lock_new("password = in");

    bop_fake_connect(fake);
    CHECK_TEXT(bop_fake_trace(fake), "> LOGIN ********");
    bop_fake_lose_link(fake);
    CHECK_TEXT(bop_fake_status(fake), "offline: the link was lost");
}

TEST(a_secret_argument_is_masked_and_a_wrong_one_is_not_quoted)
{
    bop_fake *fake = lock_online();

    CHECK_TEXT(bop_fake_outcome(fake, bop_fake_do(fake, NULL, "set-code ann 48151")),
               "refused: code takes 1000 to 9999");

    const uint32_t command = bop_fake_do(fake, NULL, "set-code ann 4815");

    CHECK_SENT(fake, "CODE ann 4815");
    CHECK_TEXT(bop_fake_wire(fake), "> CODE ann ********\n");
    bop_fake_advance(fake, 1000);
    CHECK_CONTAINS(bop_fake_outcome(fake, command), "to \"CODE ann ********\"");
}

TEST(a_plugin_can_mask_a_part_of_a_frame_or_all_of_it)
{
    bop_fake *fake = lock_online();

    bop_fake_do(fake, NULL, "digest");
    CHECK_EXCHANGE(fake, "5f4dcc3bSTATUS", "OK");
    bop_fake_do(fake, NULL, "key");
    CHECK_EXCHANGE(fake, "KEY 77", "OK");
    CHECK_TEXT(bop_fake_wire(fake), "> ********STATUS\n\n< OK\n\n> ********\n< OK\n");
}

TEST(an_authorization_header_is_masked_unasked)
{
    bop_fake *fake = lock_online();

    bop_fake_do(fake, NULL, "http");
    CHECK_TEXT(bop_fake_wire(fake), "> GET /\r\nauthorization: ********\r\n\r\n");
}

TEST(wrong_settings_do_not_quote_the_secret)
{
    CHECK_TEXT(bop_fake_rejection(lock_new("password = correct horse battery staple")),
               "in [device device], password takes 2 to 16 characters");
    CHECK_TEXT(bop_fake_rejection(lock_new("password_file = hunter2")),
               "in [device device], password_file takes a full path, which starts with /");
    CHECK_CONTAINS(bop_fake_rejection(lock_new("password = hunter2\npassword_env = PASS")),
                   "password is given both by password_env and by password; remove one");
    CHECK_CONTAINS(bop_fake_rejection(lock_new("password = hunter2\naddress_env = A")),
                   "unknown key \"address_env\"");
}

static bop_fake *connect_with_file(const char *content)
{
    char setting[] = "password_file = /tmp/boardop-secret-XXXXXX";
    char *path = strchr(setting, '/');
    const int file = mkstemp(path);

    CHECK(write(file, content, strlen(content)) >= 0);
    close(file);

    bop_fake *fake = lock_new(setting);

    unlink(path);
    bop_fake_connect(fake);
    return fake;
}

TEST(a_password_can_be_kept_in_a_file_as_any_editor_saves_it)
{
    static const char *const FILES[] = {"hunter2", "hunter2\n", "\xEF\xBB\xBFhunter2\r\nmore\r\n"};

    for (size_t i = 0; i < BOP_COUNT(FILES); i++) {
        bop_fake *fake = connect_with_file(FILES[i]);

        CHECK_SENT(fake, "LOGIN hunter2");
        CHECK_TEXT(bop_fake_wire(fake), "> LOGIN ********\n");
    }
}

TEST(a_password_can_be_kept_in_a_variable)
{
    setenv("LOCK_PASSWORD", "hunter2", 1);

    bop_fake *fake = lock_new("password_env = LOCK_PASSWORD");

    bop_fake_connect(fake);
    CHECK_SENT(fake, "LOGIN hunter2");
}

TEST(a_password_that_cannot_be_read_keeps_the_device_offline_and_is_not_guessed_at)
{
    bop_fake *fake = lock_new("password_env = NOT_SET_AT_ALL");

    bop_fake_connect(fake);
    bop_fake_advance(fake, 60000);
    CHECK_QUIET(fake);
    CHECK_CONTAINS(bop_fake_status(fake),
                   "offline: password_env: the engine was started without that variable");
    CHECK_CONTAINS(bop_fake_status(connect_with_file("\nhunter2")), "is empty");
    CHECK_CONTAINS(bop_fake_status(connect_with_file("x\n")), "password takes 2 to 16 characters");
}

TEST(a_refused_password_is_tried_ever_more_slowly)
{
    bop_fake *fake = lock_new("password = hunter2");
    int attempts = 0;

    bop_fake_connect(fake);
    for (int elapsed_ms = 0; elapsed_ms < 26000; elapsed_ms += 100) {
        if (stage_drain(fake, "LOGIN hunter2\n") > 0) {
            attempts++;
            bop_fake_receive(fake, "NO\n");
        }
        bop_fake_advance(fake, 100);
    }
    CHECK_NUMBER(attempts, 3);
}
