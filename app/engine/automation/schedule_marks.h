/* How each point of a schedule stands with the schedule's present value. Marks go by name and
 * number, so they outlast a group that is declared anew. Zeroed marks are all MARK_OWED. Private to
 * the schedule's files. */
#ifndef ENGINE_AUTOMATION_SCHEDULE_MARKS_H
#define ENGINE_AUTOMATION_SCHEDULE_MARKS_H

#include "base/buffer.h"
#include "model/selection.h"

enum mark {
    MARK_OWED = 'o',
    MARK_SENT = 's',    /* and not yet answered; it is saved as owed */
    MARK_GIVEN = 'g',   /* it has the value */
    MARK_CHANGED = 'c', /* someone has changed it since, and that stands */
};

struct marks {
    struct group_marks *groups;
    size_t count;
};

void marks_free(struct marks *marks);

/* The mark of a point, to be read or set. It lasts until the next call. */
char *marks_at(struct marks *marks, const struct group *group, uint32_t index);

enum mark marks_read(const struct marks *marks, const struct group *group, uint32_t index);

/* Gives every point with one mark another. */
void marks_replace(struct marks *marks, enum mark old_mark, enum mark new_mark);

/* As text, with runs: "rack.relay=4o1g,net.dmx=512g". */
void marks_print(struct buffer *out, const struct marks *marks);
void marks_parse(struct marks *marks, const char *text);

#endif
