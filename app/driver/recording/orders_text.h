/* Writes and actions as the `set` and `do` lines of a capture, and back. */
#ifndef DRIVER_RECORDING_ORDERS_TEXT_H
#define DRIVER_RECORDING_ORDERS_TEXT_H

#include "driver/core/hosted_device.h"
#include "model/selection.h"

/* Appends a MESSAGE_WRITE as "relay.1-3 on; relay.5 off", or a MESSAGE_ACTION as
 * `relay.3 pulse "2"`. False when it fits neither the device's points nor `limit` bytes. */
bool orders_text_print(struct buffer *out, const struct hosted_device *device,
                       const struct message *order, size_t limit);

/* Fills an order that has only its type and command set. Release it with orders_text_free, also
 * after a failure. */
bool orders_text_parse(const char *text, const struct hosted_device *device, struct message *order,
                       struct error *error);
void orders_text_free(struct message *order);

/* Points without their device's name: "relay.1-3". */
void orders_text_print_span(struct buffer *out, struct span span);
bool orders_text_parse_points(const char *text, const struct device *device,
                              struct selection *points, struct error *error);

#endif
