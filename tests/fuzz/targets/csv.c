/* Labels as CSV. Whatever is imported must survive an export and another import. */
#include "fuzz/support/fuzz.h"

#include "base/text.h"
#include "config/labels_csv.h"

static void check_round_trip(const struct label_list *labels)
{
    struct label_list again = {0};
    struct buffer text = {0};
    struct error error;

    labels_csv_write(&text, &label_columns, labels);
    if (!labels_csv_parse(&again, &label_columns, "again.csv", text.data, text.length, &error)) {
        FAIL("%s, in %s", error.message, text.data);
    }

    CHECK(again.count == labels->count);
    for (size_t i = 0; i < again.count; i++) {
        CHECK(text_is_clean(labels->items[i].label));
        CHECK_TEXT(again.items[i].point, labels->items[i].point);
        CHECK_TEXT(again.items[i].label, labels->items[i].label);
    }

    label_list_free(&again);
    buffer_free(&text);
}

void fuzz_target(bop_bytes input)
{
    struct label_list labels = {0};
    struct error error = {0};

    if (labels_csv_parse(&labels, &label_columns, "labels.csv", input.data, input.length, &error)) {
        check_round_trip(&labels);
    } else {
        fuzz_check_refusal(&error);
    }
    label_list_free(&labels);
}
