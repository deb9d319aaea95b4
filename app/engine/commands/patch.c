/* The verbs of the patch and of its profiles. Each edits a copy, so a refusal changes nothing. */
#include "base/memory.h"
#include "base/number.h"
#include "engine/commands/handlers.h"
#include "engine/show/show_store.h"
#include "language/chan.h"
#include "language/words.h"
#include "model/json.h"
#include "profile/import.h"

#include <string.h>

enum {
    MAX_LIBRARY_MATCHES = 30 /* each is read, which holds the engine up */
};

typedef bool patch_edit(struct request *request, const struct command *command, struct patch *patch,
                        struct error *error);

static void edit(struct request *request, const struct command *command, patch_edit *change)
{
    struct show *show = show_store_edit(request);
    struct error error;

    if (show == NULL) {
        return;
    }

    struct patch patch = patch_copy(&show->patch);

    if (!change(request, command, &patch, &error)) {
        request_fail(request, &error);
        patch_free(&patch);
    } else if (!channels_confirm(request, &patch.plans)) {
        patch_free(&patch);
    } else {
        patch_free(&show->patch);
        show->patch = patch;
        show_store_save(request);
    }
}

/* --- Patching --- */

static struct profile *load_from_library(const char *name, struct error *error)
{
    struct strings paths = {0};
    struct profile *profile = NULL;

    error_write(error, ERROR_WRONG, "there is no profile \"%s\"; \"fixture list WORD\" searches",
                name);
    import_list_library(&paths);
    for (size_t i = 0; profile == NULL && i < paths.count; i++) {
        char *own = import_name_of(paths.items[i]);

        profile = text_equal_ignoring_case(own, name) ? import_file(paths.items[i], error) : NULL;
        free(own);
    }
    strings_free(&paths);
    return profile;
}

/* One that is built in, or in the library, is copied into the show, which then needs neither. */
static struct profile *adopt_profile(struct patch *patch, const char *name, struct error *error)
{
    struct profile *profile = profiles_find(&patch->profiles, name);
    struct profiles built_in = {0};

    if (profile != NULL) {
        return profile;
    }

    profiles_add_built_in(&built_in);
    profile = profiles_find(&built_in, name);
    profile = profile != NULL ? profile_share(profile) : load_from_library(name, error);
    if (profile != NULL) {
        profiles_put(&patch->profiles, profile);
    }
    profiles_free(&built_in);
    return profile;
}

/* A wrong guess would move every later fixture, so only a generic profile has a usual mode. */
static bool choose_mode(struct channel_plan *plan, const char *name, struct error *error)
{
    const struct profile *profile = plan->profile;

    if (name != NULL) {
        plan->mode = profile_find_mode(profile, name);
    } else if (plan->mode == NULL && (profile->mode_count == 1 || profile->title == NULL)) {
        plan->mode = &profile->modes[0];
        return true;
    }
    if (plan->mode != NULL) {
        return true;
    }

    error_write(error, ERROR_WRONG,
                "choose a mode of %s with --mode, by name or by slots:", profile->name);
    for (size_t i = 0; i < profile->mode_count; i++) {
        error_append(error, "%s \"%s\" (%u)", i > 0 ? "," : "", profile->modes[i].name,
                     profile->modes[i].slot_count);
    }
    return false;
}

/* With no profile, a channel keeps the one that it has. */
static bool place_channels(const struct site *site, const struct command *command,
                           const struct chan_numbers *numbers, struct profile *profile,
                           struct patch *patch, struct error *error)
{
    struct span slots;

    if (!address_resolve_one(site, command->at, &slots, error)) {
        return false;
    }

    const uint32_t end = group_row_end(slots.group, slots.first);

    for (size_t i = 0; i < numbers->count; i++, slots.first += slots.count) {
        const struct channel_plan *old = patch_find(patch, numbers->items[i]);
        struct channel_plan plan = {.number = numbers->items[i], .profile = profile};

        if (profile == NULL && old == NULL) {
            return error_set(error, ERROR_WRONG, "channel %u needs a profile, such as dimmer",
                             plan.number);
        }
        if (slots.first == end) {
            return error_set(error, ERROR_WRONG, "channel %u would lie past the last slot, %s",
                             plan.number, address_of(slots.group, end - 1).text);
        }

        struct address_text address = address_of(slots.group, slots.first);

        plan = profile != NULL ? plan : *old;
        plan.address = address.text;
        if (!choose_mode(&plan, command->mode, error) ||
            !channels_locate(site, &plan, &slots, error)) {
            return false;
        }
        patch_put(patch, plan.number, plan.profile, plan.mode, plan.address);
    }
    return true;
}

static bool is_name_free(const struct site *site, struct error *error)
{
    struct selection points = {0};
    const bool is_free =
        channel_device(site) != NULL || (site_find_device(site, CHANNEL_DEVICE) == NULL &&
                                         !address_resolve_present(site, CHANNEL_DEVICE, &points));

    selection_free(&points);
    return is_free || error_set(error, ERROR_WRONG,
                                "a patch needs the name \"" CHANNEL_DEVICE
                                "\"; rename the device, group or label that has it");
}

static bool add_channels(struct request *request, const struct command *command,
                         struct patch *patch, struct error *error)
{
    const struct site *site = request->engine->site;
    const struct strings *words = &command->arguments;
    const char *last = words->items[words->count - 1];
    const bool has_profile = words->count > 1 && last[strspn(last, "0123456789")] != '\0';
    char *channels = words_join(&(struct strings){words->items, words->count - has_profile}, 0);
    struct chan_numbers numbers = {0};
    struct profile *profile = NULL;
    bool is_done =
        chan_parse_numbers(channels, &numbers, error) && is_name_free(site, error) &&
        (command->at != NULL ||
         error_set(error, ERROR_WRONG, "give the first address, as in --at net.dmx.1/1"));

    if (is_done && has_profile) {
        profile = adopt_profile(patch, last, error);
        is_done = profile != NULL;
    }
    is_done = is_done && place_channels(site, command, &numbers, profile, patch, error) &&
              patch_check(patch, site, error);

    free(numbers.items);
    free(channels);
    return is_done;
}

static bool remove_channels(struct request *request, const struct command *command,
                            struct patch *patch, struct error *error)
{
    char *channels = words_join(&command->arguments, 0);
    const size_t before = patch->plans.count;
    struct chan_numbers numbers = {0};
    const bool is_read = chan_parse_numbers(channels, &numbers, error);

    (void)request;
    for (size_t i = numbers.count; is_read && i-- > 0;) {
        const struct channel_plan *plan = patch_find(patch, numbers.items[i]);

        if (plan != NULL) {
            patch_remove(patch, plan);
        }
    }

    free(numbers.items);
    free(channels);
    return is_read && (patch->plans.count < before ||
                       error_set(error, ERROR_WRONG, "none of those channels is patched"));
}

void verb_unpatch(struct request *request, const struct command *command)
{
    edit(request, command, remove_channels);
}

static void list_patch(struct request *request)
{
    const struct channels *channels = request->engine->channels;

    if (channels->count == 0) {
        request_remark(request, "nothing is patched; start with: patch 1 dimmer --at ADDRESS");
    }
    for (size_t i = 0; i < channels->count; i++) {
        const struct channel_plan *plan = &channels->items[i].plan;
        const struct span slots = channels->items[i].slots;
        const struct number_text number = number_format(plan->number);
        struct buffer points = {0};

        if (slots.group != NULL) {
            address_print_span(&points, slots);
        } else {
            buffer_print(&points, "%s (missing)", plan->address);
        }

        const char *const cells[] = {number.text, plan->profile->name, plan->mode->name,
                                     points.data};

        request_row(request,
                    json_pack("{s:i, s:s, s:s, s:s, s:i, s:b}", "channel", (int)plan->number,
                              "profile", plan->profile->name, "mode", plan->mode->name, "address",
                              plan->address, "slots", plan->mode->slot_count, "missing",
                              slots.group == NULL),
                    cells, ARRAY_COUNT(cells));
        buffer_free(&points);
    }
}

void verb_patch(struct request *request, const struct command *command)
{
    if (command->given == 0) {
        list_patch(request);
    } else {
        edit(request, command, add_channels);
    }
}

/* --- Profiles --- */

static void list_modes(struct request *request, const struct profile *profile, const char *source)
{
    for (size_t i = 0; i < profile->mode_count; i++) {
        const struct profile_mode *mode = &profile->modes[i];
        char *slots = text_format("%u slot%s", mode->slot_count, mode->slot_count == 1 ? "" : "s");
        const char *const cells[] = {profile->name, mode->name, slots, source};

        request_row(request,
                    json_pack("{s:s, s:s, s:i, s:s, s:s*}", "profile", profile->name, "mode",
                              mode->name, "slots", mode->slot_count, "source", source, "title",
                              profile->title),
                    cells, ARRAY_COUNT(cells));
        free(slots);
    }
}

static void tell_import(struct request *request, const struct profile *profile)
{
    list_modes(request, profile, "show");
    for (size_t i = 0; i < profile->omitted.count; i++) {
        char *note = text_format("left out: %s", profile->omitted.items[i]);
        const char *const cells[] = {profile->name, NULL, NULL, note};

        request_row(
            request,
            json_pack("{s:s, s:s}", "profile", profile->name, "omitted", profile->omitted.items[i]),
            cells, ARRAY_COUNT(cells));
        free(note);
    }
}

static bool decode_all(const struct command *command, struct profiles *profiles,
                       struct error *error)
{
    for (size_t i = 0; i < command->arguments.count; i++) {
        if (!import_decode(profiles, command->arguments.items[i], error)) {
            return false;
        }
        if (profiles->count <= i) {
            return error_set(error, ERROR_WRONG,
                             "two of those files have one name; import them apart, with --as");
        }
    }

    if (command->name == NULL) {
        return true;
    }
    if (profiles->count != 1 || !text_is_name(command->name)) {
        return error_set(error, ERROR_WRONG,
                         "--as takes one file, and a name of letters, digits and hyphens");
    }
    text_replace(&profiles->items[0]->name, command->name);
    return true;
}

static bool add_profiles(struct request *request, const struct command *command,
                         struct patch *patch, struct error *error)
{
    struct profiles profiles = {0};
    bool is_done = decode_all(command, &profiles, error);

    for (size_t i = 0; is_done && i < profiles.count; i++) {
        is_done = patch_put_profile(patch, profile_share(profiles.items[i]), error);
    }
    is_done = is_done && patch_check(patch, request->engine->site, error);

    for (size_t i = 0; is_done && i < profiles.count; i++) {
        tell_import(request, profiles.items[i]);
    }
    profiles_free(&profiles);
    return is_done;
}

/* The log gets the number of profiles in place of their text. */
void verb_fixture_import(struct request *request, const struct command *command)
{
    free(request->line);
    request->line = text_format("fixture import (%zu file%s)", command->arguments.count,
                                command->arguments.count == 1 ? "" : "s");
    edit(request, command, add_profiles);
}

static bool matches(const struct strings *words, const char *name, const char *title)
{
    for (size_t i = 0; i < words->count; i++) {
        if (!text_contains(name, words->items[i]) &&
            !text_contains(text_or_empty(title), words->items[i])) {
            return false;
        }
    }
    return true;
}

static void search_library(struct request *request, const struct strings *words,
                           const struct profiles *own)
{
    struct strings paths = {0};
    size_t found = 0;

    import_list_library(&paths);
    for (size_t i = 0; i < paths.count; i++) {
        char *name = import_name_of(paths.items[i]);

        if (matches(words, name, NULL) && profiles_find(own, name) == NULL &&
            found++ < MAX_LIBRARY_MATCHES) {
            struct error error;
            struct profile *profile = import_file(paths.items[i], &error);

            if (profile != NULL) {
                list_modes(request, profile, "library");
            } else {
                request_remark(request, "%s", error.message);
            }
            profile_release(profile);
        }
        free(name);
    }

    if (found > MAX_LIBRARY_MATCHES) {
        request_remark(request, "%zu more in the library match; add a word",
                       found - MAX_LIBRARY_MATCHES);
    }
    strings_free(&paths);
}

void verb_fixture_list(struct request *request, const struct command *command)
{
    const struct profiles *own = &show_of(request->engine)->patch.profiles;
    struct profiles built_in = {0};

    profiles_add_built_in(&built_in);
    for (size_t i = 0; i < own->count; i++) {
        if (matches(&command->arguments, own->items[i]->name, own->items[i]->title)) {
            list_modes(request, own->items[i], "show");
        }
    }
    for (size_t i = 0; i < built_in.count; i++) {
        const struct profile *profile = built_in.items[i];

        if (matches(&command->arguments, profile->name, NULL) &&
            profiles_find(own, profile->name) == NULL) {
            list_modes(request, profile, "built in");
        }
    }

    if (command->arguments.count > 0) {
        search_library(request, &command->arguments, own);
    }
    profiles_free(&built_in);
}
