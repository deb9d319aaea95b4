/* A device's passwords and the like: read from where the site file says they are, and masked in all
 * that the driver tells the engine or an observer. So no client, log or capture can come to hold
 * one. */
#ifndef DRIVER_CORE_SECRETS_H
#define DRIVER_CORE_SECRETS_H

#include "driver/message.h"

struct job;
struct hosted_device;

/* A zeroed one is empty. */
struct secrets {
    /* Those of its settings, and then the latest that arguments and the plugin have added. */
    struct buffer *items;
    size_t count;
    size_t setting_count;

    struct buffer request; /* the latest with BOP_REQUEST_SECRET, which may be echoed */
};

/* Reads the settings that are kept in files and variables into the device's setup, and starts
 * afresh with all its secret settings. One that cannot be read keeps its mask, and makes this
 * false. */
bool secrets_load(struct hosted_device *device, struct error *error);

/* Adds the value, if the field is a secret one. */
void secrets_add_value(struct secrets *secrets, const bop_field *field, const bop_value *value);

/* The same for each argument of an action. It accepts any job. */
void secrets_add_arguments(const struct job *job);

/* The entry of bop_host named `conceal`. */
void secrets_conceal(bop_device *public, bop_bytes secret);

/* The bytes with FIELD_MASK for each secret of any device on the same link. The result is either
 * `bytes` or in `storage`, which starts empty and which the caller frees. */
bop_bytes secrets_mask_frame(const struct hosted_device *device, bop_bytes bytes,
                             struct buffer *storage);

/* The same for words. It accepts NULL. */
const char *secrets_mask_text(const struct hosted_device *device, const char *text,
                              struct buffer *storage);

/* A masked copy of a message. It starts zeroed. */
struct masked {
    struct message message;
    struct buffer text;
    struct buffer frame;
    struct strings words;
};

/* The same for a message about the device, to the engine or from it. */
const struct message *secrets_mask_message(const struct hosted_device *device,
                                           const struct message *message, struct masked *masked);
void secrets_free_masked(struct masked *masked);

void secrets_clear(struct secrets *secrets);

#endif
