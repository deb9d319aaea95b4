#include "engine/show/channel_settings.h"

#include "base/number.h"
#include "engine/output/mix.h"
#include "engine/show/palettes.h"
#include "engine/show/show_store.h"
#include "model/colour.h"

#include <math.h>
#include <string.h>

/* One setting, while it goes through the fixtures. */
struct setter {
    const char *word;
    const char *value;
    struct value_map *values;
    size_t count; /* of the points that it has set */
    struct error *error;
};

static void put(struct setter *setter, const struct channel_part *part, uint16_t level)
{
    value_map_put(setter->values, part->point, mix_fine_value(level));
    setter->count++;
}

static uint16_t level_of(double share)
{
    return (uint16_t)round(fmin(fmax(share, 0), 1) * MIX_FULL);
}

/* --- Wheels --- */

const struct profile_choice *channel_settings_choice(const struct profile_part *part,
                                                     uint16_t level)
{
    for (size_t i = 0; i < part->choice_count; i++) {
        if (part->choices[i].level == level) {
            return &part->choices[i];
        }
    }
    return NULL;
}

/* By its place on the wheel where the profile gives those, and otherwise by its place in the list.
 */
static const struct profile_choice *numbered_choice(const struct profile_part *part, int64_t number)
{
    bool has_numbers = false;

    for (size_t i = 0; i < part->choice_count; i++) {
        has_numbers |= part->choices[i].number != 0;
        if (number > 0 && part->choices[i].number == number) {
            return &part->choices[i];
        }
    }
    return !has_numbers && number >= 1 && (uint64_t)number <= part->choice_count
               ? &part->choices[number - 1]
               : NULL;
}

static const struct profile_choice *named_choice(const struct profile_part *part, const char *name)
{
    const struct profile_choice *similar = NULL;

    for (size_t i = 0; i < part->choice_count; i++) {
        if (text_equal_ignoring_case(part->choices[i].name, name)) {
            return &part->choices[i];
        }
        if (similar == NULL && name[0] != '\0' && text_contains(part->choices[i].name, name)) {
            similar = &part->choices[i];
        }
    }
    return similar;
}

static bool set_choice(struct setter *setter, const struct channel_part *part)
{
    int64_t number = 0;
    const struct profile_choice *choice = number_parse_integer(setter->value, &number)
                                              ? numbered_choice(part->profile, number)
                                              : named_choice(part->profile, setter->value);

    if (choice == NULL) {
        error_write(setter->error, ERROR_WRONG, "channel %u has no %s \"%s\"; it has",
                    part->channel->plan.number, setter->word, setter->value);
        for (size_t i = 0; i < part->profile->choice_count; i++) {
            error_append(setter->error, "%s %s", i > 0 ? "," : "", part->profile->choices[i].name);
        }
        return false;
    }

    put(setter, part, choice->level);
    return true;
}

/* --- Amounts --- */

/* Splits "+2.5deg" into its number and its unit. */
static bool scan_amount(const char *text, double *amount, const char **unit)
{
    char *digits = text_copy_part(text, strspn(text, "+-0123456789."));
    const bool is_read = number_parse_real(digits, amount);

    *unit = text + strlen(digits);
    free(digits);
    return is_read;
}

static bool set_amount(struct setter *setter, const struct channel_part *part, double amount,
                       const char *unit)
{
    const struct profile_part *profile = part->profile;
    const bool is_relative = setter->value[0] == '+' || setter->value[0] == '-';
    const bool is_physical = choices_find("deg|°|K", unit) >= 0;
    const bool is_raw = text_starts(setter->value, "//");
    const double least = is_physical ? profile->least : 0;
    const double most = is_physical ? profile->most : is_raw ? VALUE_FULL : 100;
    const double present = part->point.group->points[part->point.first].wanted / VALUE_FULL;
    const uint32_t number = part->channel->plan.number;

    if (!is_physical && unit[0] != '\0' && !text_equal(unit, "%")) {
        return error_set(setter->error, ERROR_WRONG,
                         "%s takes 25%%, +5%%, 90deg or the raw //128, not \"%s\"", setter->word,
                         setter->value);
    }
    if (least == most) {
        return error_set(setter->error, ERROR_WRONG,
                         "the profile of channel %u gives no range for %s; use percent", number,
                         setter->word);
    }
    if (!is_relative && (amount < fmin(least, most) || amount > fmax(least, most))) {
        return error_set(setter->error, ERROR_WRONG, "%s of channel %u takes %s to %s%s, not %s",
                         setter->word, number, number_format(least).text, number_format(most).text,
                         unit, setter->value);
    }

    put(setter, part,
        level_of(is_relative ? present + amount / (most - least)
                             : (amount - least) / (most - least)));
    return true;
}

static bool set_part(struct setter *setter, const struct channel_part *part)
{
    const bool is_raw = text_starts(setter->value, "//");
    const int end = choices_find("out|full", setter->value);
    const char *unit = "";
    double amount = 0;
    const bool is_amount = scan_amount(setter->value + (is_raw ? 2 : 0), &amount, &unit);

    if (text_equal_ignoring_case(setter->value, "home")) {
        put(setter, part, part->profile->home);
        return true;
    }
    if (part->profile->choice_count > 0 && !(is_amount && (is_raw || text_equal(unit, "%")))) {
        return set_choice(setter, part);
    }
    if (end >= 0) {
        put(setter, part, level_of(end));
        return true;
    }
    return set_amount(setter, part, amount, is_amount ? unit : "?");
}

/* Without a number, a wheel or `other` is the fixture's first, and the rest are all its pixels. */
static bool set_attribute(struct setter *setter, const struct channel *channel)
{
    char *name = text_copy_part(setter->word, strcspn(setter->word, "."));
    const enum attribute attribute = attribute_named(name);
    const char *dot = setter->word + strlen(name);
    const bool takes_first = attribute_info(attribute)->snaps && attribute != ATTRIBUTE_SHUTTER;
    int64_t wanted = takes_first ? 1 : 0;
    int64_t position = 0;

    free(name);
    if (*dot == '.' && (!number_parse_integer(dot + 1, &wanted) || wanted < 1)) {
        return error_set(setter->error, ERROR_WRONG, "\"%s\" needs a number from 1 after its dot",
                         setter->word);
    }

    for (size_t i = 0; i < channel->plan.mode->part_count; i++) {
        const struct channel_part *part = &channel->parts[i];

        if (part->profile->attribute == attribute && (++position == wanted || wanted == 0) &&
            !set_part(setter, part)) {
            return false;
        }
    }
    return true;
}

/* --- Colours --- */

static double brightness_of(struct colour colour)
{
    return fmax(fmax(colour.red, colour.green), fmax(colour.blue, 1));
}

/* Brightness is left aside, since that is the dimmer's business. */
static double distance(struct colour one, struct colour other)
{
    const double first = brightness_of(one);
    const double second = brightness_of(other);

    return hypot(
        hypot(one.red / first - other.red / second, one.green / first - other.green / second),
        one.blue / first - other.blue / second);
}

/* Many profiles give the colours of a wheel only in words. */
static const struct profile_choice *nearest_choice(const struct profile_part *part,
                                                   struct colour colour, const char *name)
{
    const struct profile_choice *nearest = NULL;
    double least = INFINITY;

    for (size_t i = 0; i < part->choice_count; i++) {
        const struct profile_choice *choice = &part->choices[i];
        struct colour tint = colour_of_hex(choice->tint);

        if (text_equal_ignoring_case(choice->name, name)) {
            return choice;
        }
        if ((choice->tint != 0 || colour_guess(choice->name, &tint)) &&
            distance(colour, tint) < least) {
            least = distance(colour, tint);
            nearest = choice;
        }
    }
    return nearest != NULL ? nearest : named_choice(part, name);
}

/* For a fixture that cannot mix: its colour temperature, or else its first wheel that has colours.
 */
static void choose_colour(struct setter *setter, const struct channel *channel,
                          struct colour colour)
{
    for (size_t i = 0; colour.kelvin != 0 && i < channel->plan.mode->part_count; i++) {
        const struct profile_part *part = channel->parts[i].profile;

        if (part->attribute == ATTRIBUTE_KELVIN && part->least != part->most) {
            put(setter, &channel->parts[i],
                level_of((colour.kelvin - part->least) / (part->most - part->least)));
            return;
        }
    }

    for (size_t i = 0; i < channel->plan.mode->part_count; i++) {
        const struct profile_part *part = channel->parts[i].profile;
        const struct profile_choice *choice =
            part->attribute == ATTRIBUTE_WHEEL ? nearest_choice(part, colour, setter->value) : NULL;

        if (choice != NULL) {
            put(setter, &channel->parts[i], choice->level);
            return;
        }
    }
}

/* A filter or a colour macro would spoil what the fixture mixes. */
static void clear_wheel(struct setter *setter, const struct channel_part *part)
{
    if (mix_of_value(part->point.group->points[part->point.first].wanted) != part->profile->home) {
        put(setter, part, part->profile->home);
    }
}

static bool set_colour(struct setter *setter, const struct channel *channel)
{
    struct colour colour;
    uint16_t levels[ATTRIBUTE_COUNT];

    if (!colour_parse(setter->value, &colour, setter->error)) {
        return false;
    }

    const uint32_t mixed = colour_to_levels(colour, channel->attributes, levels);

    for (size_t i = 0; i < channel->plan.mode->part_count; i++) {
        const enum attribute attribute = channel->parts[i].profile->attribute;

        if ((mixed >> attribute & 1) != 0) {
            put(setter, &channel->parts[i], levels[attribute]);
        } else if (mixed != 0 && attribute == ATTRIBUTE_WHEEL) {
            clear_wheel(setter, &channel->parts[i]);
        }
    }
    if (mixed == 0) {
        choose_colour(setter, channel, colour);
    }
    return true;
}

/* --- Whole fixtures --- */

static bool set_home(struct setter *setter, const struct channel *channel)
{
    for (size_t i = 1; i < channel->plan.mode->part_count; i++) {
        put(setter, &channel->parts[i], channel->parts[i].profile->home);
    }
    return true;
}

static bool set_palette(struct setter *setter, const struct channel *channel)
{
    for (size_t i = 1; i < channel->plan.mode->part_count; i++) {
        const struct span point = channel->parts[i].point;
        double value = 0;

        if (palettes_look_up(point.group, point.first, setter->value, &value)) {
            value_map_put(setter->values, point, value);
            setter->count++;
        }
    }
    return true;
}

static bool apply(const struct engine *engine, const struct selection *intensities,
                  struct setter *setter)
{
    static bool (*const sets[])(struct setter *, const struct channel *) = {
        set_attribute, set_colour, set_home, set_palette};
    bool (*const set)(struct setter *, const struct channel *) =
        sets[choices_find("colour|home|palette", setter->word) + 1];

    if (set == set_palette && patch_find_palette(&show_of(engine)->patch, setter->value) == NULL) {
        return error_set(setter->error, ERROR_WRONG,
                         "there is no palette \"%s\"; \"palette list\" shows them", setter->value);
    }

    for (struct walk at = {0}; selection_next(intensities, &at);) {
        if (!set(setter, channels_part(engine, at.group, at.index)->channel)) {
            return false;
        }
    }
    return setter->count > 0 || set == set_home ||
           error_set(setter->error, ERROR_WRONG,
                     "none of those channels can take %s %s; \"chan NUMBER\" shows what one has",
                     setter->word, setter->value);
}

bool channel_settings_resolve(const struct engine *engine, const struct selection *intensities,
                              const struct strings *settings, struct value_map *values,
                              struct error *error)
{
    for (size_t i = 0; i + 1 < settings->count; i += 2) {
        struct setter setter = {settings->items[i], settings->items[i + 1], values, 0, error};

        if (!apply(engine, intensities, &setter)) {
            return false;
        }
    }
    return true;
}
