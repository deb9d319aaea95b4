#include "console/views/cell_size.h"

#include "base/memory.h"
#include "base/text.h"
#include "console/widgets/box.h"
#include "model/channel.h"

#include <stdio.h>

enum {
    USUAL_WIDTH = 18, /* four to a line at 80 columns, so that the devices' cells line up */
    MIN_LABEL_WIDTH = 8,
    MANY_POINTS = 32, /* beyond which a cell with no label has no room for words either */
    PERCENT_DIGITS = 3,
    MAX_DIGITS = 10,
    DENSE_LEVEL_WIDTH = 4,
    LEVEL_WIDTH = 9,
    BAR_AND_TREND_WIDTH = 20,
    TEXT_WIDTH = 30,
};

struct cell_type {
    int height;
    int before_label; /* columns between the number and the label */
    int after_label;
};

static const struct cell_type *type_of(const struct block *block)
{
    static const struct cell_type panel_part = {2, 0, CELL_READING_WIDTH};
    static const struct cell_type types[] = {
        [BOP_KIND_SWITCH] = {1, 2, 0},
        [BOP_KIND_CONTACT] = {1, 2, 0},
        [BOP_KIND_BUTTON] = {1, 2, 0},
        [BOP_KIND_LEVEL] = {2, 0, 0},
        [BOP_KIND_SENSOR] = {1, 0, CELL_READING_WIDTH + BAR_AND_TREND_WIDTH},
        [BOP_KIND_INDICATOR] = {1, 4, 0},
        [BOP_KIND_SHUTTER] = {1, 0, CELL_READING_WIDTH + 1},
        [BOP_KIND_CHOICE] = {1, 0, CELL_READING_WIDTH + 1},
        [BOP_KIND_NUMBER] = {1, 0, CELL_READING_WIDTH + 1},
        [BOP_KIND_TEXT] = {1, 0, TEXT_WIDTH},
    };

    return block->naming == NAMING_GROUP ? &panel_part : &types[block->span.group->shape.kind];
}

struct point_ref cell_labelled_place(const struct block *block, uint32_t item)
{
    const struct point_ref place = block_place(block, item);

    if (block->buttons != NULL && point_label(&place.group->points[place.index]) == NULL) {
        return (struct point_ref){block->buttons, place.index};
    }
    return place;
}

const char *cell_label(const struct block *block, uint32_t item)
{
    const struct point_ref place = cell_labelled_place(block, item);

    return point_label(&place.group->points[place.index]);
}

/* A few switches are given room for words, such as a countdown, even without labels. */
static int measure_labels(const struct block *block)
{
    const int usual = box_clamp(block->usual_label_width, MIN_LABEL_WIDTH, CELL_MAX_LABEL_WIDTH);

    if (block->dense || block->naming == NAMING_GROUP) {
        return 0;
    }
    if (block->naming == NAMING_ADDRESS) {
        return CELL_MAX_LABEL_WIDTH;
    }

    for (uint32_t item = 0; item < block->count; item++) {
        if (cell_label(block, item) != NULL) {
            return usual;
        }
    }

    const bool is_tail = group_number_of(block->span.group, block->span.first).number > 1;
    const uint32_t kind = block->span.group->shape.kind;
    const bool is_switch =
        kind == BOP_KIND_SWITCH || kind == BOP_KIND_CONTACT || kind == BOP_KIND_BUTTON;
    const bool in_step = is_switch || (kind == BOP_KIND_INDICATOR && block->usual_label_width > 0);

    return in_step && !is_tail && block->count <= MANY_POINTS ? usual : 0;
}

static int count_digits(uint32_t number)
{
    return snprintf(NULL, 0, "%u", number);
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

bool cell_is_bare(const struct block *block)
{
    return block->dense && !block->is_live && block->span.group->shape.kind == BOP_KIND_LEVEL;
}

int cell_label_offset(const struct block *block)
{
    return 1 + (block->number_width > 0 ? block->number_width + 1 : 0) +
           type_of(block)->before_label;
}

static int least_width(const struct block *block)
{
    const uint32_t kind = block->span.group->shape.kind;
    const int bare = cell_label_offset(block) + type_of(block)->after_label + 1;

    if (block->naming == NAMING_GROUP) {
        return bare;
    }
    if (block->label_width > 0) {
        const int label = kind == BOP_KIND_SENSOR ? CELL_MAX_LABEL_WIDTH : block->label_width;

        return bare + label > USUAL_WIDTH ? bare + label : USUAL_WIDTH;
    }
    if (kind == BOP_KIND_LEVEL) {
        return LEVEL_WIDTH + (block->is_live ? block->number_width - PERCENT_DIGITS : 0);
    }

    return kind == BOP_KIND_INDICATOR ? bare - 1 : bare + 1;
}

/* Relays come in eights, so lines do too where they can. */
static int fit_columns(int room, int width)
{
    static const int counts[] = {64, 48, 32, 24, 16, 12, 8, 6, 4, 3, 2};

    for (size_t i = 0; i < ARRAY_COUNT(counts); i++) {
        if (counts[i] * width <= room) {
            return counts[i];
        }
    }
    return 1;
}

void cell_measure(struct block *block, int width)
{
    const struct group *group = block->span.group;
    const uint32_t last = cell_number(group, block->span.first + block->span.count - 1);
    const uint32_t last_row =
        block->has_row ? group->shape.rows[group->shape.row_count - 1].number : 0;

    const int least_digits = group->shape.kind == BOP_KIND_LEVEL ? PERCENT_DIGITS
                             : block->has_row                    ? 1
                                                                 : 2;

    block->gutter = block->has_row ? count_digits(last_row) + 2 : 0;
    block->number_width = block->naming == NAMING_NUMBER
                              ? box_clamp(count_digits(last), least_digits, MAX_DIGITS)
                              : 0;
    block->label_width = measure_labels(block);
    block->cell_height = type_of(block)->height;

    if (cell_is_bare(block)) {
        block->gutter = box_clamp(block->gutter, 1, width) + block->number_width + 1;
        block->cell_height = 1;
        block->cell_width = DENSE_LEVEL_WIDTH;
        block->columns = fit_columns(width - block->gutter, DENSE_LEVEL_WIDTH);
        return;
    }

    const int room = box_clamp(width - block->gutter, 1, width + 1);
    block->columns = fit_columns(room, least_width(block));
    block->cell_width = room / block->columns;
}
