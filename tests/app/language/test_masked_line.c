/* Secret arguments in a line that is shown or logged. */
#include "app/sample/sample.h"
#include "base/memory.h"
#include "language/command.h"
#include "language/masked_line.h"

static struct site *site_with_lock(void)
{
    static const bop_field ARGUMENTS[] = {
        {"code", "The new one.", BOP_TYPE_INTEGER, BOP_FIELD_SECRET, .maximum = 9999},
        {"user", "Whose.", BOP_TYPE_TEXT, .preset = "all"},
    };
    static const bop_action ACTIONS[] = {{.name = "set-code", .arguments = BOP_LIST(ARGUMENTS)}};
    static const bop_field SETTINGS[] = {{"password", "For its login.", BOP_TYPE_TEXT}};
    struct site *site = sample_site();

    site_put_plugin(site, catalog_copy(&(bop_plugin){.name = "lock",
                                                     .settings = BOP_LIST(SETTINGS),
                                                     .actions = BOP_LIST(ACTIONS)}));
    site_add_device(site, device_new("door", "lock"));
    return site;
}

static const char *masked(const char *line)
{
    char *text = masked_line(site_with_lock(), line);

    check_defer(free, text);
    return text;
}

TEST(a_secret_is_masked_wherever_it_stands)
{
    CHECK_TEXT(masked("do door set-code 4815 ann"), "do door set-code ******** ann");
    CHECK_TEXT(masked("do door set-code user=ann code=4815"),
               "do door set-code user=ann code=********");
    CHECK_TEXT(masked("DO door SET_CODE --yes 4815 ann"), "do door SET_CODE ******** ann --yes");
}

TEST(a_secret_is_masked_in_a_line_that_is_wrong)
{
    CHECK_TEXT(masked("do doro set-code 4815"), "do doro set-code ********");
    CHECK_TEXT(masked("do door set-code 48151"), "do door set-code ********");
    CHECK_TEXT(masked("do door set-code ann \"4815"), "do door set-code ******** ********");
}

TEST(raw_is_masked_only_for_a_device_that_takes_a_password)
{
    CHECK_TEXT(masked("do door raw '4c 34 38' --yes"), "do door raw ******** --yes");
    CHECK_TEXT(masked("do --yes DOOR Raw 4c 34"), "do DOOR Raw ******** ******** --yes");
    CHECK_TEXT(masked("do rack raw fe21"), "do rack raw fe21");
}

TEST(any_other_line_stays_exactly_as_it_is)
{
    CHECK_TEXT(masked("do  rack.relay.1 pulse '2'"), "do  rack.relay.1 pulse '2'");
    CHECK_TEXT(masked("label rack.relay.1 set-code 4815"), "label rack.relay.1 set-code 4815");
}

TEST(a_masked_line_cannot_be_run)
{
    struct command command = {0};
    struct error error;

    CHECK(!command_parse(site_with_lock(), "do door set-code ********", NULL, &command, &error));
    command_free(&command);
    CHECK_TEXT(error.message, "set-code: ******** only hides a secret; type that");

    CHECK(!command_parse(site_with_lock(), "do door raw ********", NULL, &command, &error));
    command_free(&command);
    CHECK_TEXT(error.message, "raw: ******** only hides a secret; type that");
}
