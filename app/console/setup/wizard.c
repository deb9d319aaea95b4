#include "console/setup/wizard.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "console/setup/link_step.h"
#include "console/setup/review_step.h"

/* Each step calls the next, and runs again when that one is left with Esc. */
struct wizard {
    const struct wizard_options *options;
    struct wizard_screen screen;
    struct site_file *site;
    struct wizard_outcome outcome;
    char *newest; /* the name of the device last added */
};

enum menu_answer {
    ANSWER_LEAVE,
    ANSWER_DEMO,
    ANSWER_CONSOLE,
    ANSWER_ADD,
};

struct answer_item {
    enum menu_answer answer;
    const char *name;
    const char *help;
};

static const struct answer_item first_offers[] = {
    {ANSWER_DEMO, "Try the demo", "A simulated venue; nothing real is switched"},
    {ANSWER_ADD, "Add a device", "Describe it, test its link, and start a site file"},
    {ANSWER_LEAVE, "Quit", NULL},
};

static const struct answer_item later_offers[] = {
    {ANSWER_CONSOLE, "Open the console", "Put the site file in force, and operate"},
    {ANSWER_ADD, "Add another device", NULL},
    {ANSWER_LEAVE, "Quit", NULL},
};

/* A file that is missing counts as empty. After an error, the site that was read before stays. */
static bool read_site(struct wizard *wizard, struct error *error)
{
    const char *path = wizard->options->site_path;
    struct site_file *site =
        file_exists(path) ? site_file_read(path, error) : site_file_parse(path, "", 0, error);

    if (site == NULL) {
        return false;
    }

    site_file_free(wizard->site);
    wizard->site = site;
    return true;
}

static bool describe_device(struct wizard *wizard, const struct plugin_info *plugin,
                            const char *link_start)
{
    struct draft draft;
    bool added = false;

    draft_open(&draft, plugin, wizard->site, link_start);
    while (!added && draft_fill(&draft, &wizard->screen)) {
        added = review_step_run(&draft, &wizard->screen, wizard->options->tester);
    }

    if (added) {
        text_replace(&wizard->newest, draft.name);
    }
    draft_close(&draft);
    return added;
}

static bool choose_link(struct wizard *wizard, const struct plugin_info *plugin)
{
    struct link_step step = {0};
    bool added = false;

    link_step_fill(&step, plugin, wizard->options->system_root);
    for (const char *start; !added && (start = link_step_run(&step, &wizard->screen)) != NULL;) {
        added = describe_device(wizard, plugin, start);
    }

    link_step_free(&step);
    return added;
}

static bool add_device(struct wizard *wizard)
{
    const struct wizard_options *options = wizard->options;
    struct menu menu = {0};
    bool added = false;

    for (size_t i = 0; i < options->plugin_count; i++) {
        menu_add(&menu, options->plugins[i]->declared.vendor,
                 options->plugins[i]->declared.summary);
    }

    while (!added &&
           wizard_screen_choose(&wizard->screen, &menu, "What kind of device is it?", NULL)) {
        added = choose_link(wizard, options->plugins[menu.chosen]);
    }

    if (added) {
        wizard->outcome.added++;
        read_site(wizard, NULL);
    }
    menu_free(&menu);
    return added;
}

static enum menu_answer ask(struct wizard *wizard, const struct answer_item *offers, size_t count,
                            const char *title, const char *words)
{
    struct menu menu = {0};

    for (size_t i = 0; i < count; i++) {
        menu_add(&menu, offers[i].name, offers[i].help);
    }

    const bool has_chosen = wizard_screen_choose(&wizard->screen, &menu, title, words);
    const enum menu_answer answer = has_chosen ? offers[menu.chosen].answer : ANSWER_LEAVE;

    menu_free(&menu);
    return answer;
}

static enum menu_answer ask_what_next(struct wizard *wizard)
{
    if (wizard->newest == NULL) {
        return ask(wizard, first_offers, ARRAY_COUNT(first_offers), "Welcome",
                   "boardop shows and switches the relays, inputs, DMX channels and wall stations "
                   "of a site. There is no site file yet to list its devices.");
    }

    char *words = text_format("The device %s is now in the site file. To add more at any time, run "
                              "`boardop add`.",
                              wizard->newest);
    const enum menu_answer answer =
        ask(wizard, later_offers, ARRAY_COUNT(later_offers), "Added", words);

    free(words);
    return answer;
}

static enum wizard_choice run_dialogue(struct wizard *wizard)
{
    if (!wizard->options->offers_demo && !add_device(wizard)) {
        return WIZARD_LEAVE;
    }

    for (;;) {
        switch (ask_what_next(wizard)) {
        case ANSWER_ADD:
            add_device(wizard);
            break;
        case ANSWER_DEMO:
            return WIZARD_DEMO;
        case ANSWER_CONSOLE:
            return WIZARD_CONSOLE;
        case ANSWER_LEAVE:
            return WIZARD_LEAVE;
        }
    }
}

bool wizard_run(const struct wizard_options *options, struct wizard_outcome *outcome,
                struct error *error)
{
    struct wizard wizard = {.options = options};
    const bool is_open =
        read_site(&wizard, error) &&
        wizard_screen_open(&wizard.screen, options->site_path, options->theme, error);

    if (is_open) {
        wizard.outcome.choice = run_dialogue(&wizard);
        wizard_screen_close(&wizard.screen);
    }

    *outcome = wizard.outcome;
    site_file_free(wizard.site);
    free(wizard.newest);
    return is_open;
}
