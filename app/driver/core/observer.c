#include "driver/core/observer.h"

#include "driver/core/bus.h"

void observer_tell(struct hosted_device *device, const struct observation *observation)
{
    if (device->host->observe == NULL) {
        return;
    }

    struct observation shown = *observation;
    struct masked masked = {0};
    struct buffer text = {0};

    if (shown.what == OBSERVED_CLOSED) {
        shown.text = secrets_mask_text(device, shown.text, &text);
    } else if (shown.wire != NULL) {
        const struct message frame = {.type = MESSAGE_WIRE, .wire = *shown.wire};

        shown.wire = &secrets_mask_message(device, &frame, &masked)->wire;
    } else if (shown.message != NULL) {
        shown.message = secrets_mask_message(device, shown.message, &masked);
    }

    device->host->observe(device, &shown);
    secrets_free_masked(&masked);
    buffer_free(&text);
}

void observer_tell_bus(struct bus *bus, enum observed what)
{
    for (size_t i = 0; i < bus->device_count; i++) {
        observer_tell(bus->devices[i], &(struct observation){.what = what});
    }
}

void observer_tell_call(struct hosted_device *device, const char *callback, const struct job *job)
{
    observer_tell(device, &(struct observation){OBSERVED_CALL, .job = job, .text = callback});
}
