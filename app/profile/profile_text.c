/* The part of profile.h that reads and writes a profile's section. */
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"
#include "profile/profile.h"

#include <math.h>
#include <string.h>

struct reader {
    struct profile *profile;
    bool is_taken[PROFILE_MAX_SLOTS + 1]; /* in the latest mode */
    struct error *error;
};

static bool skip(const char **at, const char *word)
{
    const bool is_there = strncmp(*at, word, strlen(word)) == 0;

    *at += is_there ? strlen(word) : 0;
    return is_there;
}

/* From `least` to `most` numbers between commas. */
static bool scan_levels(const char **at, uint16_t *levels, size_t least, size_t most)
{
    size_t count = 0;

    do {
        uint32_t number = 0;

        if (!number_scan(at, &number) || number > UINT16_MAX) {
            return false;
        }
        levels[count++] = (uint16_t)number;
    } while (count < most && skip(at, ","));
    return count >= least;
}

static bool scan_real(const char **at, double *value)
{
    char *digits = text_copy_part(*at, strcspn(*at, ", "));
    const bool is_read = number_parse_real(digits, value) && isfinite(*value);

    *at += strlen(digits);
    free(digits);
    return is_read;
}

static bool scan_field(const char **at, struct profile_part *part)
{
    uint16_t range[3] = {0};

    if (skip(at, "slots=")) {
        return scan_levels(at, part->slots, 1, PROFILE_MAX_BYTES) && part->slots[0] != 0;
    }
    if (skip(at, "home=")) {
        return scan_levels(at, &part->home, 1, 1);
    }
    if (skip(at, "units=")) {
        return scan_real(at, &part->least) && skip(at, ",") && scan_real(at, &part->most);
    }
    if (skip(at, "range=")) {
        const bool is_read = scan_levels(at, range, ARRAY_COUNT(range), ARRAY_COUNT(range));

        part->off = range[0];
        part->low = range[1];
        part->high = range[2];
        return is_read;
    }
    if (skip(at, "name=")) {
        text_replace(&part->name, *at);
        *at += strlen(*at);
        return true;
    }
    if (skip(at, "dimmed")) {
        part->is_dimmed = true;
        return true;
    }
    return skip(at, "virtual");
}

static bool read_part(struct reader *reader, struct profile_mode *mode, enum attribute attribute,
                      const char *at)
{
    if ((attribute == ATTRIBUTE_INTENSITY) != (mode->part_count == 0)) {
        return error_set(reader->error, ERROR_WRONG, "a mode starts with its one intensity");
    }

    struct profile_part *part = ARRAY_APPEND(mode->parts, mode->part_count);

    part->attribute = attribute;
    part->high = UINT16_MAX;
    for (; *at != '\0'; at += strspn(at, " ")) {
        const char *field = at;

        if (!scan_field(&at, part)) {
            return error_set(reader->error, ERROR_WRONG, "\"%.40s\" does not fit here", field);
        }
    }

    for (size_t i = 0; i < PROFILE_MAX_BYTES; i++) {
        const uint16_t slot = part->slots[i];

        if (slot > mode->slot_count || reader->is_taken[slot]) {
            return error_set(reader->error, ERROR_WRONG,
                             "slot %u is used twice, or lies outside its mode", slot);
        }
        reader->is_taken[slot] = slot != 0;
    }
    return part->slots[0] != 0 || attribute == ATTRIBUTE_INTENSITY ||
           error_set(reader->error, ERROR_WRONG, "only an intensity can be without slots");
}

static bool read_choice(const struct reader *reader, struct profile_part *part, const char *at)
{
    struct profile_choice choice = {0};
    bool is_read = scan_levels(&at, &choice.level, 1, 1) && skip(&at, " ") &&
                   scan_levels(&at, &choice.number, 1, 1) && skip(&at, " ");
    char *end = NULL;

    choice.tint = (uint32_t)strtoul(at, &end, 16) & 0xFFFFFF;
    is_read = is_read && end > at && end[0] == ' ' && end[1] != '\0';
    if (is_read) {
        choice.name = text_copy(end + 1);
        *ARRAY_APPEND(part->choices, part->choice_count) = choice;
    }
    return is_read ||
           error_set(reader->error, ERROR_WRONG, "write: choice = LEVEL PLACE RRGGBB NAME");
}

static bool read_mode(struct reader *reader, const char *at)
{
    struct profile *profile = reader->profile;
    uint16_t slots = 0;

    if (!scan_levels(&at, &slots, 1, 1) || slots == 0 || slots > PROFILE_MAX_SLOTS ||
        !skip(&at, " ") || *at == '\0' || profile->mode_count == PROFILE_MAX_MODES) {
        return error_set(reader->error, ERROR_WRONG,
                         "write: mode = SLOTS NAME, with up to %d slots and %d modes",
                         PROFILE_MAX_SLOTS, PROFILE_MAX_MODES);
    }

    *ARRAY_APPEND(profile->modes, profile->mode_count) =
        (struct profile_mode){.name = text_copy(at), .slot_count = slots};
    memset(reader->is_taken, 0, sizeof reader->is_taken);
    return true;
}

static bool read_entry(struct reader *reader, const struct ini_entry *entry)
{
    struct profile *profile = reader->profile;
    struct profile_mode *mode =
        profile->mode_count > 0 ? &profile->modes[profile->mode_count - 1] : NULL;
    const enum attribute attribute = attribute_named(entry->key);

    if (ini_is_key(entry, "title")) {
        text_replace(&profile->title, entry->wording);
        return true;
    }
    if (ini_is_key(entry, "omitted")) {
        strings_add(&profile->omitted, entry->wording);
        return true;
    }
    if (ini_is_key(entry, "mode")) {
        return read_mode(reader, entry->wording);
    }
    if (mode != NULL && attribute != ATTRIBUTE_COUNT) {
        return read_part(reader, mode, attribute, entry->wording);
    }
    if (mode != NULL && mode->part_count > 0 && ini_is_key(entry, "choice")) {
        return read_choice(reader, &mode->parts[mode->part_count - 1], entry->wording);
    }
    return error_set(reader->error, ERROR_WRONG, "\"%s\" does not fit here", entry->key);
}

static bool check_whole(const struct profile *profile, struct error *error)
{
    bool is_whole = profile->mode_count > 0;

    for (size_t i = 0; i < profile->mode_count; i++) {
        is_whole &= profile->modes[i].part_count > 0;
    }
    if (profile->name[0] == '\0' || strlen(profile->name) > PROFILE_MAX_TEXT ||
        strpbrk(profile->name, "[]\"=;#,\\") != NULL) {
        return error_set(error, ERROR_WRONG, "\"%.80s\" cannot name a profile", profile->name);
    }
    return is_whole ||
           error_set(error, ERROR_WRONG, "a profile needs modes, each with an intensity");
}

struct profile *profile_read(const struct ini_file *file, const struct ini_section *section,
                             struct error *error)
{
    struct reader reader = {.profile = profile_new(section->name), .error = error};
    bool is_read = true;

    for (size_t i = 0; is_read && i < section->entry_count; i++) {
        is_read = read_entry(&reader, &section->entries[i]) ||
                  ini_blame(file, section->entries[i].line, error);
    }
    if (is_read && (check_whole(reader.profile, error) || ini_blame(file, section->line, error))) {
        return reader.profile;
    }

    profile_release(reader.profile);
    return NULL;
}

bool profiles_parse(struct profiles *profiles, const char *name, const char *text,
                    struct error *error)
{
    struct ini_file file = {0};
    bool is_read = ini_file_parse(&file, name, text, strlen(text), error);

    for (size_t i = 0; is_read && i < file.section_count; i++) {
        struct profile *profile = profile_read(&file, &file.sections[i], error);

        is_read = profile != NULL;
        if (is_read) {
            profiles_put(profiles, profile);
        }
    }
    ini_file_free(&file);
    return is_read;
}

static void write_part(struct buffer *out, const struct profile_part *part)
{
    struct buffer line = {0};

    buffer_print(&line, part->slots[0] != 0 ? "slots=%u" : "virtual", part->slots[0]);
    for (size_t i = 1; i < PROFILE_MAX_BYTES && part->slots[i] != 0; i++) {
        buffer_print(&line, ",%u", part->slots[i]);
    }
    if (part->off != 0 || part->low != 0 || part->high != UINT16_MAX) {
        buffer_print(&line, " range=%u,%u,%u", part->off, part->low, part->high);
    }
    if (part->home != 0) {
        buffer_print(&line, " home=%u", part->home);
    }
    if (part->least != part->most) {
        buffer_print(&line, " units=%s,%s", number_format(part->least).text,
                     number_format(part->most).text);
    }
    buffer_append_text(&line, part->is_dimmed ? " dimmed" : "");
    if (part->name != NULL) {
        buffer_print(&line, " name=%s", part->name);
    }
    ini_write_entry(out, attribute_info(part->attribute)->name, buffer_text(&line));

    for (size_t i = 0; i < part->choice_count; i++) {
        const struct profile_choice *choice = &part->choices[i];

        buffer_truncate(&line, 0);
        buffer_print(&line, "%u %u %06x %s", choice->level, choice->number, choice->tint,
                     choice->name);
        ini_write_entry(out, "choice", buffer_text(&line));
    }
    buffer_free(&line);
}

void profile_write(struct buffer *out, const struct profile *profile)
{
    ini_write_section(out, "profile", profile->name);
    if (profile->title != NULL) {
        ini_write_entry(out, "title", profile->title);
    }
    for (size_t i = 0; i < profile->omitted.count; i++) {
        ini_write_entry(out, "omitted", profile->omitted.items[i]);
    }

    for (size_t i = 0; i < profile->mode_count; i++) {
        const struct profile_mode *mode = &profile->modes[i];
        char *heading = text_format("%u %s", mode->slot_count, mode->name);

        ini_write_entry(out, "mode", heading);
        for (size_t p = 0; p < mode->part_count; p++) {
            write_part(out, &mode->parts[p]);
        }
        free(heading);
    }
}
