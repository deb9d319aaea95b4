#include "console/views/cell_size.h"

#include "base/text.h"
#include "console/views/button_loads.h"
#include "console/widgets/box.h"
#include "model/channel.h"

#include <stdio.h>
#include <string.h>

enum {
    PERCENT_DIGITS = 3,
    MAX_DIGITS = 10,
    MAX_COLUMNS = 64,
    NARROW_COLUMNS = 8,    /* the fewest that narrow cells ask for */
    MIN_COLUMNS = 4,       /* that a short group divides its room into */
    MIN_BESIDE_WIDTH = 10, /* of the room beside a number, to which a label is cut */
    STATE_WIDTH = 11,      /* of "since 17:55" */
    NARROW_WIDTH = 12,
    LAMP_ASPECT = 6, /* columns to each of its lines, at least */
    MANY_LABELS = 16,
    BARE_LEVEL_WIDTH = 4,
    PLATE_ROWS = 8,
    MAX_PLATE_BUTTONS = 16,
    MIN_PLATE_WIDTH = 24, /* three plates to a screen of 80 columns */
    MAX_PLATE_WIDTH = 36,
    DENSE_PLATE_COLUMNS = 4,
    LOAD_INDENT = 4, /* of a load's name on a line of its own */
};

/* The widths are the least, for numbers of the usual length. None follows from a label's length, so
 * that a new label leaves a group's columns as they are. */
struct cell_type {
    int before_label; /* columns between the number and the label */
    int after_label;
    uint32_t few; /* the most points that have the usual width with no labels */
    int narrow;
    int usual;
    int wide;
};

static const struct cell_type *type_of(const struct grid_section *section)
{
    static const struct cell_type two_states = {2, 0, 32, 7, 18, 23};
    static const struct cell_type level = {0, 0, 16, 9, 18, 18};
    static const struct cell_type sensor = {0, CELL_READING_WIDTH + 9, 0, 36, 36, 54};
    static const struct cell_type button = {4, 0, MAX_PLATE_BUTTONS, 9, 36, 36};
    static const struct cell_type value = {0, 13, 16, 18, 36, 36};
    static const struct cell_type text = {0, 30, 0, 54, 54, 54};
    static const struct cell_type *const types[] = {
        [BOP_KIND_SWITCH] = &two_states, [BOP_KIND_CONTACT] = &two_states,
        [BOP_KIND_LEVEL] = &level,       [BOP_KIND_SENSOR] = &sensor,
        [BOP_KIND_BUTTON] = &button,     [BOP_KIND_INDICATOR] = &button,
        [BOP_KIND_SHUTTER] = &value,     [BOP_KIND_CHOICE] = &value,
        [BOP_KIND_NUMBER] = &value,      [BOP_KIND_TEXT] = &text,
    };

    return section->naming == NAMING_GROUP ? &value : types[section->span.group->shape.kind];
}

static bool has_kind(const struct grid_section *section, enum bop_kind kind)
{
    return section->naming != NAMING_GROUP && section->span.group->shape.kind == kind;
}

bool cell_is_channel(const struct group *group)
{
    return group != NULL && channel_is_group(group) && group->shape.id == ATTRIBUTE_INTENSITY;
}

uint32_t cell_number(const struct group *group, uint32_t index)
{
    const struct point_number number = group_number_of(group, index);

    return cell_is_channel(group) ? number.row : number.number;
}

/* With some points hidden, a cell's place no longer tells its number. */
bool cell_is_bare(const struct grid_section *section)
{
    return section->dense && !section->is_live && section->places == NULL &&
           has_kind(section, BOP_KIND_LEVEL);
}

bool cell_is_on_plate(const struct grid_section *section)
{
    return section->naming == NAMING_NUMBER && section->span.count <= MAX_PLATE_BUTTONS &&
           (has_kind(section, BOP_KIND_BUTTON) || has_kind(section, BOP_KIND_INDICATOR));
}

bool cell_has_foot(const struct grid_section *section)
{
    return has_kind(section, BOP_KIND_LEVEL) ? !cell_is_bare(section) : section->has_load_line;
}

bool cell_has_state_in_words(const struct grid_section *section)
{
    return (has_kind(section, BOP_KIND_SWITCH) || has_kind(section, BOP_KIND_CONTACT)) &&
           section->spacing.row_gap > 0 &&
           section->cell_width >= cell_label_offset(section) + STATE_WIDTH;
}

int cell_lamp_lines(const struct grid_section *section)
{
    return cell_has_state_in_words(section)
               ? box_clamp(section->spacing.lamp_lines, 0, section->cell_width / LAMP_ASPECT)
               : 0;
}

/* --- Labels --- */

struct point_ref cell_labelled_place(const struct grid_section *section, uint32_t item)
{
    const struct point_ref place = section_place(section, item);

    if (section->buttons != NULL && point_label(&place.group->points[place.index]) == NULL) {
        return (struct point_ref){section->buttons, place.index};
    }
    return place;
}

const struct button_load *cell_load(const struct grid_section *section, uint32_t item)
{
    return section->loads != NULL && !section->dense && section->naming != NAMING_GROUP
               ? button_loads_find(section->loads, section_place(section, item), section->buttons)
               : NULL;
}

/* NULL when it has none. An address is put in `spare`. */
static const char *label_of(const struct grid_section *section, uint32_t item,
                            struct address_text *spare)
{
    const struct point_ref place = cell_labelled_place(section, item);
    const char *label = point_label(&place.group->points[place.index]);
    const struct button_load *load = section->has_load_line ? NULL : cell_load(section, item);

    if (label == NULL && section->naming == NAMING_ADDRESS) {
        *spare = address_of(section->places[item].group, section->places[item].index);
        return spare->text;
    }
    return label == NULL && load != NULL ? load->name : label;
}

/* The length of the first line: up to the last space or dot that fits. A long first word is cut
 * short if others follow it, and otherwise runs on. */
static size_t find_break(const char *label, int width)
{
    const size_t fitting = text_fit(label, (size_t)width);

    for (size_t at = fitting; label[fitting] != '\0' && at > 0; at--) {
        if (label[at] == ' ' || label[at - 1] == '.') {
            return at;
        }
    }
    return strchr(label + fitting, ' ') != NULL ? fitting + strcspn(label + fitting, " ") : fitting;
}

struct label_lines cell_label_lines(const struct grid_section *section, uint32_t item)
{
    struct label_lines label = {0};
    struct address_text spare;
    const char *rest = section->label_width > 0 ? label_of(section, item, &spare) : NULL;

    for (; rest != NULL && *rest != '\0' && label.count < 2; label.count++) {
        const size_t length =
            label.count == 0 ? find_break(rest, section->label_width) : strlen(rest);

        text_store(label.lines[label.count].text,
                   length < sizeof spare.text ? length + 1 : sizeof spare.text, rest);
        rest += length + strspn(rest + length, " ");
    }
    return label;
}

int cell_label_offset(const struct grid_section *section)
{
    return 1 + (section->number_width > 0 ? section->number_width + 1 : 0) +
           type_of(section)->before_label;
}

/* --- Sizes --- */

static int usual_digits(const struct grid_section *section)
{
    return has_kind(section, BOP_KIND_LEVEL) ? PERCENT_DIGITS : cell_is_on_plate(section) ? 1 : 2;
}

static int longer(int left, int right)
{
    return left > right ? left : right;
}

void cell_measure(struct grid_section *section)
{
    const uint32_t last = cell_number(section->span.group, span_end(section->span) - 1);
    struct address_text spare;

    if (section->naming == NAMING_NUMBER) {
        section->number_width =
            box_clamp(snprintf(NULL, 0, "%u", last), usual_digits(section), MAX_DIGITS);
    }
    if (section->dense || section->naming == NAMING_GROUP) {
        return;
    }

    for (uint32_t item = 0; section->loads != NULL && item < section->count; item++) {
        const struct button_load *load = cell_load(section, item);

        if (load != NULL) {
            const int state = button_load_is_scene(load)    ? CELL_LOAD_SYMBOL_WIDTH
                              : button_load_has_state(load) ? CELL_LOAD_STATE_WIDTH
                                                            : 0;

            section->longest_load =
                longer(section->longest_load, (int)text_width(load->name) + state);
            section->has_load_line |= label_of(section, item, &spare) != load->name;
        }
    }
    for (uint32_t item = 0; item < section->count; item++) {
        const char *label = label_of(section, item, &spare);

        if (label != NULL) {
            section->longest_label = longer(section->longest_label, (int)text_width(label));
            section->label_count++;
        }
    }
}

static int after_label(const struct grid_section *section)
{
    return section->longest_load > 0 && !section->has_load_line ? CELL_LOAD_STATE_WIDTH
                                                                : type_of(section)->after_label;
}

static int plate_width(const struct grid_section *section)
{
    const int head = cell_label_offset(section) + section->longest_label + after_label(section);
    const int foot = section->has_load_line ? LOAD_INDENT + section->longest_load : 0;

    if (section->dense) {
        return cell_label_offset(section) - 1;
    }
    return section->spacing.is_wide
               ? MAX_PLATE_WIDTH
               : box_clamp(longer(head, foot), MIN_PLATE_WIDTH, MAX_PLATE_WIDTH);
}

/* A large group has narrow cells, unless many of its points have labels. A level's label fits as
 * well below its number as beside it, so those must be half of all. */
static bool is_narrow(const struct grid_section *section)
{
    const uint32_t few = section->is_live ? 0 : type_of(section)->few;
    const bool has_many_labels =
        section->label_count >= (section->count + 1) / 2 ||
        (section->label_count > MANY_LABELS && !has_kind(section, BOP_KIND_LEVEL));

    return section->dense || (section->count > few && !has_many_labels &&
                              section->longest_load == 0 && !section->spacing.is_wide);
}

static int least_width(const struct grid_section *section)
{
    const struct cell_type *type = type_of(section);
    const int more_digits = box_clamp(section->number_width - usual_digits(section), 0, MAX_DIGITS);

    if (cell_is_bare(section)) {
        return BARE_LEVEL_WIDTH;
    }
    if (cell_is_on_plate(section)) {
        return plate_width(section);
    }
    if (is_narrow(section)) {
        return type->narrow + more_digits;
    }
    return section->spacing.is_wide ? type->wide : type->usual;
}

static int gutter_width(const struct grid_section *section)
{
    return cell_is_bare(section) ? section->number_width + 2 : 0;
}

/* Hardware is numbered in eights and sixteens, so the columns are always a power of two. */
static int columns_within(int most)
{
    int columns = 1;

    while (columns * 2 <= most && columns < MAX_COLUMNS) {
        columns *= 2;
    }
    return columns;
}

/* However much room there is. */
static int most_columns(const struct grid_section *section)
{
    if (section->naming == NAMING_GROUP) {
        return 1;
    }
    if (cell_is_on_plate(section)) {
        return section->dense ? DENSE_PLATE_COLUMNS : section->span.count > PLATE_ROWS ? 2 : 1;
    }
    return columns_within(box_clamp((int)section->count * 2 - 1, MIN_COLUMNS, MAX_COLUMNS));
}

int cell_wanted_width(const struct grid_section *section)
{
    const int width = least_width(section);
    const int least = is_narrow(section) && width <= NARROW_WIDTH ? NARROW_COLUMNS : 1;
    const int columns = cell_is_on_plate(section)
                            ? most_columns(section)
                            : box_clamp(columns_within((int)section->count / section->spacing.rows),
                                        least, most_columns(section));

    return gutter_width(section) + columns * width;
}

static void fit_labels(struct grid_section *section)
{
    const int room = section->cell_width - cell_label_offset(section) - after_label(section);

    section->has_labels_below = room < box_clamp(section->longest_label, 0, MIN_BESIDE_WIDTH);
    if (section->label_count == 0) {
        section->has_labels_below = false;
        section->label_width = 0;
    } else if (section->has_labels_below) {
        section->label_width = box_clamp(section->cell_width - 1, 1, section->cell_width);
    } else {
        section->label_width = box_clamp(section->longest_label, 1, room);
    }
}

void cell_fit(struct grid_section *section, int width)
{
    section->gutter = box_clamp(gutter_width(section), 0, width - 1);

    const int room = box_clamp(width - section->gutter, 1, width);

    section->columns =
        box_clamp(columns_within(room / least_width(section)), 1, most_columns(section));
    section->cell_width = cell_is_bare(section) ? BARE_LEVEL_WIDTH : room / section->columns;
    fit_labels(section);
}

int cell_row_height(const struct grid_section *section, int row)
{
    const uint32_t first = (uint32_t)(row * section->columns);
    int lines = 0;

    for (uint32_t item = first; section->label_width > 0 && item < section->count &&
                                item < first + (uint32_t)section->columns;
         item++) {
        lines = box_clamp(cell_label_lines(section, item).count, lines, 2);
    }
    lines += section->has_labels_below + cell_has_state_in_words(section);
    return longer(lines, 1) + cell_has_foot(section) + cell_lamp_lines(section);
}
