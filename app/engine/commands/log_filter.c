#include "engine/commands/log_filter.h"

#include "base/choices.h"
#include "engine/core/audit_entry.h"
#include "model/address.h"
#include "model/json.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_POINT_BYTES = 1024 /* it is resolved anew for each entry */
};

bool log_filter_check(const struct site *site, const json_t *request, struct error *error)
{
    const char *kind = json_get_text(request, "kind");
    const char *point = json_get_text(request, "point");
    struct selection points = {0};

    if (kind != NULL && choices_find(AUDIT_KIND_NAMES, kind) < 0) {
        return error_set(error, ERROR_WRONG,
                         "\"kind\" must be command, link, alarm, rule, event or notice");
    }
    if (point != NULL && strlen(point) > MAX_POINT_BYTES) {
        return error_set(error, ERROR_WRONG,
                         "\"point\" is longer than %d bytes; name a group instead",
                         MAX_POINT_BYTES);
    }

    /* The points of a device that is away are compared as text. */
    const bool is_sound = point == NULL || address_resolve(site, point, &points, error) ||
                          error->code == ERROR_FAILED;

    selection_free(&points);
    return is_sound;
}

/* "rule" passes "rule porch" too. */
static bool has_word(const json_t *request, const json_t *entry, const char *key)
{
    const char *wanted = json_get_text(request, key);
    const char *text = text_or_empty(json_get_text(entry, key));

    return wanted == NULL || text_equal_ignoring_case(text, wanted) ||
           (strncmp(text, wanted, strlen(wanted)) == 0 && text[strlen(wanted)] == ' ');
}

static bool is_in_time(const json_t *request, const json_t *entry)
{
    const json_t *since = json_object_get(request, "since");
    const json_t *until = json_object_get(request, "until");
    const double time_ms = since != NULL || until != NULL ? (double)audit_entry_time_ms(entry) : 0;

    return (since == NULL || time_ms >= json_number_value(since)) &&
           (until == NULL || time_ms <= json_number_value(until));
}

static bool overlap(const struct selection *left, const struct selection *right)
{
    for (size_t l = 0; l < left->span_count; l++) {
        for (size_t r = 0; r < right->span_count; r++) {
            const struct span one = left->spans[l];
            const struct span other = right->spans[r];

            if (one.group == other.group && one.first < other.first + other.count &&
                other.first < one.first + one.count) {
                return true;
            }
        }
    }
    return false;
}

static bool concerns(const struct site *site, const char *address, const json_t *entry)
{
    const char *points = json_get_text(entry, "points");

    if (text_equal_ignoring_case(text_or_empty(json_get_text(entry, "device")), address)) {
        return true;
    }
    if (points == NULL) {
        return false;
    }

    struct selection wanted = {0};
    struct selection logged = {0};
    const bool is_known = address_resolve_present(site, address, &wanted);

    address_resolve_present(site, points, &logged);

    const bool is_about =
        overlap(&wanted, &logged) || (!is_known && text_starts(points, address) &&
                                      strchr(".,-", points[strlen(address)]) != NULL);

    selection_free(&wanted);
    selection_free(&logged);
    return is_about;
}

static bool has_text(const char *part, const json_t *entry)
{
    char *text = audit_entry_describe(entry);
    const json_t *labels = json_object_get(entry, "labels");
    bool has = text_contains(text, part);

    for (size_t i = 0; !has && i < json_array_size(labels); i++) {
        has = text_contains(text_or_empty(json_string_value(json_array_get(labels, i))), part);
    }
    free(text);
    return has;
}

bool log_filter_passes(const struct site *site, const json_t *request, const json_t *entry)
{
    const char *point = json_get_text(request, "point");
    const char *text = json_get_text(request, "text");

    return has_word(request, entry, "kind") && has_word(request, entry, "user") &&
           has_word(request, entry, "source") && is_in_time(request, entry) &&
           (point == NULL || concerns(site, point, entry)) &&
           (text == NULL || has_text(text, entry));
}
