#include "engine/commands/bindings.h"

#include "base/memory.h"
#include "engine/automation/buttons.h"
#include "engine/commands/handlers.h"
#include "engine/commands/imports.h"
#include "engine/commands/listing.h"
#include "engine/commands/scenes.h"
#include "engine/output/ties.h"
#include "engine/show/show_store.h"
#include "language/binding.h"
#include "model/json.h"

static bool is_stored(const struct engine *engine, const char *address)
{
    return map_get(&show_of(engine)->binding_texts, address) != NULL;
}

static bool asks(const struct loads *loads)
{
    for (size_t n = 0; n < loads->count; n++) {
        for (size_t i = 0; i < loads->items[n].points.span_count; i++) {
            if (ties_find(loads->items[n].points.spans[i], POINT_ASKS, NULL)) {
                return true;
            }
        }
    }
    return false;
}

/* What the site file already says is not stored, or a later edit of the file would do nothing. */
static void add_change(const struct engine *engine, const struct walk *button, const char *text,
                       struct label_list *changes)
{
    const struct address_text address = address_of(button->group, button->index);
    char *present = buttons_binding_of(engine, button->group, button->index);

    if (!text_equal(text_or_empty(present), text) &&
        (text[0] != '\0' || is_stored(engine, address.text))) {
        label_list_add(changes, address.text, text, 0);
    }
    free(present);
}

/* Adds what is to be stored for each button. Nobody is there to confirm a press, so a load that
 * asks is given --yes, which the caller must have confirmed. */
static bool plan(struct request *request, const struct selection *buttons, struct binding *binding,
                 struct label_list *changes, struct error *error)
{
    const struct engine *engine = request->engine;
    struct loads loads = {0};
    size_t n = 0;
    bool is_sound =
        binding_resolve(binding, engine->site, selection_count(buttons), &loads, error) &&
        (binding->kind != BINDING_SCENE ||
         scenes_check_name(show_of(engine), binding->subject, error));

    binding->yes = binding->yes || asks(&loads);
    for (struct walk at = {0}; is_sound && selection_next(buttons, &at); n++) {
        char *text = binding_format(binding, &loads, n);

        add_change(engine, &at, text, changes);
        free(text);
    }

    binding_free_loads(&loads);
    return is_sound;
}

static void store(struct request *request, const struct label_list *changes)
{
    if (changes->count > 0 && !request_has_failed(request)) {
        show_store_save_bindings(request, changes);
    }
}

void verb_bind(struct request *request, const struct command *command)
{
    struct label_list changes = {0};
    struct binding binding = {0};
    struct error error;
    char *text = command_has(command, OPTION_FADE)
                     ? text_format("%s --fade %.3f", command->text, command->seconds[OPTION_FADE])
                     : text_copy(command->text);

    if (!binding_check_buttons(&command->points, &error) ||
        !binding_parse(text, &binding, &error) ||
        !plan(request, &command->points, &binding, &changes, &error)) {
        request_fail(request, &error);
    } else if (binding.yes) {
        request_confirm(request, "%s will then be switched by a button, with no question",
                        binding.subject);
    }
    store(request, &changes);

    binding_free(&binding);
    label_list_free(&changes);
    free(text);
}

void verb_unbind(struct request *request, const struct command *command)
{
    const struct automation *in_file = NULL;
    struct label_list changes = {0};

    for (struct walk at = {0}; selection_next(&command->points, &at);) {
        add_change(request->engine, &at, "", &changes);
    }
    store(request, &changes);

    for (struct walk at = {0}; in_file == NULL && selection_next(&command->points, &at);) {
        in_file = buttons_find(request->engine, address_of(at.group, at.index).text);
    }
    if (in_file != NULL && changes.count == 0) {
        request_refuse(request, ERROR_FAILED,
                       "line %u of the site file binds it; edit that, or \"rule disable %s\"",
                       in_file->line, in_file->name);
    } else if (in_file != NULL) {
        request_remark(request, "line %u of the site file binds it again", in_file->line);
    } else if (changes.count == 0) {
        request_remark(request, "nothing was bound");
    }
    label_list_free(&changes);
}

/* --- Many at once --- */

/* A button that is not bound has a row too, to be filled in. */
static void send_binding(struct request *request, const struct group *group, uint32_t index)
{
    char *text =
        binding_takes_buttons_of(group) ? buttons_binding_of(request->engine, group, index) : NULL;

    if (text != NULL || group->shape.kind == BOP_KIND_BUTTON) {
        const struct address_text address = address_of(group, index);
        const char *const cells[] = {address.text, text};

        request_row(request,
                    json_pack("{s:s, s:s}", "button", address.text, "load", text_or_empty(text)),
                    cells, ARRAY_COUNT(cells));
    }
    free(text);
}

static bool claim_buttons(const struct selection *buttons, struct label_entry *entry,
                          struct map *taken, struct error *error)
{
    for (struct walk at = {0}; selection_next(buttons, &at);) {
        const struct address_text address = address_of(at.group, at.index);
        const struct label_entry *earlier = map_get(taken, address.text);

        if (earlier != NULL) {
            return error_set(error, ERROR_WRONG, "%s was already given on line %u; keep one",
                             address.text, earlier->line);
        }
        map_put(taken, address.text, entry);
    }
    return true;
}

static bool plan_entry(struct request *request, struct label_entry *entry, struct map *taken,
                       struct label_list *changes, struct error *error)
{
    struct selection buttons = {0};
    struct binding binding = {0};
    bool is_sound = address_resolve(request->engine->site, entry->point, &buttons, error) &&
                    binding_check_buttons(&buttons, error) &&
                    claim_buttons(&buttons, entry, taken, error);

    if (is_sound && entry->label[0] != '\0') {
        is_sound = binding_parse(entry->label, &binding, error);

        const bool had_yes = binding.yes;

        is_sound = is_sound && plan(request, &buttons, &binding, changes, error) &&
                   (binding.yes == had_yes ||
                    error_set(error, ERROR_WRONG,
                              "%s asks before it is switched, which a button cannot; add --yes to "
                              "the load",
                              binding.subject));
    }
    for (struct walk at = {0};
         is_sound && entry->label[0] == '\0' && selection_next(&buttons, &at);) {
        add_change(request->engine, &at, "", changes);
    }

    binding_free(&binding);
    selection_free(&buttons);
    return is_sound;
}

static void store_import(struct request *request, struct label_list *entries)
{
    struct label_list changes = {0};
    struct map taken = {0};
    struct error error;

    for (size_t i = 0; i < entries->count && !request_has_failed(request); i++) {
        if (!plan_entry(request, &entries->items[i], &taken, &changes, &error)) {
            request_refuse(request, error.code, "line %u: %s", entries->items[i].line,
                           error.message);
        }
    }
    store(request, &changes);

    map_free(&taken);
    label_list_free(&changes);
}

void bindings_take_request(struct request *request, const json_t *message)
{
    imports_take_request(request, message, &binding_columns, send_binding, store_import);
}
