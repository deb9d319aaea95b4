#include "config/site_variable.h"

#include "base/choices.h"
#include "base/text.h"
#include "config/syntax.h"
#include "model/site.h"
#include "model/value.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_MAXIMUM = 100,
    MAX_CHOICES = 64,
};

bop_group site_variable_shape(const struct site_variable *variable)
{
    return (bop_group){
        .size = sizeof(bop_group),
        .kind = variable->point_kind,
        .flags = BOP_GROUP_WRITABLE,
        .name = variable->heading.name,
        .count = 1,
        .minimum = variable->minimum.value,
        .maximum = variable->maximum.value,
        .step = variable->step.value,
        .unit = variable->unit.text,
        .choices = variable->choices.text,
    };
}

static bool refuse(const struct site_reading *reading, unsigned line, const char *message)
{
    error_write(reading->error, ERROR_WRONG, "%s", message);
    return ini_blame(reading->ini, line != 0 ? line : reading->section->line, reading->error);
}

/* Its name stands in addresses, beside those of devices and groups. */
static bool check_name(const struct site_reading *reading, const char *name)
{
    if (reading->file->variable_count > SITE_MAX_VARIABLES) {
        error_write(reading->error, ERROR_WRONG,
                    "a site has at most %d variables; one choice can stand for several switches",
                    SITE_MAX_VARIABLES);
        return ini_blame(reading->ini, reading->section->line, reading->error);
    }
    if (text_equal_ignoring_case(name, SITE_VARIABLES_DEVICE)) {
        return refuse(reading, 0, "that name stands for all the variables; choose another");
    }

    for (size_t i = 0; i < reading->ini->section_count; i++) {
        const struct ini_section *other = &reading->ini->sections[i];

        if (choices_find("device|group", other->kind) >= 0 &&
            (text_equal_ignoring_case(other->name, name) ||
             text_equal_ignoring_case(other->name, SITE_VARIABLES_DEVICE))) {
            error_write(reading->error, ERROR_WRONG,
                        "this variable needs the name \"%s\", which %s has on line %u; rename one",
                        other->name, ini_title_of(other).text, other->line);
            return ini_blame(reading->ini, reading->section->line, reading->error);
        }
    }
    return true;
}

/* Without `kind`, the other keys tell it. */
static bool find_kind(const struct site_reading *reading, struct site_variable *variable)
{
    const bool has_choices = variable->choices.line != 0;
    const bool has_range = variable->minimum.line != 0 || variable->maximum.line != 0 ||
                           variable->step.line != 0 || variable->unit.line != 0;
    const uint32_t implied = has_choices ? BOP_KIND_CHOICE
                             : has_range ? BOP_KIND_NUMBER
                                         : BOP_KIND_SWITCH;
    const uint32_t kind =
        variable->kind.text != NULL ? group_kind_named(variable->kind.text) : implied;

    variable->point_kind = kind;
    if (kind != BOP_KIND_SWITCH && kind != BOP_KIND_NUMBER && kind != BOP_KIND_CHOICE) {
        return refuse(reading, variable->kind.line, "kind must be switch, number or choice");
    }
    if (has_choices != (kind == BOP_KIND_CHOICE)) {
        return refuse(reading, variable->choices.line,
                      "a choice, and only a choice, has a line such as: choices = home, away");
    }
    return !has_range || kind == BOP_KIND_NUMBER ||
           refuse(reading, 0, "minimum, maximum, step and unit are for a number; remove them");
}

static bool read_choices(const struct site_reading *reading, struct site_text *choices)
{
    struct buffer list = {0};
    char *rest = NULL;
    bool is_sound = true;

    for (char *word = strtok_r(choices->text, ",| ", &rest); is_sound && word != NULL;
         word = strtok_r(NULL, ",| ", &rest)) {
        is_sound = text_is_name(word) && choices_find(list.data, word) < 0 &&
                   choices_count(list.data) < MAX_CHOICES;
        buffer_separate(&list, "|");
        buffer_append_text(&list, word);
    }

    free(choices->text);
    choices->text = buffer_release(&list);
    return (is_sound && choices_count(choices->text) > 1) ||
           refuse(
               reading, choices->line,
               "choices are 2 to 64 different words that start with a letter, as in: home, away");
}

static bool check_range(const struct site_reading *reading, struct site_variable *variable)
{
    if (variable->maximum.line == 0) {
        variable->maximum.value = DEFAULT_MAXIMUM;
    }

    const double range = variable->maximum.value - variable->minimum.value;

    if (!isfinite(range) || range <= 0) {
        return refuse(reading, variable->maximum.line,
                      "maximum must be above minimum; they are 100 and 0 unless you give them");
    }
    variable->first_value = fmin(fmax(0, variable->minimum.value), variable->maximum.value);
    return variable->step.line == 0 || variable->step.value > 0 ||
           refuse(reading, variable->step.line, "step must be above 0, such as 0.5");
}

bool site_variable_complete(const struct site_reading *reading, struct site_variable *variable)
{
    syntax_lower(variable->heading.name);
    if (!check_name(reading, variable->heading.name) || !find_kind(reading, variable) ||
        (variable->point_kind == BOP_KIND_CHOICE && !read_choices(reading, &variable->choices)) ||
        (variable->point_kind == BOP_KIND_NUMBER && !check_range(reading, variable))) {
        return false;
    }

    const bop_group shape = site_variable_shape(variable);

    return variable->initial.text == NULL ||
           value_parse(&shape, variable->initial.text, &variable->first_value, reading->error) ||
           ini_blame(reading->ini, variable->initial.line, reading->error);
}
