/* Watches how a plugin behaves, and gives up on one that cannot be trusted with loads. */
#ifndef DRIVER_CORE_CONDUCT_H
#define DRIVER_CORE_CONDUCT_H

#include <stdint.h>

struct node;

struct conduct {
    int64_t credit; /* how many more updates the plugin may make */
    uint64_t credited_ms;
    uint64_t updates; /* made so far */
    uint32_t breaches;
    uint64_t first_breach_ms;
};

void conduct_begin(struct node *node);

/* The plugin broke the ABI, in a call that was ignored. It is logged; a few in a row are
 * MESSAGE_FAILED. The text reads like "it published outside its points". */
__attribute__((format(printf, 2, 3))) void conduct_breach(struct node *node, const char *format,
                                                          ...);

/* The same for a fault that a device's odd reply could cause, so that it is only ever logged. */
__attribute__((format(printf, 2, 3))) void conduct_slip(struct node *node, const char *format, ...);

/* A frame or a command has given the plugin a reason for updates. */
void conduct_earn(struct node *node);

/* The plugin has made updates. Far more than time and traffic explain are MESSAGE_FAILED. */
void conduct_spend(struct node *node, uint32_t updates);

#endif
