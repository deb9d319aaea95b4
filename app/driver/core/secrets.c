#include "driver/core/secrets.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/text.h"
#include "driver/core/bus.h"
#include "model/field.h"

#include <boardop/bytes.h>
#include <ctype.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

/* HTTP and its kin carry a password here in an encoding, which the host could not recognise. */
#define AUTHORIZATION "Authorization: "

enum {
    MAX_FILE = 65536,

    /* In a sentence, a secret shorter than this is masked only where it is a whole word. */
    DISTINCTIVE_LENGTH = 4,
};

static void forget(struct secrets *secrets, size_t position)
{
    buffer_free(&secrets->items[position]);
    ARRAY_REMOVE(secrets->items, secrets->count, position);
}

static void add(struct secrets *secrets, const void *data, size_t length)
{
    if (length == 0) {
        return;
    }

    for (size_t i = secrets->setting_count; i < secrets->count; i++) {
        if (secrets->items[i].length == length &&
            memcmp(secrets->items[i].data, data, length) == 0) {
            forget(secrets, i);
            break;
        }
    }
    if (secrets->count == secrets->setting_count + BOP_MAX_CONCEALED) {
        forget(secrets, secrets->setting_count);
    }
    buffer_append(ARRAY_APPEND(secrets->items, secrets->count), data, length);
}

void secrets_add_value(struct secrets *secrets, const bop_field *field, const bop_value *value)
{
    struct buffer text = {0};

    if (!field_is_secret(field) || !value->given) {
        return;
    }

    field_print_value(&text, field, value);
    add(secrets, text.data, text.length);
    if (field->type == BOP_TYPE_BYTES) {
        add(secrets, value->bytes, value->length);
    }
    buffer_free(&text);
}

void secrets_add_arguments(const struct job *job)
{
    for (uint32_t i = 0; job->action != NULL && i < job->action->arguments.count; i++) {
        secrets_add_value(&job->device->secrets, &job->action->arguments.items[i],
                          &job->public.arguments[i]);
    }
}

void secrets_conceal(bop_device *public, bop_bytes secret)
{
    struct hosted_device *device = hosted_device_of(public);

    if (secret.length > hosted_device_plugin(device)->max_frame ||
        (secret.data == NULL && secret.length > 0)) {
        violation_report(device, "it concealed no data, or more than a frame holds");
    } else {
        add(&device->secrets, secret.data, secret.length);
    }
}

void secrets_clear(struct secrets *secrets)
{
    while (secrets->count > 0) {
        forget(secrets, secrets->count - 1);
    }
    free(secrets->items);
    buffer_free(&secrets->request);
    *secrets = (struct secrets){0};
}

static bool read_first_line(const char *path, struct buffer *line, struct error *error)
{
    struct stat status;

    /* Reading a pipe could stop the driver, and with it every device of its plugin. */
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        return error_set(error, ERROR_FAILED, "%s is no ordinary file", path);
    }
    if (!file_read(path, MAX_FILE, line, error)) {
        return false;
    }

    if (strncmp(buffer_text(line), BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)) == 0) {
        buffer_consume(line, strlen(BYTE_ORDER_MARK));
    }
    buffer_truncate(line, strcspn(buffer_text(line), "\r\n"));
    return line->length > 0 ||
           error_set(error, ERROR_FAILED, "the first line of %s is empty; save it as UTF-8", path);
}

/* The variable's name is left out, in case the secret itself was put there. */
static bool read_variable(const char *name, struct buffer *text, struct error *error)
{
    buffer_append_text(text, text_or_empty(getenv(name)));
    return text->length > 0 ||
           error_set(error, ERROR_FAILED, "the engine was started without that variable");
}

static bool load_setting(struct hosted_device *device, const bop_field *field, bop_value *value,
                         struct error *error)
{
    enum secret_source source = SECRET_IN_SITE_FILE;
    const struct setting *setting =
        setup_find_secret_source(hosted_device_plugin(device), field, &device->settings, &source);
    struct buffer text = {0};
    bop_value loaded;

    if (setting == NULL) {
        return true;
    }

    const bool is_read = source == SECRET_IN_FILE ? read_first_line(setting->value, &text, error)
                                                  : read_variable(setting->value, &text, error);
    const bool is_loaded = is_read && field_parse(field, buffer_text(&text), &loaded, error);

    if (is_loaded) {
        field_free_value(value);
        *value = loaded;
    } else {
        error_prefix(error, "%s: ", setting->key);
    }
    buffer_free(&text);
    return is_loaded;
}

bool secrets_load(struct hosted_device *device, struct error *error)
{
    const bop_fields fields = hosted_device_plugin(device)->settings;
    bool is_loaded = true;

    secrets_clear(&device->secrets);
    for (uint32_t i = 0; i < fields.count; i++) {
        is_loaded =
            is_loaded && load_setting(device, &fields.items[i], &device->setup.values[i], error);
        secrets_add_value(&device->secrets, &fields.items[i], &device->setup.values[i]);
        device->secrets.setting_count = device->secrets.count;
    }
    return is_loaded;
}

/* Which bytes of a frame or a sentence are secret. */
struct marks {
    bop_bytes bytes;
    bool is_sentence;
    bool *is_secret; /* one for each byte; NULL while none is */
};

static void mark(struct marks *marks, size_t first, size_t length)
{
    if (marks->is_secret == NULL) {
        marks->is_secret = memory_allocate(marks->bytes.length, sizeof *marks->is_secret);
    }
    memset(marks->is_secret + first, true, length);
}

static bool is_whole_word(bop_bytes bytes, size_t first, size_t length)
{
    return (first == 0 || !isalnum(bytes.data[first - 1])) &&
           (first + length == bytes.length || !isalnum(bytes.data[first + length]));
}

static void mark_each(struct marks *marks, const struct buffer *secret)
{
    const bop_bytes bytes = marks->bytes;
    const bool must_be_word = marks->is_sentence && secret->length < DISTINCTIVE_LENGTH;

    for (size_t i = 0; secret->length > 0 && i + secret->length <= bytes.length; i++) {
        if (memcmp(bytes.data + i, secret->data, secret->length) == 0 &&
            (!must_be_word || is_whole_word(bytes, i, secret->length))) {
            mark(marks, i, secret->length);
        }
    }
}

static void mark_secrets(struct marks *marks, const struct secrets *secrets)
{
    for (size_t i = 0; i < secrets->count; i++) {
        mark_each(marks, &secrets->items[i]);
    }
    mark_each(marks, &secrets->request);
}

static void mark_authorization(struct marks *marks)
{
    const char *text = (const char *)marks->bytes.data;

    for (size_t first = strlen(AUTHORIZATION); first < marks->bytes.length; first++) {
        size_t end = first;

        if (strncasecmp(text + first - strlen(AUTHORIZATION), AUTHORIZATION,
                        strlen(AUTHORIZATION)) != 0) {
            continue;
        }
        while (end < marks->bytes.length && text[end] != '\r' && text[end] != '\n') {
            end++;
        }
        mark(marks, first, end - first);
    }
}

static bop_bytes apply_marks(struct marks *marks, struct buffer *storage)
{
    if (marks->is_secret == NULL) {
        return marks->bytes;
    }

    for (uint32_t i = 0; i < marks->bytes.length; i++) {
        if (!marks->is_secret[i]) {
            buffer_append_byte(storage, (char)marks->bytes.data[i]);
        } else if (i == 0 || !marks->is_secret[i - 1]) {
            buffer_append_text(storage, FIELD_MASK);
        }
    }

    free(marks->is_secret);
    return bop_bytes_of(storage->data, storage->length);
}

bop_bytes secrets_mask_frame(const struct hosted_device *device, bop_bytes bytes,
                             struct buffer *storage)
{
    struct marks marks = {.bytes = bytes};

    for (size_t i = 0; device->bus != NULL && i < device->bus->device_count; i++) {
        mark_secrets(&marks, &device->bus->devices[i]->secrets);
    }
    if (device->secrets.count > 0) {
        mark_authorization(&marks);
    }
    return apply_marks(&marks, storage);
}

const char *secrets_mask_text(const struct hosted_device *device, const char *text,
                              struct buffer *storage)
{
    struct marks marks = {bop_bytes_of(text, strlen(text_or_empty(text))), .is_sentence = true};

    mark_secrets(&marks, &device->secrets);
    return (const char *)apply_marks(&marks, storage).data;
}

/* The member that may quote the plugin or the device, or NULL. */
static const char **sentence_of(struct message *message)
{
    switch (message->type) {
    case MESSAGE_FAILED:
        return &message->reason;
    case MESSAGE_REJECTED:
        return &message->rejection.reason;
    case MESSAGE_HEALTH:
        return &message->health.detail;
    case MESSAGE_NOTE:
        return &message->remark.text;
    case MESSAGE_TEXT:
        return &message->text.text;
    case MESSAGE_DONE:
        return &message->done.text;
    case MESSAGE_LOG:
        return &message->log.text;
    case MESSAGE_WIRE:
        return &message->wire.meaning;
    default:
        return NULL;
    }
}

static void mask_arguments(const struct hosted_device *device, struct masked *masked)
{
    const bop_actions actions = hosted_device_plugin(device)->actions;
    struct message_action *action = &masked->message.action;

    if (action->position < actions.count) {
        field_mask_words(actions.items[action->position].arguments, action->words.items,
                         action->words.count, &masked->words);
    } else {
        for (size_t i = 0; i < action->words.count; i++) {
            buffer_truncate(&masked->text, 0);
            strings_add(&masked->words,
                        secrets_mask_text(device, action->words.items[i], &masked->text));
        }
    }
    action->words = masked->words;
}

const struct message *secrets_mask_message(const struct hosted_device *device,
                                           const struct message *message, struct masked *masked)
{
    masked->message = *message;

    const char **sentence = sentence_of(&masked->message);

    if (sentence != NULL) {
        *sentence = secrets_mask_text(device, *sentence, &masked->text);
    }
    if (message->type == MESSAGE_WIRE) {
        masked->message.wire.bytes =
            secrets_mask_frame(device, message->wire.bytes, &masked->frame);
    }
    if (message->type == MESSAGE_ACTION) {
        mask_arguments(device, masked);
    }
    return &masked->message;
}

void secrets_free_masked(struct masked *masked)
{
    buffer_free(&masked->text);
    buffer_free(&masked->frame);
    strings_free(&masked->words);
}
