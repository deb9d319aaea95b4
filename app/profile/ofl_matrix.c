/* The part of ofl.h that orders the pixels of a matrix. */
#include "base/memory.h"
#include "base/text.h"
#include "profile/ofl.h"

#include <string.h>

enum {
    AXES = 3
};

struct pixel {
    char *key;
    size_t at[AXES]; /* x, y and z */
    uint64_t rank;
};

struct pixels {
    struct pixel *items;
    size_t count;
};

static void add_listed(const json_t *layers, struct pixels *pixels)
{
    for (size_t z = 0; z < json_array_size(layers); z++) {
        const json_t *rows = json_array_get(layers, z);

        for (size_t y = 0; y < json_array_size(rows); y++) {
            const json_t *row = json_array_get(rows, y);

            for (size_t x = 0; x < json_array_size(row); x++) {
                const char *key = json_string_value(json_array_get(row, x));

                if (key != NULL && pixels->count <= OFL_MAX_PIXELS) {
                    *ARRAY_APPEND(pixels->items, pixels->count) =
                        (struct pixel){text_copy(key), {x, y, z}, 0};
                }
            }
        }
    }
}

/* "3" in a line, "(3, 2)" in a plane, and "(3, 2, 1)" in a block. */
static char *key_at(const size_t *at, const size_t *counts)
{
    struct buffer numbers = {0};
    size_t used = 0;

    for (size_t axis = 0; axis < AXES; axis++) {
        if (counts[axis] > 1) {
            buffer_print(&numbers, "%s%zu", used++ > 0 ? ", " : "", at[axis] + 1);
        }
    }

    char *key = text_format(used > 1 ? "(%s)" : "%s", used > 0 ? numbers.data : "1");

    buffer_free(&numbers);
    return key;
}

static void add_counted(const json_t *sizes, struct pixels *pixels)
{
    size_t counts[AXES];

    for (size_t axis = 0; axis < AXES; axis++) {
        const json_int_t count = json_integer_value(json_array_get(sizes, axis));

        counts[axis] = count < 1 ? 0 : count > OFL_MAX_PIXELS ? OFL_MAX_PIXELS + 1 : (size_t)count;
    }
    for (size_t i = 0; i < (uint64_t)counts[0] * counts[1] * counts[2] && i <= OFL_MAX_PIXELS;
         i++) {
        struct pixel pixel = {
            .at = {i % counts[0], i / counts[0] % counts[1], i / counts[0] / counts[1]}};

        pixel.key = key_at(pixel.at, counts);
        *ARRAY_APPEND(pixels->items, pixels->count) = pixel;
    }
}

/* Numbers within keys count as numbers, so that 10 comes after 9. */
static int compare_pixels(const void *left, const void *right)
{
    const struct pixel *one = left;
    const struct pixel *other = right;

    return one->rank != other->rank ? (one->rank > other->rank) - (one->rank < other->rank)
                                    : strverscmp(one->key, other->key);
}

/* The first axis of `order` changes fastest. */
static bool add_in_order(const json_t *matrix, const char *order, struct strings *keys,
                         struct error *error)
{
    struct pixels pixels = {0};

    add_listed(json_object_get(matrix, "pixelKeys"), &pixels);
    if (pixels.count == 0) {
        add_counted(json_object_get(matrix, "pixelCount"), &pixels);
    }

    for (size_t i = 0; order[0] != 'A' && i < pixels.count; i++) {
        for (size_t axis = AXES; axis-- > 0;) {
            pixels.items[i].rank =
                pixels.items[i].rank << 20 | pixels.items[i].at[order[axis] - 'X'];
        }
    }
    if (pixels.count > 0) {
        qsort(pixels.items, pixels.count, sizeof *pixels.items, compare_pixels);
    }

    for (size_t i = 0; i < pixels.count; i++) {
        strings_add(keys, pixels.items[i].key);
        free(pixels.items[i].key);
    }
    free(pixels.items);
    return pixels.count <= OFL_MAX_PIXELS ||
           error_set(error, ERROR_WRONG, "the matrix has more than %d pixels", OFL_MAX_PIXELS);
}

bool ofl_pixel_keys(const json_t *matrix, const json_t *repeat_for, struct strings *keys,
                    struct error *error)
{
    static const char *const orders[] = {"ABC", "XYZ", "XZY", "YXZ", "YZX", "ZXY", "ZYX"};
    const char *word = text_or_empty(json_string_value(repeat_for));
    const char *prefix = "eachPixel";
    const char *key = NULL;
    const json_t *value = NULL;

    for (size_t i = 0; strncmp(word, prefix, strlen(prefix)) == 0 && i < ARRAY_COUNT(orders); i++) {
        if (text_equal(word + strlen(prefix), orders[i])) {
            return add_in_order(matrix, orders[i], keys, error);
        }
    }

    if (text_equal(word, "eachPixelGroup")) {
        json_object_foreach (json_object_get(matrix, "pixelGroups"), key, value) {
            strings_add(keys, key);
        }
        return true;
    }

    for (size_t i = 0; i < json_array_size(repeat_for); i++) {
        strings_add(keys, text_or_empty(json_string_value(json_array_get(repeat_for, i))));
    }
    return json_is_array(repeat_for) ||
           error_set(error, ERROR_WRONG, "repeatFor is neither a list nor a known order");
}
