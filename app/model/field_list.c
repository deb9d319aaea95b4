/* The part of field.h that deals with whole lists of fields. */
#include "model/field.h"

#include "base/choices.h"
#include "base/memory.h"
#include "model/json.h"

#include <ctype.h>
#include <string.h>

bool field_is_required(const bop_field *field)
{
    return field->preset == NULL && (field->flags & BOP_FIELD_OPTIONAL) == 0;
}

static bool ends_in_word(const char *name, const char *word)
{
    const char *last = name + strlen(name);

    while (last > name && strchr("-_", last[-1]) == NULL) {
        last--;
    }
    return strcmp(last, word) == 0;
}

bool field_is_secret(const bop_field *field)
{
    const bool can_hold_one = field->type != BOP_TYPE_BOOLEAN && field->type != BOP_TYPE_CHOICE;

    return (field->flags & BOP_FIELD_SECRET) != 0 ||
           (can_hold_one && ends_in_word(text_or_empty(field->name), "password"));
}

int field_find(bop_fields fields, const char *name)
{
    for (uint32_t i = 0; i < fields.count; i++) {
        if (choices_find(fields.items[i].name, name) == 0) {
            return (int)i;
        }
    }
    return -1;
}

bool field_parse_or_preset(const bop_field *field, const char *text, bop_value *value,
                           struct error *error)
{
    if (field_is_secret(field) && text_equal(text, FIELD_MASK)) {
        *value = field_masked_value(field);
        return true;
    }
    if (text != NULL || field->preset != NULL) {
        return field_parse(field, text != NULL ? text : field->preset, value, error);
    }
    if (!field_is_required(field)) {
        return true;
    }

    struct buffer range = {0};

    field_print_range(&range, field);
    error_write(error, ERROR_WRONG, "%s is missing; it takes %s", field->name, buffer_text(&range));
    buffer_free(&range);
    return false;
}

bop_value *field_parse_all(bop_fields fields, const char *const *texts, size_t *culprit,
                           struct error *error)
{
    bop_value *values = memory_allocate(fields.count, sizeof *values);

    for (size_t i = 0; i < fields.count; i++) {
        if (!field_parse_or_preset(&fields.items[i], texts[i], &values[i], error)) {
            if (culprit != NULL) {
                *culprit = i;
            }
            field_free_all(values, fields.count);
            return NULL;
        }
    }
    return values;
}

/* The field that a word such as "fade=3" or "--fade=3" names, or -1. */
static int named_field(bop_fields fields, const char *word)
{
    const char *equals = strchr(word, '=');

    if (equals == NULL) {
        return -1;
    }

    char *name = text_copy_part(word, (size_t)(equals - word));
    const int position = field_find(fields, name + strspn(name, "-"));

    free(name);
    return position;
}

static bool takes_many_words(const bop_field *field)
{
    return field->type == BOP_TYPE_TEXT || field->type == BOP_TYPE_BYTES ||
           field->type == BOP_TYPE_NUMBERS || field->type == BOP_TYPE_LED;
}

bool field_list_has_secret(bop_fields fields)
{
    for (uint32_t i = 0; i < fields.count; i++) {
        if (field_is_secret(&fields.items[i])) {
            return true;
        }
    }
    return false;
}

static bool refuse_extra_word(bop_fields fields, const char *word, struct error *error)
{
    struct buffer usage = {0};

    field_print_usage(&usage, fields);
    error_write(error, ERROR_WRONG, "\"%s\" is one word too many; this takes%s",
                field_list_has_secret(fields) ? FIELD_MASK : word,
                fields.count > 0 ? buffer_text(&usage) : " no arguments");
    buffer_free(&usage);
    return false;
}

/* Assigns each word to its field. A text's data stays NULL if its field gets no word. */
static bool assign_words(bop_fields fields, char *const *words, size_t count, struct buffer *texts,
                         bool *is_secret, struct error *error)
{
    size_t next = 0;
    bool last_is_open = false;

    for (size_t i = 0; i < count; i++) {
        const int named = named_field(fields, words[i]);

        while (next < fields.count && texts[next].data != NULL) {
            next++;
        }

        if (named >= 0 && texts[named].data != NULL) {
            return error_set(error, ERROR_WRONG, "%s is given twice", fields.items[named].name);
        }

        if (named >= 0) {
            buffer_print(&texts[named], "%s", strchr(words[i], '=') + 1);
        } else if (next < fields.count) {
            buffer_print(&texts[next], "%s", words[i]);
            last_is_open = next + 1 == fields.count && takes_many_words(&fields.items[next]);
        } else if (last_is_open) {
            buffer_print(&texts[fields.count - 1], " %s", words[i]);
        } else {
            return refuse_extra_word(fields, words[i], error);
        }

        if (is_secret != NULL) {
            const size_t unnamed = next < fields.count ? next : fields.count - 1;

            is_secret[i] = field_is_secret(&fields.items[named >= 0 ? (size_t)named : unnamed]);
        }
    }
    return true;
}

static void free_dealt(struct buffer *dealt, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        buffer_free(&dealt[i]);
    }
    free(dealt);
}

void field_mask_words(bop_fields fields, char *const *words, size_t count, struct strings *masked)
{
    bool *is_secret = memory_allocate(count, sizeof *is_secret);
    struct buffer *dealt = memory_allocate(fields.count, sizeof *dealt);

    /* A word that fits no field may be a part of the secret. */
    for (size_t i = 0; i < count; i++) {
        is_secret[i] = field_list_has_secret(fields);
    }
    assign_words(fields, words, count, dealt, is_secret, NULL);

    for (size_t i = 0; i < count; i++) {
        const size_t name = named_field(fields, words[i]) >= 0 ? strcspn(words[i], "=") + 1 : 0;
        char *mask = text_format("%.*s" FIELD_MASK, (int)name, words[i]);

        strings_add(masked, is_secret[i] ? mask : words[i]);
        free(mask);
    }
    free_dealt(dealt, fields.count);
    free(is_secret);
}

bop_value *field_parse_words(bop_fields fields, char *const *words, size_t count,
                             struct error *error)
{
    struct buffer *dealt = memory_allocate(fields.count, sizeof *dealt);
    const char **texts = memory_allocate(fields.count, sizeof *texts);
    bop_value *values = NULL;

    if (assign_words(fields, words, count, dealt, NULL, error)) {
        for (size_t i = 0; i < fields.count; i++) {
            texts[i] = dealt[i].data;
        }
        values = field_parse_all(fields, texts, NULL, error);
    }

    free_dealt(dealt, fields.count);
    free(texts);
    return values;
}

void field_free_all(bop_value *values, size_t count)
{
    for (size_t i = 0; values != NULL && i < count; i++) {
        field_free_value(&values[i]);
    }
    free(values);
}

void field_print_usage(struct buffer *out, bop_fields fields)
{
    for (uint32_t i = 0; i < fields.count; i++) {
        const bool required = field_is_required(&fields.items[i]);

        buffer_append_text(out, required ? " " : " [");
        for (const char *letter = fields.items[i].name; *letter != '\0'; letter++) {
            buffer_append_byte(out, (char)toupper((unsigned char)*letter));
        }
        buffer_append_text(out, required ? "" : "]");
    }
}

static bop_field copy_field(const bop_field *field)
{
    bop_field copy = *field;

    copy.name = text_required_copy(field->name);
    copy.help = text_required_copy(field->help);
    copy.preset = field->preset != NULL ? text_required_copy(field->preset) : NULL;
    copy.choices = text_clean_copy(field->choices);
    copy.unit = text_clean_copy(field->unit);
    return copy;
}

bop_fields field_copy_list(bop_fields fields)
{
    bop_field *items = memory_allocate(fields.count, sizeof *items);

    for (uint32_t i = 0; i < fields.count; i++) {
        items[i] = copy_field(&fields.items[i]);
    }
    return (bop_fields){items, fields.count};
}

bop_fields field_list_from_json(const json_t *array)
{
    const uint32_t count = (uint32_t)json_array_size(array);
    bop_field *items = memory_allocate(count, sizeof *items);

    for (uint32_t i = 0; i < count; i++) {
        const json_t *object = json_array_get(array, i);

        items[i] = copy_field(&(bop_field){
            .name = json_get_text(object, "name"),
            .help = json_get_text(object, "help"),
            .type = field_type_named(json_get_text(object, "type")),
            .flags = (json_get_boolean(object, "optional") ? BOP_FIELD_OPTIONAL : 0U) |
                     (json_get_boolean(object, "secret") ? BOP_FIELD_SECRET : 0U),
            .minimum = json_get_number(object, "minimum"),
            .maximum = json_get_number(object, "maximum"),
            .preset = json_get_text(object, "default"),
            .unit = json_get_text(object, "unit"),
        });
        items[i].choices = json_copy_choices(object, "choices");
    }
    return (bop_fields){items, count};
}

json_t *field_list_to_json(bop_fields fields)
{
    json_t *array = json_array();

    for (uint32_t i = 0; i < fields.count; i++) {
        const bop_field *field = &fields.items[i];
        json_t *object = json_object();

        json_put(object, "name", json_text(field->name));
        json_put(object, "help", json_text(field->help));
        json_put(object, "type", json_text(field_type_name(field->type)));
        json_put(object, "optional", json_mark((field->flags & BOP_FIELD_OPTIONAL) != 0));
        json_put(object, "secret", json_mark(field_is_secret(field)));
        if (field->minimum != 0 || field->maximum != 0) {
            json_put(object, "minimum", json_quantity(field->minimum));
            json_put(object, "maximum", json_quantity(field->maximum));
        }
        json_put(object, "default", json_text(field->preset));
        json_put(object, "choices", json_of_choices(field->choices));
        json_put(object, "unit", json_text(field->unit));
        json_array_append_new(array, object);
    }
    return array;
}

void field_free_list(bop_fields *fields)
{
    for (uint32_t i = 0; i < fields->count; i++) {
        const bop_field *field = &fields->items[i];

        free((void *)field->name);
        free((void *)field->help);
        free((void *)field->preset);
        free((void *)field->choices);
        free((void *)field->unit);
    }

    free((void *)fields->items);
    *fields = (bop_fields){0};
}
