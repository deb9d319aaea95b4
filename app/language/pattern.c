#include "language/pattern.h"

#include "base/buffer.h"
#include "base/number.h"
#include "base/text.h"

#include <math.h>
#include <string.h>

enum pattern_kind pattern_kind_of(const char *pattern)
{
    if (text_contains(pattern, PATTERN_SWITCH)) {
        return PATTERN_KIND_TOGGLE;
    }
    return text_contains(pattern, PATTERN_LEVEL) ? PATTERN_KIND_FADER : PATTERN_KIND_BUTTON;
}

char *pattern_fill(const char *pattern, double value)
{
    const double percent = round(fabs(value) * 10000) / 100;
    struct buffer line = {0};

    while (*pattern != '\0') {
        if (*pattern == '{' && text_starts(pattern, PATTERN_LEVEL)) {
            buffer_print(&line, "%s%%", number_format(percent).text);
            pattern = strchr(pattern, '}');
        } else if (*pattern == '{' && text_starts(pattern, PATTERN_SWITCH)) {
            buffer_append_text(&line, value >= 0.5 ? "on" : "off");
            pattern = strchr(pattern, '}');
        } else {
            buffer_append_byte(&line, *pattern);
        }
        pattern++;
    }
    return buffer_release(&line);
}
