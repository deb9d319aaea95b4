/* Adds to the site file without disturbing what people have written there. */
#ifndef CONFIG_SITE_EDIT_H
#define CONFIG_SITE_EDIT_H

#include "base/buffer.h"
#include "model/setup.h"

/* Appends the text of a [device NAME] section. `settings` include `plugin` and `link`. */
bool site_edit_print_device(struct buffer *out, const char *name, const struct settings *settings,
                            struct error *error);

/* Adds that section at the end of the file, in the file's own encoding and line ends, and leaves
 * every byte before it as it is. It makes a file and folder that are missing. Nothing is written
 * unless the result is a valid site file. */
bool site_edit_add_device(const char *path, const char *name, const struct settings *settings,
                          struct error *error);

#endif
