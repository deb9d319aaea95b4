#include "engine/commands/captures.h"

#include "base/memory.h"
#include "base/suggest.h"
#include "engine/devices/orders.h"
#include "model/json.h"

/* One device after another, as the client reads, so that a large site neither fills the engine's
 * memory nor keeps its drivers from their fades. */
struct capture_task {
    struct request *request;
    char *only_device; /* NULL for all */
    enum message_type type;
    size_t position;
    bool is_waiting; /* for a driver, whose answer is then given this task */
    bool is_over;
};

static void free_when_unused(struct capture_task *task)
{
    if (task->is_over && !task->is_waiting) {
        free(task->only_device);
        free(task);
    }
}

static void end_task(struct capture_task *task)
{
    task->is_over = true;
    request_end_task(task->request);
    free_when_unused(task);
}

static void on_cancel(void *subject)
{
    struct capture_task *task = subject;

    request_refuse(task->request, ERROR_FAILED, "cancelled before the capture was complete");
    end_task(task);
}

static bool on_answered(void *subject, struct request *request, enum message_outcome outcome)
{
    struct capture_task *task = subject;

    if (!orders_succeeded(outcome)) {
        request_refuse(request, ERROR_FAILED,
                       "a device's driver has ended, and its frames are lost");
    }
    if (!task->is_over) {
        request_yield(request);
    }

    task->is_waiting = false;
    free_when_unused(task);
    return true;
}

static void ask(struct capture_task *task, struct device *device)
{
    task->is_waiting = orders_ask_driver(task->request, device, task->type, on_answered, task);
    if (!task->is_waiting && task->only_device != NULL) {
        request_refuse(task->request, ERROR_FAILED, "%s has no driver: %s", device->name,
                       device->detail != NULL ? device->detail : "it is being started");
    }
}

static void on_resume(void *subject)
{
    struct capture_task *task = subject;
    const struct site *site = task->request->engine->site;

    while (!task->is_waiting && task->position < site->device_count) {
        if (!request_has_room(task->request)) {
            return;
        }

        struct device *device = site->devices[task->position++];

        if (task->only_device == NULL || text_equal(device->name, task->only_device)) {
            ask(task, device);
        }
    }
    if (!task->is_waiting) {
        end_task(task);
    }
}

struct device *captures_find_device(struct request *request, const json_t *message)
{
    const struct site *site = request->engine->site;
    struct suggestion suggestion = {.typed = text_or_empty(json_get_text(message, "device"))};
    struct device *device = site_find_device(site, suggestion.typed);
    struct error error;

    if (device == NULL) {
        for (size_t i = 0; i < site->device_count; i++) {
            suggest_consider(&suggestion, site->devices[i]->name);
        }
        error_write(&error, ERROR_WRONG, "there is no device \"%.100s\"", suggestion.typed);
        suggest_tell(&suggestion, &error);
        request_fail(request, &error);
    }
    return device;
}

void captures_take_request(struct request *request, const json_t *message)
{
    const bool verifies = json_get_boolean(message, "verify");
    const bool is_of_one = verifies || json_object_get(message, "device") != NULL;
    const struct device *device = is_of_one ? captures_find_device(request, message) : NULL;

    if ((is_of_one && device == NULL) || !request_admit_task(request, on_resume)) {
        return;
    }

    struct capture_task *task = memory_allocate(1, sizeof *task);

    task->request = request;
    task->only_device = device != NULL ? text_copy(device->name) : NULL;
    task->type = verifies ? MESSAGE_VERIFY : MESSAGE_CAPTURE;
    request_start_task(request, (struct request_task){on_cancel, on_resume, task});
    on_resume(task);
}
