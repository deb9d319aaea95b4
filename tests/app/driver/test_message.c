#include "driver/message.h"
#include "support/check.h"

#include <string.h>

static struct message_reader reader;
static struct buffer bytes;

static void release(void *unused)
{
    (void)unused;
    message_reader_free(&reader);
    buffer_free(&bytes);
}

static void encode(const struct message *message)
{
    check_defer(release, NULL);
    release(NULL);
    message_write(&bytes, message);
}

/* A byte at a time, so that every split is tried. */
static struct message pass(const struct message *message)
{
    struct message read;

    encode(message);
    for (size_t i = 0; i < bytes.length; i++) {
        CHECK(message_read(&reader, &read) == MESSAGE_INCOMPLETE);
        buffer_append_byte(&reader.input, bytes.data[i]);
    }
    CHECK(message_read(&reader, &read) == MESSAGE_READY);
    return read;
}

static const bop_change CHANGES[] = {{3, 1}, {70000, 0.5}};
static const struct message ACTION = {
    .type = MESSAGE_ACTION,
    .device = 7,
    .command = 9,
    .action = {2, {1, 4, 2, CHANGES}, {(char *[]){"a b", ""}, 2}},
};

TEST(an_action_arrives_whole)
{
    const struct message read = pass(&ACTION);

    CHECK_NUMBER(read.device, 7);
    CHECK_NUMBER(read.command, 9);
    CHECK_NUMBER(read.action.points.layout, 4);
    CHECK_NUMBER(read.action.points.changes[1].index, 70000);
    CHECK_NUMBER(read.action.points.changes[1].value, 0.5);
    CHECK_NUMBER(read.action.words.count, 2);
    CHECK_TEXT(read.action.words.items[0], "a b");
}

TEST(a_shape_keeps_its_rows_and_its_absent_texts)
{
    const bop_group shape = {.name = "led", .row_count = 1, .rows = &(bop_row){12, 8}};
    const struct message read = pass(&(struct message){.type = MESSAGE_GROUP, .group = {1, shape}});

    CHECK_NUMBER(read.group.shape.rows[0].number, 12);
    CHECK(read.group.shape.unit == NULL);
}

TEST(text_from_a_driver_is_cleaned)
{
    CHECK_TEXT(pass(&(struct message){.type = MESSAGE_FAILED, .reason = "a\033[2J"}).reason,
               "a?[2J");
}

TEST(confirmed_values_that_are_missing_are_malformed)
{
    struct message read;

    encode(&(struct message){.type = MESSAGE_VALUES,
                             .values = {.count = 5, .known = POINT_CONFIRMED}});
    buffer_append(&reader.input, bytes.data, bytes.length);
    CHECK(message_read(&reader, &read) == MESSAGE_MALFORMED);
}

static enum message_status status_of_runs(struct level_run first, struct level_run second)
{
    static const uint8_t levels[8];
    struct message read;

    encode(&(struct message){
        .type = MESSAGE_STEP,
        .levels = {.run_count = 2, .runs = (struct level_run[]){first, second}, .levels = levels}});
    buffer_append(&reader.input, bytes.data, bytes.length);
    return message_read(&reader, &read);
}

TEST(runs_of_levels_arrive_whole)
{
    const struct message read = pass(&(struct message){
        .type = MESSAGE_LEVELS,
        .levels = {1, 2, 2, (struct level_run[]){{4, 2}, {600, 1}}, (uint8_t[]){7, 8, 255},
                   .known = POINT_ASSUMED, .is_news = true}});

    CHECK_NUMBER(read.levels.layout, 2);
    CHECK_NUMBER(read.levels.runs[1].first, 600);
    CHECK_NUMBER(read.levels.levels[2], 255);
    CHECK_NUMBER(read.levels.known, POINT_ASSUMED);
    CHECK(read.levels.is_news);
}

TEST(runs_that_overlap_are_empty_or_wrap_round_are_malformed)
{
    const struct level_run first = {4, 2};

    CHECK(status_of_runs(first, (struct level_run){6, 1}) == MESSAGE_READY);
    CHECK(status_of_runs(first, (struct level_run){5, 1}) == MESSAGE_MALFORMED);
    CHECK(status_of_runs(first, (struct level_run){9, 0}) == MESSAGE_MALFORMED);
    CHECK(status_of_runs(first, (struct level_run){UINT32_MAX, 2}) == MESSAGE_MALFORMED);
}

TEST(a_run_with_more_points_than_levels_is_malformed)
{
    const struct level_run run = {0x01020304, 2};
    struct message read;

    encode(&(struct message){.type = MESSAGE_STEP,
                             .levels = {.run_count = 1, .runs = &run, .levels = (uint8_t[2]){0}}});
    ((struct level_run *)memmem(bytes.data, bytes.length, &run, sizeof run))->count = 3;
    buffer_append(&reader.input, bytes.data, bytes.length);
    CHECK(message_read(&reader, &read) == MESSAGE_MALFORMED);
}

TEST(no_damaged_byte_leads_outside_the_message)
{
    encode(&ACTION);

    for (size_t i = 0; i < bytes.length * 8; i++) {
        struct message read;

        message_reader_free(&reader);
        buffer_append(&reader.input, bytes.data, bytes.length);
        ((uint8_t *)reader.input.data)[i / 8] ^= 1U << i % 8;

        if (message_read(&reader, &read) == MESSAGE_READY && read.type == MESSAGE_ACTION) {
            CHECK((const char *)(read.action.points.changes + read.action.points.count) <=
                  reader.input.data + bytes.length);
        }
    }
}
