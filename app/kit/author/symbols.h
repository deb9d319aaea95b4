/* What a shared object exports and imports, read from its file without loading it. */
#ifndef AUTHOR_SYMBOLS_H
#define AUTHOR_SYMBOLS_H

#include "base/error.h"

/* A plugin exports its descriptor and nothing else. */
bool symbols_check_exports(const char *path, struct error *error);

/* A plugin calls nothing that blocks, and unless it has its own transport, nothing that uses a
 * descriptor or a clock. Where a language's runtime may have brought such calls, it passes with a
 * warning. */
bool symbols_check_imports(const char *path, bool has_transport, struct error *warning,
                           struct error *error);

#endif
