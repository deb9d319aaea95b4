/* A small XML document as a tree, through expat, which is loaded on first use. Private to this
 * folder. A document that declares an entity is refused, so none is ever expanded. */
#ifndef PROFILE_XML_H
#define PROFILE_XML_H

#include "base/buffer.h"
#include "base/error.h"
#include "base/strings.h"

enum {
    XML_TREE_MAX_DEPTH = 16,
    XML_TREE_MAX_ELEMENTS = 100000,
};

struct xml_element {
    char *name;
    struct strings attributes; /* each name, and then its value */
    struct buffer text;
    unsigned long line;
    struct xml_element *children;
    size_t child_count;
};

/* `document` gets the root as its one child; free it whether this succeeds or not. It fails with
 * "PATH:LINE: cause". */
bool xml_parse(struct xml_element *document, const char *path, const struct buffer *utf8,
               struct error *error);
void xml_free(struct xml_element *element);

/* These ignore letter case, accept a NULL element, and give NULL or "" for what is missing. */
const struct xml_element *xml_child(const struct xml_element *element, const char *name);
const char *xml_attribute(const struct xml_element *element, const char *name);
const char *xml_text(const struct xml_element *element);

#endif
