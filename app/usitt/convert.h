/* Between USITT ASCII and the sections of a show file, which docs/lighting.md describes. */
#ifndef USITT_CONVERT_H
#define USITT_CONVERT_H

#include "config/ini.h"
#include "model/site.h"
#include "usitt/file.h"

#define USITT_USUAL_LIST "main"
#define USITT_PALETTE_PREFIX "palette " /* of a stored value that refers to one */

struct usitt_conversion {
    const struct site *site;
    const struct ini_file *show; /* as it is now */
    struct group *group;         /* the levels that are the file's dimmers */

    /* The result. */
    struct buffer text;
    struct omissions omissions;
    size_t cues;
    size_t groups;
    size_t scenes;
    size_t submasters;
    size_t fixtures;
    size_t palettes;
};

void usitt_conversion_free(struct usitt_conversion *conversion);

/* Writes the sections that the file adds to the show. Fails when they are too large. */
bool usitt_import(struct usitt_conversion *conversion, const struct usitt_file *file,
                  struct error *error);

/* Writes the show as USITT ASCII. With no `group`, it sets that to the first that a channel is
 * patched to, or else whose levels the show holds; and fails when there is none. */
bool usitt_export(struct usitt_conversion *conversion, struct error *error);

#endif
