#include "driver/core/results.h"

#include "base/choices.h"
#include "driver/core/command.h"
#include "driver/core/hosted_device.h"
#include "model/field.h"
#include "model/json.h"

#include <math.h>
#include <string.h>

enum {
    MAX_LENGTH = 65536 /* of one result's text, bytes or numbers */
};

static void tell_row(struct job *job)
{
    const bop_fields fields = job->action->results;
    const struct message_row row = {job->row, json_array(), json_array()};

    for (uint32_t i = 0; i < fields.count; i++) {
        json_t *cell = json_object_get(job->row_cells, fields.items[i].name);

        if (cell != NULL) {
            json_array_append_new(row.heads, json_string(fields.items[i].name));
            json_array_append(row.cells, cell);
        }
    }

    hosted_device_tell(
        job->device,
        &(struct message){.type = MESSAGE_ROW, .command = job->command->number, .row = row});
    json_decref(row.heads);
    json_decref(row.cells);
}

void results_flush(struct job *job)
{
    if (job->row != NULL && job->command != NULL) {
        tell_row(job);
    }

    json_decref(job->row);
    json_decref(job->row_cells);
    job->row = NULL;
    job->row_cells = NULL;
}

static bool suits(const bop_field *field, const bop_value *value)
{
    switch (field->type) {
    case BOP_TYPE_TEXT:
        return value->text != NULL && strnlen(value->text, MAX_LENGTH) < MAX_LENGTH;
    case BOP_TYPE_BYTES:
        return value->length <= MAX_LENGTH && (value->bytes != NULL || value->length == 0);
    case BOP_TYPE_NUMBERS:
        return value->length <= MAX_LENGTH && (value->numbers != NULL || value->length == 0);
    case BOP_TYPE_CHOICE:
        return value->number >= 0 && value->number < (double)choices_count(field->choices);
    default:
        return isfinite(value->number) && value->text == NULL;
    }
}

static json_t *cell_of(const struct host *host, const bop_field *field, const bop_value *value)
{
    struct buffer text = {0};

    field_print_value(&text, field, value);
    if (field->unit != NULL && !host->omits_units) {
        buffer_print(&text, " %s", field->unit);
    }

    json_t *cell = json_text(buffer_text(&text));

    buffer_free(&text);
    return cell;
}

void results_add(bop_job *public, const char *name, const bop_value *value)
{
    struct job *job = job_of(public);
    const int position = job->action != NULL ? field_find(job->action->results, name) : -1;

    if (position < 0) {
        violation_report(job->device, "it gave the result \"%s\", which it did not declare", name);
        return;
    }

    const bop_field *field = &job->action->results.items[position];

    if (!suits(field, value)) {
        violation_log(job->device, "its result \"%s\" is not of the declared type", name);
        return;
    }
    if (json_object_get(job->row, field->name) != NULL) {
        results_flush(job);
    }
    if (job->row == NULL) {
        job->row = json_object();
        job->row_cells = json_object();
    }

    secrets_add_value(&job->device->secrets, field, value);
    json_object_set_new(job->row, field->name, field_value_to_json(field, value));
    json_object_set_new(job->row_cells, field->name, cell_of(job->device->host, field, value));
    update_budget_spend(job->device, 1);
}

void results_progress(bop_job *public, uint32_t done, uint32_t total)
{
    struct job *job = job_of(public);

    job->has_progress = true;
    if (job->command != NULL) {
        hosted_device_tell(job->device, &(struct message){.type = MESSAGE_PROGRESS,
                                                          .command = job->command->number,
                                                          .progress = {done, total}});
        update_budget_spend(job->device, 1);
    }
}
