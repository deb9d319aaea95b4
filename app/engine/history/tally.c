#include "engine/history/tally.h"

#include <math.h>

struct period period_of_change(int64_t time_ms, double value)
{
    return (struct period){
        .from_ms = time_ms,
        .until_ms = time_ms,
        .first = value,
        .last = value,
        .ends_known = !isnan(value),
        .totals = {.least = value, .most = value},
    };
}

struct tally tally_start(int64_t since_ms, int64_t until_ms, struct totals *parts, size_t count)
{
    const struct period gap = period_of_change(since_ms, NAN);

    for (size_t i = 0; i < count; i++) {
        parts[i] = gap.totals;
    }
    return (struct tally){.since_ms = since_ms,
                          .until_ms = until_ms,
                          .parts = parts,
                          .part_count = count,
                          .so_far = gap};
}

int64_t tally_edge(int64_t since_ms, int64_t until_ms, size_t part_count, size_t part)
{
    const int64_t count = (int64_t)part_count;

    return since_ms + ((until_ms - since_ms) * (int64_t)part + count - 1) / count;
}

static int64_t edge_of(const struct tally *tally, size_t part)
{
    return tally_edge(tally->since_ms, tally->until_ms, tally->part_count, part);
}

/* The nearest part. */
static size_t part_at(const struct tally *tally, int64_t time_ms)
{
    if (time_ms <= tally->since_ms) {
        return 0;
    }
    if (time_ms >= tally->until_ms) {
        return tally->part_count - 1;
    }
    return (size_t)((time_ms - tally->since_ms) * (int64_t)tally->part_count /
                    (tally->until_ms - tally->since_ms));
}

static bool covers(const struct tally *tally, int64_t time_ms)
{
    return time_ms >= tally->since_ms && time_ms <= tally->until_ms;
}

bool tally_is_split(const struct tally *tally, const struct period *period)
{
    if (period->until_ms < tally->since_ms || period->from_ms > tally->until_ms) {
        return false;
    }
    return !covers(tally, period->from_ms) || !covers(tally, period->until_ms) ||
           part_at(tally, period->from_ms) != part_at(tally, period->until_ms);
}

static void add_share(struct totals *part, const struct totals *totals, double share)
{
    part->least = fmin(part->least, totals->least);
    part->most = fmax(part->most, totals->most);
    part->integral += totals->integral * share;
    part->known_ms += totals->known_ms * share;
    part->on_ms += totals->on_ms * share;
}

static void spread(struct tally *tally, int64_t from_ms, int64_t until_ms,
                   const struct totals *totals)
{
    const double length_ms = (double)(until_ms - from_ms);

    for (size_t i = part_at(tally, from_ms); i <= part_at(tally, until_ms); i++) {
        const double before = fmax((double)(edge_of(tally, i) - from_ms) / length_ms, 0);
        const double through = fmin((double)(edge_of(tally, i + 1) - from_ms) / length_ms, 1);

        if (through > before) {
            add_share(&tally->parts[i], totals, through - before);
            tally->parts[i].starts += llround((double)totals->starts * through) -
                                      llround((double)totals->starts * before);
        }
    }
}

static void hold_until(struct tally *tally, int64_t until_ms)
{
    const int64_t from_ms =
        tally->so_far.until_ms > tally->since_ms ? tally->so_far.until_ms : tally->since_ms;
    const double value = tally->so_far.last;

    for (size_t i = part_at(tally, from_ms);
         tally->so_far.ends_known && i <= part_at(tally, until_ms); i++) {
        const double length_ms = fmin((double)until_ms, (double)edge_of(tally, i + 1)) -
                                 fmax((double)from_ms, (double)edge_of(tally, i));
        const struct totals each_ms = {value, value, value, 1, value != 0 ? 1 : 0, 0};

        if (length_ms > 0) {
            add_share(&tally->parts[i], &each_ms, length_ms);
        }
    }
}

void tally_add(struct tally *tally, const struct period *period)
{
    struct period *so_far = &tally->so_far;
    struct totals *part = &tally->parts[part_at(tally, period->from_ms)];
    const bool starts = so_far->last == 0 && !isnan(period->first) && period->first != 0;

    hold_until(tally, period->from_ms);
    part->starts += starts && covers(tally, period->from_ms) ? 1 : 0;

    if (tally_is_split(tally, period)) {
        spread(tally, period->from_ms, period->until_ms, &period->totals);
        tally->is_estimate = true;
    } else if (covers(tally, period->from_ms)) {
        add_share(part, &period->totals, 1);
        part->starts += period->totals.starts;
    }

    /* After the clock has been set back, periods may overlap. No time is counted twice. */
    if (!tally->has_any || period->until_ms > so_far->until_ms) {
        so_far->until_ms = period->until_ms;
    }
    so_far->from_ms = tally->has_any ? so_far->from_ms : period->from_ms;
    so_far->first = isnan(so_far->first) ? period->first : so_far->first;
    so_far->last = isnan(period->last) ? so_far->last : period->last;
    so_far->ends_known = period->ends_known;
    tally->has_any = true;
}

void tally_finish(struct tally *tally)
{
    hold_until(tally, tally->until_ms);
}
