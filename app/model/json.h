/* The JSON forms that every process shares, and safe wrappers for jansson. */
#ifndef MODEL_JSON_H
#define MODEL_JSON_H

#include "base/buffer.h"
#include "model/site.h"

/* A JSON string of a cleaned copy of any text. NULL gives NULL, which "o*" leaves out. */
json_t *json_text(const char *text);

/* An integer where the value is whole, and otherwise a real. */
json_t *json_quantity(double value);

/* True, or NULL: for a member that is present only when set. */
json_t *json_mark(bool set);

/* Sets a member and takes ownership of the value. NULL sets nothing. */
void json_put(json_t *object, const char *key, json_t *value);

/* A member of an object, or NULL, 0 and false where it is absent or of another type. */
const char *json_get_text(const json_t *object, const char *key);
double json_get_number(const json_t *object, const char *key);
int64_t json_get_integer(const json_t *object, const char *key);
uint32_t json_get_u32(const json_t *object, const char *key);
bool json_get_boolean(const json_t *object, const char *key);

/* Appends the value on one line, without a line end. */
void json_print(struct buffer *out, const json_t *value);

/* Sets of flags, as arrays of words. `names` lists the bits between bars, the lowest first. */
json_t *json_of_flags(uint32_t flags, const char *names);
uint32_t json_get_flags(const json_t *object, const char *key, const char *names);

/* Words between bars, as an array and back. An empty list is NULL both ways. The caller frees the
 * copy, which is clean. */
json_t *json_of_choices(const char *choices);
char *json_copy_choices(const json_t *object, const char *key);

/* A point and a device as `--json` prints them. */
json_t *json_of_point(const struct site *site, const struct group *group, uint32_t index,
                      int64_t now_ms);
/* {by, until}, or NULL for a point that is not overridden. */
json_t *json_of_override(const struct point_details *details);

json_t *json_of_device(const struct device *device);

json_t *json_of_shape(const bop_group *shape);

/* The shape borrows from the object all but what json_free_shape frees. Nothing is checked: see
 * device_check_shape. */
bop_group json_read_shape(const json_t *object);
void json_free_shape(bop_group *shape);

#endif
