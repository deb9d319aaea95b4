#include "gateway/sent_lines.h"

#include "base/memory.h"
#include "base/text.h"
#include "model/json.h"

enum {
    MAX_ORDERS = 240 /* a little fewer than the engine runs for one client */
};

struct errand {
    orders_ended *ended;
    void *subject;
    size_t open_count;
    enum outcome outcome;
    char *message;
};

struct order {
    int64_t id;
    struct errand *errand;
};

bool orders_run(struct gateway *gateway, const struct strings *lines, orders_ended *ended,
                void *subject, struct error *error)
{
    if (gateway->order_count + lines->count > MAX_ORDERS) {
        return error_set(error, ERROR_FAILED, "too many commands are under way; send them slower");
    }

    struct errand *errand = memory_allocate(1, sizeof *errand);

    *errand = (struct errand){ended, subject, lines->count, OUTCOME_CONFIRMED, NULL};
    for (size_t i = 0; i < lines->count; i++) {
        const int64_t id = gateway->ports.run(gateway->ports.subject, lines->items[i]);

        *ARRAY_APPEND(gateway->orders, gateway->order_count) = (struct order){id, errand};
    }
    return true;
}

static void end_part(struct errand *errand, bool has_verdict)
{
    const struct verdict verdict = {.outcome = errand->outcome, .message = errand->message};

    if (--errand->open_count > 0) {
        return;
    }

    if (errand->ended != NULL) {
        errand->ended(errand->subject, has_verdict ? &verdict : NULL);
    }
    free(errand->message);
    free(errand);
}

static void weigh(struct errand *errand, struct verdict verdict)
{
    if (verdict.outcome > errand->outcome) {
        errand->outcome = verdict.outcome;
        text_replace(&errand->message,
                     verdict.asks ? "it asks for confirmation, which cannot be given over MQTT"
                                  : verdict.message);
    }
}

void orders_hear_done(struct gateway *gateway, const json_t *message)
{
    for (size_t i = 0; i < gateway->order_count; i++) {
        const struct order order = gateway->orders[i];

        if (order.id == json_get_integer(message, "id")) {
            ARRAY_REMOVE(gateway->orders, gateway->order_count, i);
            weigh(order.errand, protocol_read_done(message));
            end_part(order.errand, true);
            return;
        }
    }
}

void orders_free(struct gateway *gateway)
{
    for (size_t i = 0; i < gateway->order_count; i++) {
        end_part(gateway->orders[i].errand, false);
    }
    free(gateway->orders);
}
