/* The part of address.h that turns points into text. */
#include "model/address.h"

#include <stdio.h>

struct address_text address_number_of(const struct group *group, uint32_t index)
{
    const struct point_number number = group_number_of(group, index);
    struct address_text address;

    if (group_has_rows(group)) {
        snprintf(address.text, sizeof address.text, "%u/%u", number.row, number.number);
    } else {
        snprintf(address.text, sizeof address.text, "%u", number.number);
    }
    return address;
}

struct address_text address_of(const struct group *group, uint32_t index)
{
    struct address_text address;

    snprintf(address.text, sizeof address.text, "%.63s.%.63s.%.24s", group->device->name,
             group->shape.name, address_number_of(group, index).text);
    return address;
}

/* A point, without its row where that is the row of the point printed before it. */
static void print_number(struct buffer *out, const struct group *group, uint32_t index,
                         const uint32_t *previous)
{
    const struct point_number number = group_number_of(group, index);

    if (previous != NULL && group_number_of(group, *previous).row == number.row) {
        buffer_print(out, "%u", number.number);
    } else {
        buffer_append_text(out, address_number_of(group, index).text);
    }
}

static void print_span(struct buffer *out, struct span span, const struct span *previous)
{
    if (previous != NULL && previous->group == span.group) {
        const uint32_t previous_last = previous->first + previous->count - 1;

        buffer_append_byte(out, ',');
        print_number(out, span.group, span.first, &previous_last);
    } else {
        buffer_print(out, "%s%s", previous != NULL ? "," : "",
                     address_of(span.group, span.first).text);
    }

    if (span.count > 1) {
        buffer_append_byte(out, '-');
        print_number(out, span.group, span.first + span.count - 1, &span.first);
    }
}

void address_print(struct buffer *out, const struct selection *selection)
{
    for (size_t i = 0; i < selection->span_count; i++) {
        print_span(out, selection->spans[i], i > 0 ? &selection->spans[i - 1] : NULL);
    }
}

void address_print_span(struct buffer *out, struct span span)
{
    print_span(out, span, NULL);
}

char *address_of_selection(const struct selection *selection)
{
    struct buffer address = {0};

    address_print(&address, selection);
    return buffer_release(&address);
}
