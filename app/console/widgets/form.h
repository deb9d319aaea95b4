/* A form made from declared fields, which checks what is typed. It needs no engine. */
#ifndef CONSOLE_WIDGETS_FORM_H
#define CONSOLE_WIDGETS_FORM_H

#include "base/strings.h"
#include "console/widgets/box.h"
#include "console/widgets/editor.h"
#include "model/field.h"

struct form;

/* Copies the fields. Each starts empty, which stands for its preset. */
struct form *form_new(bop_fields fields);
void form_free(struct form *form);

bop_fields form_fields(const struct form *form);

/* What was typed for a field: "" for nothing. */
const char *form_text(const struct form *form, size_t position);
void form_set(struct form *form, size_t position, const char *text);

/* Sets a suggested text, which the first typed character replaces. */
void form_propose(struct form *form, size_t position, const char *text);

/* Adds a text that Left and Right go through, like the words of a choice. */
void form_offer(struct form *form, size_t position, const char *text);

/* Shows a fault that the caller found, and puts the cursor on its field. */
void form_refuse(struct form *form, size_t position, const char *message);

/* It is accepted only when every field is valid. A field of bytes may also hold "@FILE". */
enum widget_result form_key(struct form *form, const struct key *key);

/* As a box in the middle of `screen`. `about` may be NULL; `verb` says what Enter does. */
void form_draw(struct form *form, struct canvas *canvas, struct area screen, const char *title,
               const char *about, const char *verb);

#endif
