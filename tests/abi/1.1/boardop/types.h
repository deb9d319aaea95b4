/* What every part of the plugin ABI shares: its version, opaque handles and spans of bytes.
 *
 * Conventions of the whole ABI:
 *   - Text is NUL-terminated UTF-8. Bytes are a pointer and a length.
 *   - A pointer passed in either direction is borrowed for the length of that call, unless its
 *     comment says otherwise. The host copies whatever it keeps.
 *   - A struct that starts with `size` may grow at its end in a later minor version. Members
 *     beyond `size` read as zero, and zero always means "absent" or "the default".
 *   - Everything runs on one thread, and the host never calls a plugin from inside a host call.
 *   - What is marked "1.1" is unknown to a host of minor version 0.
 */
#ifndef BOARDOP_TYPES_H
#define BOARDOP_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A host loads every plugin of its own major version, whatever the minor. */
#define BOP_ABI_MAJOR 1
#define BOP_ABI_MINOR 1

#define BOP_COUNT(array) ((uint32_t)(sizeof(array) / sizeof((array)[0])))

/* Initialises a list of fields or actions from an array. */
#define BOP_LIST(array)                                                                            \
    {                                                                                              \
        (array), BOP_COUNT(array)                                                                  \
    }

#if defined(__GNUC__)
#define BOP_PRINTF(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#else
#define BOP_PRINTF(format_at, first_at)
#endif

typedef struct bop_device bop_device;
typedef struct bop_job bop_job;
typedef struct bop_host bop_host;

typedef struct bop_bytes {
    const uint8_t *data;
    uint32_t length;
} bop_bytes;

#endif
