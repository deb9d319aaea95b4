/* What a chart shows: the rows of `history POINT --parts N`, and those added up. A zeroed one is
 * empty. */
#ifndef CONSOLE_SITE_CHART_DATA_H
#define CONSOLE_SITE_CHART_DATA_H

#include "base/buffer.h"
#include "console/widgets/plot.h"
#include "model/selection.h"

#include <jansson.h>

struct chart_part {
    double mean;
    double hours_known;
    double hours_on;
    int64_t starts;
};

struct chart_data {
    struct plot_column *columns;
    struct chart_part *parts; /* one for each column */
    size_t count;

    int64_t since_ms;
    int64_t until_ms;
    size_t asked; /* how many there will be */
    bool is_estimate;
};

void chart_data_add(struct chart_data *data, const json_t *row);
void chart_data_free(struct chart_data *data);

/* When a column starts; for `asked`, when the last ends. */
int64_t chart_data_time(const struct chart_data *data, size_t column);

struct plot_scale chart_data_scale(const struct chart_data *data, struct span point);

/* Appends the totals of some columns in words. */
void chart_data_describe(struct buffer *out, const struct chart_data *data, struct span point,
                         size_t first, size_t count);

#endif
