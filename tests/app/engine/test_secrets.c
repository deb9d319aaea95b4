/* A secret in a rule's lines, which clients that may only read can ask about. */
#include "app/engine/plant.h"

#include <string.h>

static const bop_field ARGUMENTS[] = {{"code", "The new one.", BOP_TYPE_TEXT, BOP_FIELD_SECRET}};
static const bop_action ACTIONS[] = {{"set-code", "Changes it.", .arguments = BOP_LIST(ARGUMENTS)}};
static const bop_group GROUPS[] = {{.kind = BOP_KIND_CONTACT, 0, "input", 1}};

static const bop_plugin PLUGIN = {
    BOP_PLUGIN_HEAD, .vendor = "Box",       .summary = "Locks",
    .version = "1",  .links = BOP_LINK_TCP, .actions = BOP_LIST(ACTIONS),
};

static const struct fixture_model LOCK = {&PLUGIN, GROUPS, 1};

TEST(a_rule_shows_no_secret_of_its_lines)
{
    struct fixture *fixture = fixture_start_with(
        &LOCK, FIXTURE_DEVICE("door") "[rule renew]\nwhen = door.input.1 on\ndo = wait 60\n"
                                      "do = do door set-code sesame\n");

    fixture_value(fixture, "door.input.1", 1);

    const char *row = plant_rows(fixture, "rule show renew");

    CHECK_CONTAINS(row, "'do':['wait 60','do door set-code ********']");
    CHECK_CONTAINS(row, "'text':'do door set-code ********'");
    CHECK(strstr(row, "sesame") == NULL);

    fixture_unplug(fixture, "door");
    fixture_advance(fixture, PLANT_MINUTES(2));

    const char *log = fixture_read(fixture, "audit.jsonl");

    CHECK_CONTAINS(log, "do door set-code ********");
    CHECK(strstr(log, "sesame") == NULL);
}
