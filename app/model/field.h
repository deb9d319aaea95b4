/* Declared fields: text to typed values and back, with errors that name the valid range. */
#ifndef MODEL_FIELD_H
#define MODEL_FIELD_H

#include "base/buffer.h"
#include "base/error.h"
#include "base/strings.h"

#include <boardop/field.h>
#include <jansson.h>

/* What is shown in place of a secret, whatever its length. */
#define FIELD_MASK "********"

/* The value then owns its text, bytes or numbers: release it with field_free_value. */
bool field_parse(const bop_field *field, const char *text, bop_value *value, struct error *error);
void field_free_value(bop_value *value);

/* The same, from the preset when `text` is NULL. An optional field with neither stays zero. A
 * secret one takes FIELD_MASK whatever its type, so that what was recorded can be replayed. */
bool field_parse_or_preset(const bop_field *field, const char *text, bop_value *value,
                           struct error *error);

/* A value of the field's type that stands for a secret which is not at hand. */
bop_value field_masked_value(const bop_field *field);

/* Whether something must be typed for it. */
bool field_is_required(const bop_field *field);

/* By its flag, or by a name that is or ends in the word "password". */
bool field_is_secret(const bop_field *field);
bool field_list_has_secret(bop_fields fields);

/* The position of the field, ignoring case and taking '_' for '-', or -1. */
int field_find(bop_fields fields, const char *name);

/* One value for each field, from `texts[i]`, or from the preset where that is NULL. On failure it
 * returns NULL, with the position of the field in `*culprit` if that is given. */
bop_value *field_parse_all(bop_fields fields, const char *const *texts, size_t *culprit,
                           struct error *error);

/* The same from an action's words: in order, or as NAME=VALUE. The last field takes all the words
 * that remain when it is text, bytes, numbers or an LED. */
bop_value *field_parse_words(bop_fields fields, char *const *words, size_t count,
                             struct error *error);

/* Adds those words to `masked`, with FIELD_MASK for the value of each secret field. */
void field_mask_words(bop_fields fields, char *const *words, size_t count, struct strings *masked);

void field_free_all(bop_value *values, size_t count);

/* Appends the value as field_parse would take it. */
void field_print_value(struct buffer *out, const bop_field *field, const bop_value *value);

/* Booleans and numbers as such, bytes as a string of hex, and the rest as printed. */
json_t *field_value_to_json(const bop_field *field, const bop_value *value);

/* Appends what it takes: "1 to 255", "auto, api or raw", "up to 32 bytes". */
void field_print_range(struct buffer *out, const bop_field *field);

/* Appends " BANK [SECONDS]". */
void field_print_usage(struct buffer *out, bop_fields fields);

/* "integer", "seconds" and so on. */
const char *field_type_name(uint32_t type);
uint32_t field_type_named(const char *name);

/* Deep copies, and their JSON form. Release with field_free_list. */
bop_fields field_copy_list(bop_fields fields);
bop_fields field_list_from_json(const json_t *array);
json_t *field_list_to_json(bop_fields fields);
void field_free_list(bop_fields *fields);

#endif
