#include "engine/output/skipped.h"

#include "engine/output/guard.h"
#include "model/address.h"

enum {
    MAX_REASONS = 3,
    MAX_ADDRESS_TOLD = 160,
};

static void add_reason(struct skipped *skipped, const char *reason)
{
    if (skipped->reasons.count < MAX_REASONS && !strings_has(&skipped->reasons, reason)) {
        strings_add(&skipped->reasons, reason);
    }
}

static void add_points(struct skipped *skipped, struct span span, const char *reason)
{
    selection_append(&skipped->points, span);
    add_reason(skipped, reason);
}

void skipped_add_absent(struct skipped *skipped, const char *address)
{
    strings_add(&skipped->absent, address);
    add_reason(skipped, "the site has no such output now");
}

static void sift_each_point(struct skipped *skipped, const struct engine *engine, unsigned waivers,
                            const struct assignment *whole, const struct assignments *all,
                            struct assignments *allowed)
{
    for (uint32_t i = 0; i < whole->span.count; i++) {
        const struct assignment one = {{whole->span.group, whole->span.first + i, 1}, whole->value};
        struct error error;

        if (guard_allows(engine, &one, all, waivers, &error)) {
            assignments_add(allowed, one.span, one.value);
        } else {
            add_points(skipped, one.span, error.message);
        }
    }
}

void skipped_sift(struct skipped *skipped, const struct engine *engine, unsigned waivers,
                  const struct assignments *wanted, struct assignments *allowed)
{
    for (size_t i = 0; i < wanted->count; i++) {
        const struct assignment *assignment = &wanted->items[i];
        struct error error;

        if (guard_allows(engine, assignment, wanted, waivers, &error)) {
            assignments_add(allowed, assignment->span, assignment->value);
        } else if (assignment->span.group->device->state != DEVICE_ONLINE) {
            add_points(skipped, assignment->span, error.message);
        } else {
            sift_each_point(skipped, engine, waivers, assignment, wanted, allowed);
        }
    }
}

bool skipped_has_guarded(const struct skipped *skipped)
{
    for (size_t i = 0; i < skipped->points.span_count; i++) {
        if (skipped->points.spans[i].group->device->state == DEVICE_ONLINE) {
            return true;
        }
    }
    return false;
}

void skipped_tell(struct skipped *skipped, struct request *request)
{
    struct buffer addresses = {0};
    struct buffer reasons = {0};

    address_print(&addresses, &skipped->points);
    for (size_t i = 0; i < skipped->absent.count; i++) {
        buffer_separate(&addresses, ",");
        buffer_append_text(&addresses, skipped->absent.items[i]);
    }
    if (addresses.length > MAX_ADDRESS_TOLD) {
        buffer_truncate(&addresses, MAX_ADDRESS_TOLD);
        buffer_append_text(&addresses, "...");
    }

    for (size_t i = 0; i < skipped->reasons.count; i++) {
        buffer_separate(&reasons, "; ");
        buffer_append_text(&reasons, skipped->reasons.items[i]);
    }
    if (reasons.length > 0) {
        request_refuse(request, ERROR_FAILED, "applied all but %s: %s", buffer_text(&addresses),
                       buffer_text(&reasons));
    }

    buffer_free(&reasons);
    buffer_free(&addresses);
    skipped_free(skipped);
}

void skipped_free(struct skipped *skipped)
{
    selection_free(&skipped->points);
    strings_free(&skipped->absent);
    strings_free(&skipped->reasons);
}
