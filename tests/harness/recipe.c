#include "harness/recipe.h"

#include "harness/sandbox.h"
#include "support/check.h"

#include <string.h>

static const char *after(const char *text, const char *part)
{
    const char *found = strstr(text, part);

    if (found == NULL) {
        FAIL("the recipe has no \"%s\"", part);
    }
    return found + strlen(part);
}

const char *recipe(const char *page, const char *heading, const char *tag)
{
    const char *text = sandbox_read(sandbox_text(HARNESS_SOURCE_DIR "/docs/%s.md", page));
    const char *block = after(after(text, heading), sandbox_text("```%s\n", tag));

    return sandbox_text("%.*s", (int)(after(block, "```") - block - strlen("```")), block);
}

const char *recipe_with(const char *text, const char *part, const char *replacement)
{
    const char *rest = after(text, part);

    return sandbox_text("%.*s%s%s", (int)(rest - text - strlen(part)), text, replacement, rest);
}
