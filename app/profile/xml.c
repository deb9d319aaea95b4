#include "profile/xml.h"

#include "base/memory.h"
#include "base/text.h"

#include <dlfcn.h>
#include <expat.h>
#include <string.h>

#define EXPAT_LIBRARY "libexpat.so.1"

#define EXPAT_FUNCTIONS(each)                                                                      \
    each(XML_ParserCreate) each(XML_ParserFree) each(XML_SetUserData) each(XML_SetElementHandler)  \
        each(XML_SetCharacterDataHandler) each(XML_SetEntityDeclHandler) each(XML_Parse)           \
            each(XML_StopParser) each(XML_GetErrorCode) each(XML_ErrorString)                      \
                each(XML_GetCurrentLineNumber)

struct expat {
#define DECLARE(name) __typeof__(name) *name; /* NOLINT(bugprone-macro-parentheses) */
    EXPAT_FUNCTIONS(DECLARE)
#undef DECLARE
};

struct reader {
    struct expat expat;
    XML_Parser parser;
    struct xml_element *open[XML_TREE_MAX_DEPTH + 1];
    size_t depth;
    size_t element_count;
    const char *refusal;
};

static bool load_symbol(void *library, const char *name, void *function)
{
    void *symbol = dlsym(library, name);

    memcpy(function, &symbol, sizeof symbol);
    return symbol != NULL;
}

/* The library stays loaded. */
static bool load(struct expat *expat)
{
    void *library = dlopen(EXPAT_LIBRARY, RTLD_NOW);
    bool is_loaded = library != NULL;

#define LOAD(name) is_loaded = is_loaded && load_symbol(library, #name, &expat->name);
    EXPAT_FUNCTIONS(LOAD)
#undef LOAD
    return is_loaded;
}

static void refuse(struct reader *reader, const char *refusal)
{
    reader->refusal = refusal;
    reader->expat.XML_StopParser(reader->parser, XML_FALSE);
}

static void on_start(void *subject, const char *name, const char **attributes)
{
    struct reader *reader = subject;
    struct xml_element *parent = reader->open[reader->depth];

    if (reader->depth == XML_TREE_MAX_DEPTH || ++reader->element_count > XML_TREE_MAX_ELEMENTS) {
        refuse(reader, "it has too many elements, or nests them too deeply");
        return;
    }

    struct xml_element *element = ARRAY_APPEND(parent->children, parent->child_count);

    element->name = text_copy(name);
    element->line = reader->expat.XML_GetCurrentLineNumber(reader->parser);
    for (; *attributes != NULL; attributes++) {
        strings_add(&element->attributes, *attributes);
    }
    reader->open[++reader->depth] = element;
}

static void on_end(void *subject, const char *name)
{
    struct reader *reader = subject;

    (void)name;
    reader->depth -= reader->refusal == NULL ? 1 : 0;
}

static void on_text(void *subject, const char *text, int length)
{
    struct reader *reader = subject;

    buffer_append(&reader->open[reader->depth]->text, text, (size_t)length);
}

static void on_entity(void *subject, const char *name, int is_parameter, const char *value,
                      int length, const char *base, const char *system_id, const char *public_id,
                      const char *notation)
{
    (void)name, (void)is_parameter, (void)value, (void)length;
    (void)base, (void)system_id, (void)public_id, (void)notation;
    refuse(subject, "it declares an entity, and those are not expanded");
}

bool xml_parse(struct xml_element *document, const char *path, const struct buffer *utf8,
               struct error *error)
{
    struct reader reader = {.open = {document}};
    const struct expat *expat = &reader.expat;

    *document = (struct xml_element){0};
    if (!load(&reader.expat) || (reader.parser = expat->XML_ParserCreate("UTF-8")) == NULL) {
        return error_set(error, ERROR_FAILED, "%s: reading XML needs %s, which is not installed",
                         path, EXPAT_LIBRARY);
    }

    expat->XML_SetUserData(reader.parser, &reader);
    expat->XML_SetElementHandler(reader.parser, on_start, on_end);
    expat->XML_SetCharacterDataHandler(reader.parser, on_text);
    expat->XML_SetEntityDeclHandler(reader.parser, on_entity);

    const bool is_read = expat->XML_Parse(reader.parser, buffer_text(utf8), (int)utf8->length,
                                          XML_TRUE) == XML_STATUS_OK;

    if (!is_read) {
        error_write(error, ERROR_WRONG, "%s:%lu: %s", path,
                    expat->XML_GetCurrentLineNumber(reader.parser),
                    reader.refusal != NULL
                        ? reader.refusal
                        : expat->XML_ErrorString(expat->XML_GetErrorCode(reader.parser)));
    }
    expat->XML_ParserFree(reader.parser);
    return is_read;
}

void xml_free(struct xml_element *element)
{
    for (size_t i = 0; i < element->child_count; i++) {
        xml_free(&element->children[i]);
    }
    free(element->children);
    free(element->name);
    strings_free(&element->attributes);
    buffer_free(&element->text);
}

const struct xml_element *xml_child(const struct xml_element *element, const char *name)
{
    for (size_t i = 0; element != NULL && i < element->child_count; i++) {
        if (text_equal_ignoring_case(element->children[i].name, name)) {
            return &element->children[i];
        }
    }
    return NULL;
}

const char *xml_attribute(const struct xml_element *element, const char *name)
{
    for (size_t i = 0; element != NULL && i + 1 < element->attributes.count; i += 2) {
        if (text_equal_ignoring_case(element->attributes.items[i], name)) {
            return element->attributes.items[i + 1];
        }
    }
    return "";
}

const char *xml_text(const struct xml_element *element)
{
    return element != NULL ? buffer_text(&element->text) : "";
}
