#include "profile/draft.h"

#include "base/memory.h"
#include "base/text.h"

#include <stdarg.h>
#include <string.h>

enum {
    FULL = UINT16_MAX,
    PER_BYTE = 257,
    LEAST_FADE_WIDTH = FULL / 5, /* a narrower range is a step of some macro */
    MAX_OMITTED = 64,
    MAX_CHOICES = 256,
};

/* A mode while it is made: the function of each part. */
struct builder {
    struct profile_mode *mode;
    const struct draft_function *functions[PROFILE_MAX_SLOTS + 1];
};

void draft_store_name(char name[PROFILE_MAX_TEXT], const char *text)
{
    char *clean = text_required_copy(text);

    text_store(name, PROFILE_MAX_TEXT, text_trim(clean));
    text_trim(name);
    free(clean);
}

void draft_omit(struct profile *profile, const char *format, ...)
{
    struct buffer note = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_print_list(&note, format, arguments);
    va_end(arguments);

    char *clean = text_required_copy(note.data);
    const char *text = profile->omitted.count < MAX_OMITTED ? clean : "and more";

    if (!strings_has(&profile->omitted, text)) {
        strings_add(&profile->omitted, text);
    }
    free(clean);
    buffer_free(&note);
}

enum attribute draft_emitter_named(const char *name)
{
    const enum attribute named = attribute_named(text_or_empty(name));

    if (text_equal_ignoring_case(text_or_empty(name), "Warm White")) {
        return ATTRIBUTE_WARM;
    }
    if (text_equal_ignoring_case(text_or_empty(name), "Cold White")) {
        return ATTRIBUTE_COOL;
    }
    return named >= ATTRIBUTE_RED && named <= ATTRIBUTE_UV ? named : ATTRIBUTE_OTHER;
}

uint32_t draft_tint_of(const char *text)
{
    const bool is_hex = text != NULL && text[0] == '#' && strlen(text) == sizeof "#RRGGBB" - 1;

    return is_hex ? (uint32_t)strtoul(text + 1, NULL, 16) & 0xFFFFFF : 0;
}

/* --- One function --- */

/* Well inside the range, and on a whole coarse step where there is one. */
static uint16_t middle_of(const struct draft_range *range)
{
    const uint32_t middle = ((uint32_t)range->low + range->high) / 2;
    const uint32_t coarse = middle / PER_BYTE * PER_BYTE;

    return (uint16_t)(coarse >= range->low ? coarse : middle);
}

static const struct draft_range *find_sense(const struct draft_function *function,
                                            enum draft_sense sense)
{
    for (size_t i = 0; i < function->range_count; i++) {
        if (function->ranges[i].sense == sense) {
            return &function->ranges[i];
        }
    }
    return NULL;
}

static enum draft_sense sense_at(const struct draft_function *function, uint16_t level)
{
    for (size_t i = 0; i < function->range_count; i++) {
        if (level >= function->ranges[i].low && level <= function->ranges[i].high) {
            return function->ranges[i].sense;
        }
    }
    return DRAFT_PLAIN;
}

static bool can_fade(const struct draft_range *range)
{
    return !attribute_info(range->attribute)->snaps && range->sense <= DRAFT_REVERSED;
}

static bool continues(const struct draft_range *run, const struct draft_range *next)
{
    return next->attribute == run->attribute && next->sense == run->sense &&
           next->low > run->high && next->low - run->high <= PER_BYTE;
}

/* The widest stretch that does one thing that can fade; ATTRIBUTE_OTHER when there is none. */
static struct draft_range widest_fade(const struct draft_function *function)
{
    struct draft_range widest = {.attribute = ATTRIBUTE_OTHER};

    for (size_t i = 0; i < function->range_count; i++) {
        struct draft_range run = function->ranges[i];

        while (i + 1 < function->range_count && continues(&run, &function->ranges[i + 1])) {
            run.high = function->ranges[++i].high;
            run.most = function->ranges[i].most;
        }
        if (can_fade(&run) && run.high - run.low >= LEAST_FADE_WIDTH &&
            run.high - run.low > widest.high - widest.low) {
            widest = run;
        }
    }
    return widest;
}

/* The wheel or shutter that it works over the most values, or ATTRIBUTE_OTHER. */
static enum attribute widest_snap(const struct draft_function *function)
{
    uint32_t widths[ATTRIBUTE_COUNT] = {0};
    enum attribute widest = ATTRIBUTE_OTHER;

    for (size_t i = 0; i < function->range_count; i++) {
        const struct draft_range *range = &function->ranges[i];

        if (attribute_info(range->attribute)->snaps && range->attribute != ATTRIBUTE_OTHER) {
            widths[range->attribute] += range->high - range->low + 1U;
            widest = widths[range->attribute] > widths[widest] ? range->attribute : widest;
        }
    }
    return widest;
}

static void fill_fading(struct profile_part *part, const struct draft_function *function,
                        const struct draft_range *run)
{
    const struct draft_range *closed = find_sense(function, DRAFT_CLOSED);
    const bool is_reversed = run->sense == DRAFT_REVERSED;
    const bool is_light = run->attribute <= ATTRIBUTE_UV;
    const bool is_dark_below = is_light && !is_reversed && sense_at(function, 0) == DRAFT_PLAIN &&
                               run->low <= LEAST_FADE_WIDTH;

    part->attribute = run->attribute;
    part->low = is_reversed ? run->high : run->low;
    part->high = is_reversed ? run->low : run->high;
    part->off = is_light && closed != NULL ? closed->low : is_dark_below ? 0 : part->low;
    part->least = run->least;
    part->most = run->most;
    if (function->usual >= run->low && function->usual <= run->high) {
        const double share = ((double)function->usual - part->low) / (part->high - part->low);

        part->home = (uint16_t)(share * FULL + 0.5);
    }
}

static void fill_snapping(struct profile_part *part, const struct draft_function *function)
{
    const struct draft_range *open = find_sense(function, DRAFT_OPEN);
    const struct draft_range *harmless = find_sense(function, DRAFT_PLAIN);
    const enum draft_sense usual = sense_at(function, function->usual);

    part->attribute = widest_snap(function);
    part->high = FULL;
    part->home = function->usual;
    if (open != NULL && usual != DRAFT_OPEN &&
        (part->attribute == ATTRIBUTE_SHUTTER || usual != DRAFT_PLAIN)) {
        part->home = middle_of(open);
    } else if (harmless != NULL && usual == DRAFT_RISKY) {
        part->home = middle_of(harmless);
    }

    for (size_t i = 0; function->range_count > 1 && i < function->range_count; i++) {
        const struct draft_range *range = &function->ranges[i];

        if (range->name[0] != '\0' && part->choice_count < MAX_CHOICES) {
            *ARRAY_APPEND(part->choices, part->choice_count) = (struct profile_choice){
                text_copy(range->name), middle_of(range), range->number, range->tint};
        }
    }
}

/* A slot that is mostly something else is not worked as a colour or a beam. A dimmer, though, often
 * shares its slot with a strobe. */
static void fill_part(struct profile_part *part, const struct draft_function *function)
{
    const struct draft_range run = widest_fade(function);
    const enum attribute snap = widest_snap(function);
    const bool is_main = run.high - run.low > FULL / 2 || snap == ATTRIBUTE_OTHER ||
                         (run.attribute == ATTRIBUTE_INTENSITY && snap == ATTRIBUTE_SHUTTER);

    part->name = text_clean_copy(function->name);
    if (run.attribute != ATTRIBUTE_OTHER && is_main) {
        fill_fading(part, function, &run);
    } else {
        fill_snapping(part, function);
    }
}

/* --- One mode --- */

static void add_part(struct builder *builder, const struct draft_function *function, size_t slot)
{
    struct profile_mode *mode = builder->mode;

    builder->functions[mode->part_count] = function;

    struct profile_part *part = ARRAY_APPEND(mode->parts, mode->part_count);

    part->slots[0] = (uint16_t)(slot + 1);
    fill_part(part, function);
}

/* False when the mode has no coarser byte for it. */
static bool add_fine(const struct builder *builder, const struct draft_slot *fine, size_t slot)
{
    for (size_t i = 1; fine->byte < PROFILE_MAX_BYTES && i < builder->mode->part_count; i++) {
        uint16_t *slots = builder->mode->parts[i].slots;

        if (builder->functions[i] == fine->function && slots[fine->byte - 1] != 0 &&
            slots[fine->byte] == 0) {
            slots[fine->byte] = (uint16_t)(slot + 1);
            return true;
        }
    }
    return false;
}

static bool has(const struct profile_mode *mode, enum attribute attribute)
{
    for (size_t i = 1; i < mode->part_count; i++) {
        if (mode->parts[i].attribute == attribute) {
            return true;
        }
    }
    return false;
}

static int rank_as_master(const struct builder *builder, size_t position)
{
    const struct draft_function *function = builder->functions[position];
    const struct profile_part *part = &builder->mode->parts[position];

    if (part->attribute != ATTRIBUTE_INTENSITY) {
        return 0;
    }
    return 1 + (abs(part->high - part->low) > FULL - LEAST_FADE_WIDTH ? 1 : 0) +
           (function->is_pixel ? 0 : 2) + (text_contains(function->name, "master") ? 4 : 0);
}

/* One dimmer that outranks the others is the intensity. The others are cells. */
static void choose_master(const struct builder *builder)
{
    struct profile_mode *mode = builder->mode;
    size_t master = 0;
    int best = 0;

    for (size_t i = 1; i < mode->part_count; i++) {
        const int rank = rank_as_master(builder, i);

        master = rank > best ? i : rank == best ? 0 : master;
        best = rank > best ? rank : best;
    }
    for (size_t i = 1; i < mode->part_count; i++) {
        if (mode->parts[i].attribute == ATTRIBUTE_INTENSITY && i != master) {
            mode->parts[i].attribute = ATTRIBUTE_CELL;
            mode->parts[i].home = FULL;
        }
    }

    if (master != 0) {
        mode->parts[0] = mode->parts[master];
        mode->parts[0].home = 0;
        ARRAY_REMOVE(mode->parts, mode->part_count, master);
    }
}

/* Cyan takes red away, and so on. Among LEDs they are emitters like any other. */
static void turn_filters_round(struct profile_mode *mode)
{
    const bool has_filters = !has(mode, ATTRIBUTE_RED) && has(mode, ATTRIBUTE_CYAN) &&
                             has(mode, ATTRIBUTE_MAGENTA) && has(mode, ATTRIBUTE_YELLOW);

    for (size_t i = 1; has_filters && i < mode->part_count; i++) {
        struct profile_part *part = &mode->parts[i];
        const uint16_t clear = part->low;

        if (part->attribute >= ATTRIBUTE_CYAN && part->attribute <= ATTRIBUTE_YELLOW) {
            part->attribute = part->attribute - ATTRIBUTE_CYAN + ATTRIBUTE_RED;
            part->low = part->high;
            part->off = part->high;
            part->high = clear;
        }
    }
}

static void make_home_white(struct profile_mode *mode)
{
    const bool has_white = has(mode, ATTRIBUTE_GREEN) || has(mode, ATTRIBUTE_WHITE) ||
                           has(mode, ATTRIBUTE_WARM) || has(mode, ATTRIBUTE_COOL);

    for (size_t i = 1; i < mode->part_count; i++) {
        struct profile_part *part = &mode->parts[i];

        if (attribute_info(part->attribute)->tint != 0) {
            part->home = part->attribute <= ATTRIBUTE_COOL || !has_white ? FULL : 0;
        } else if (part->attribute == ATTRIBUTE_SATURATION) {
            part->home = 0;
        }
    }
}

/* A virtual intensity dims the cells, or else the emitters, or else it closes the shutter. */
static void choose_dimmed(const struct builder *builder)
{
    struct profile_mode *mode = builder->mode;
    const bool has_cells = has(mode, ATTRIBUTE_CELL);
    bool dims_any = false;

    for (size_t i = 1; i < mode->part_count; i++) {
        struct profile_part *part = &mode->parts[i];

        part->is_dimmed = has_cells ? part->attribute == ATTRIBUTE_CELL
                                    : attribute_info(part->attribute)->tint != 0;
        dims_any |= part->is_dimmed;
    }
    for (size_t i = 1; !dims_any && i < mode->part_count; i++) {
        const struct draft_range *closed = find_sense(builder->functions[i], DRAFT_CLOSED);

        if (closed != NULL && attribute_info(mode->parts[i].attribute)->snaps) {
            mode->parts[i].is_dimmed = true;
            mode->parts[i].off = closed->low;
        }
    }
}

static void add_parts(struct builder *builder, const struct draft_slot *slots, size_t count)
{
    static const struct draft_function lone_fine = {.name = "Fine"};

    *ARRAY_APPEND(builder->mode->parts, builder->mode->part_count) =
        (struct profile_part){.attribute = ATTRIBUTE_INTENSITY, .high = FULL};

    for (unsigned byte = 0; byte <= PROFILE_MAX_BYTES; byte++) {
        for (size_t i = 0; i < count; i++) {
            const unsigned own =
                slots[i].byte < PROFILE_MAX_BYTES ? slots[i].byte : PROFILE_MAX_BYTES;

            if (slots[i].function != NULL && own == byte &&
                (byte == 0 || !add_fine(builder, &slots[i], i))) {
                add_part(builder, byte == 0 ? slots[i].function : &lone_fine, i);
            }
        }
    }
}

void draft_add_mode(struct profile *profile, const char *name, const struct draft_slot *slots,
                    size_t count)
{
    char clean[PROFILE_MAX_TEXT];

    draft_store_name(clean, name);
    if (count == 0 || count > PROFILE_MAX_SLOTS || profile->mode_count == PROFILE_MAX_MODES) {
        draft_omit(profile, "mode \"%s\": a profile has up to %d modes of 1 to %d slots", clean,
                   PROFILE_MAX_MODES, PROFILE_MAX_SLOTS);
        return;
    }

    const bool is_new_name = clean[0] != '\0' && profile_find_mode(profile, clean) == NULL;
    struct builder builder = {.mode = ARRAY_APPEND(profile->modes, profile->mode_count)};

    builder.mode->slot_count = (uint16_t)count;
    builder.mode->name =
        is_new_name ? text_copy(clean) : text_format("%s(%zu)", clean, profile->mode_count);
    add_parts(&builder, slots, count);
    choose_master(&builder);
    turn_filters_round(builder.mode);
    make_home_white(builder.mode);
    if (builder.mode->parts[0].slots[0] == 0) {
        choose_dimmed(&builder);
    }
}
