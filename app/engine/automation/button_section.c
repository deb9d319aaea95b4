/* Reads and checks the lines of [buttons], and stored bindings. */
#include "base/text.h"
#include "engine/automation/button.h"
#include "engine/automation/buttons.h"
#include "engine/automation/fights.h"

bool button_find_points(const struct site *site, const char *address, struct selection *points,
                        struct error *error)
{
    const bool is_sound =
        address_resolve(site, address, points, error) && binding_check_buttons(points, error);

    if (!is_sound) {
        selection_free(points);
    }
    return is_sound;
}

static bool check_points(const struct button_line *line, struct section_reader *reader,
                         const struct site_text *text)
{
    struct selection buttons = {0};
    struct loads loads = {0};
    const bool is_sound =
        automation_take_key(
            reader, button_find_points(reader->site, line->base.name, &buttons, reader->error),
            text) &&
        automation_take_key(reader,
                            binding_resolve(&line->binding, reader->site, selection_count(&buttons),
                                            &loads, reader->error),
                            text);

    /* An override stands above a follow, and so cannot fight with one. */
    for (size_t i = 0; line->binding.kind != BINDING_OVERRIDE && i < loads.count; i++) {
        fights_claim(reader, &line->base, CLAIM_SETS, &loads.items[i].points, text->line);
    }

    binding_free_loads(&loads);
    selection_free(&buttons);
    return is_sound;
}

static bool read_entry(struct automation *self, const struct label_entry *entry,
                       struct error *error)
{
    automation_name(self, &(struct site_heading){entry->point, entry->line}, true);
    self->summary = text_copy(entry->label);
    return binding_parse(entry->label, &button_line_of(self)->binding, error);
}

bool button_read_line(struct automation *self, struct section_reader *reader, size_t n)
{
    const struct label_entry *entry = &reader->file->buttons.bindings.items[n];
    const struct site_text text = {entry->label, entry->line};

    return automation_take_key(reader, read_entry(self, entry, reader->error), &text) &&
           (reader->site == NULL || check_points(button_line_of(self), reader, &text));
}

void buttons_read_stored(struct automation *self, struct section_reader *reader,
                         const struct label_entry *entry)
{
    if (!read_entry(self, entry, NULL)) {
        binding_free(&button_line_of(self)->binding);
    }
    self->line = 0;
    buffer_print(&reader->wording, "%s\nstored\n", entry->label);
}

bool buttons_check(const struct site_file *file, const struct site *site, struct error *error)
{
    const struct label_list *lines = &file->buttons.bindings;
    struct map bound = {0};
    bool is_sound = true;

    for (size_t n = 0; is_sound && n < lines->count; n++) {
        struct selection buttons = {0};

        address_resolve_present(site, lines->items[n].point, &buttons);
        for (struct walk at = {0}; is_sound && selection_next(&buttons, &at);) {
            const struct address_text address = address_of(at.group, at.index);
            const struct label_entry *earlier = map_get(&bound, address.text);

            if (earlier != NULL) {
                error_write(error, ERROR_WRONG,
                            "%s is bound twice, here and on line %u; remove one, or bind it to a "
                            "group",
                            address.text, earlier->line);
                is_sound = site_file_blame(file, lines->items[n].line, error);
            }
            map_put(&bound, address.text, &lines->items[n]);
        }
        selection_free(&buttons);
    }
    map_free(&bound);
    return is_sound;
}
