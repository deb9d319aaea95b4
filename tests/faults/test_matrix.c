/* The faults of a link and of its device. test_ports.c has those that need a real port. */
#include "base/memory.h"
#include "base/number.h"
#include "harness/harness.h"
#include "matrix.h"

/* Commands and outside changes, at uneven times. */
static void keep_busy(struct specimen *device, unsigned rounds)
{
    for (unsigned i = 0; i < rounds; i++) {
        deed_write_any(device);
        stage_pass(device->stage, stage_random(device->stage, 700));
        if (specimen_has(device, TRAIT_ANSWERS)) {
            deed_disturb_any(device);
        }
    }
}

static void press(struct specimen *device)
{
    deed_disturb(device, &device->input, 1);
    stage_pass(device->stage, 1500);
    deed_disturb(device, &device->input, 0);
    stage_pass(device->stage, 1500);
}

static void half_open(struct specimen *device)
{
    come_up(device);
    for (unsigned round = 0; round < 8; round++) {
        deed_prove_control(device);
        stage_pass(device->stage, stage_random(device->stage, 6 * SECOND));

        deed_fault(device, "mute", "");
        if (specimen_has(device, TRAIT_TCP)) {
            deed_befall(device, MISHAP_HALF_OPEN);
        }
        deed_reboot(device);
        for (unsigned i = 0; i < round; i++) {
            deed_write_any(device);
        }

        /* Devices that share a line go offline one by one. */
        EXPECT_WITHIN(device, 10 * SECOND,
                      specimen_shows_all(device, POINT_STALE) &&
                          (specimen_is_offline(device) || specimen_has(device, TRAIT_SHARES)));
        EXPECT_WITHIN(device, 10 * SECOND, specimen_is_offline(device));

        deed_clear_faults(device);
        expect_calm(device);
    }
}

static void quiet_or_missed(struct specimen *device)
{
    come_up(device);
    stage_pass(device->stage, MINUTE);

    for (unsigned i = 0; i < 8; i++) {
        deed_fault(device, i % 2 == 0 ? "drop_replies" : "drop_requests", "1");
        stage_pass(device->stage, 7 * SECOND + stage_random(device->stage, SECOND));
    }

    deed_clear_faults(device);
    expect_calm(device);
    expect_unbroken_link(device);
}

static void idle_client_dropped(struct specimen *device)
{
    deed_fault(device, "idle", "3.1");
    come_up(device);
    stage_pass(device->stage, MINUTE);
    expect_unbroken_link(device);
}

static void closes_after_each_reply(struct specimen *device)
{
    deed_fault(device, "one_request", "");
    come_up(device);
    for (unsigned i = 0; i < 20; i++) {
        deed_prove_control(device);
        keep_busy(device, 1);
        expect_calm(device);
    }
    press(device);
    expect_all_succeeded(device);
    EXPECT(device, device->firings == 1 && device->arrivals == 1 && device->log.length == 0);

    deed_befall(device, MISHAP_UNPLUG);
    EXPECT_WITHIN(device, SECOND, specimen_is_offline(device));
}

static void closes_every_few_seconds(struct specimen *device)
{
    come_up(device);
    for (unsigned i = 0; i < 40; i++) {
        deed_write_any(device);
        stage_pass(device->stage, stage_random(device->stage, 4));
        deed_befall(device, MISHAP_HANG_UP);
        stage_pass(device->stage, 2 * SECOND + stage_random(device->stage, SECOND));
    }
    expect_all_succeeded(device);
    EXPECT(device, device->arrivals == 1);
}

static void off_for_hours(struct specimen *device)
{
    const bool is_noticed = specimen_has(device, TRAIT_ANSWERS | TRAIT_TCP | TRAIT_SERIAL);

    deed_befall(device, MISHAP_UNPLUG);
    stage_pass(device->stage, 120 * MINUTE);
    EXPECT(device, specimen_is_offline(device) == is_noticed);
    EXPECT(device, specimen_shows_all(device, POINT_UNKNOWN));
    EXPECT(device, device->attempts < 120 * MINUTE / (3 * SECOND));
    EXPECT(device, device->log.length == 0);

    deed_befall(device, MISHAP_REPLUG);
    EXPECT_WITHIN(device, 15 * SECOND, specimen_is_calm(device));
    deed_prove_control(device);
}

static void busy_server(struct specimen *device)
{
    deed_fault(device, "busy", "");
    stage_pass(device->stage, 2 * MINUTE);
    EXPECT(device, specimen_is_offline(device) && specimen_says(device, "Port already in use"));
    EXPECT(device, device->arrivals <= !specimen_has(device, TRAIT_ANSWERS));
    EXPECT(device, device->attempts < 40);
    EXPECT(device, output_count(buffer_text(&device->log), "\n") <= 3);

    deed_clear_faults(device);
    come_up(device);
    deed_prove_control(device);
}

static uint64_t junk_on_line(const struct specimen *device)
{
    uint64_t bytes = 0;

    EACH_SPECIMEN (each, device->stage) {
        bytes += each->shown->junk_bytes;
    }
    return bytes;
}

static void early_bytes(struct specimen *device)
{
    deed_fault(device, "banner", "");
    deed_fault(device, "telnet", "");
    come_up(device);
    stage_pass(device->stage, SECOND);
    EXPECT(device, junk_on_line(device) > 0);
    deed_prove_control(device);
    expect_unbroken_link(device);
}

static void old_press(struct specimen *device)
{
    come_up(device);
    deed_fault(device, "backlog", "");
    deed_befall(device, MISHAP_UNPLUG);
    press(device);
    EXPECT(device, device->unit->backlog.length > 0);

    deed_befall(device, MISHAP_REPLUG);
    come_up(device);
    EXPECT(device, device->firings == 0);

    press(device);
    EXPECT(device, device->firings == 1);
}

/* A full level and a bank of relays that are all on are both FF, which starts a Telnet command. */
static void all_ones(struct specimen *device)
{
    uint32_t index = 0;

    come_up(device);
    for (size_t i = 0; i < device->output_count; i++) {
        const struct group *group = specimen_group(device, &device->outputs[i], &index);

        deed_disturb(device, &device->outputs[i], group->shape.kind == BOP_KIND_SWITCH ? 1 : 255);
    }
    expect_calm(device);
    EXPECT(device, device->shown->junk_bytes == 0);
}

static void work_through(struct specimen *device, const char *fault, const char *value)
{
    deed_fault(device, fault, value);
    come_up(device);

    for (unsigned i = 0; i < 10; i++) {
        deed_prove_control(device);
        keep_busy(device, 1);
        expect_calm(device);
    }
    if (specimen_has(device, TRAIT_INPUT)) {
        press(device);
    }
    EXPECT(device, device->firings == specimen_has(device, TRAIT_INPUT));
    expect_all_succeeded(device);
    expect_unbroken_link(device);
}

static void split_replies(struct specimen *device)
{
    work_through(device, "split", "1");
}

static void merged_replies(struct specimen *device)
{
    work_through(device, "merge", "0.05");
}

static void junk_before_replies(struct specimen *device)
{
    come_up(device);
    deed_fault(device, "junk", "");
    keep_busy(device, 20);
    press(device);
    EXPECT(device, device->shown->junk_bytes > 0);

    deed_clear_faults(device);
    expect_calm(device);
    deed_prove_control(device);
}

static void late_replies(struct specimen *device)
{
    come_up(device);
    for (unsigned delay_ms = 300; delay_ms < longest_delay_ms(device); delay_ms += 270) {
        deed_fault(device, "delay", number_format(delay_ms / 1000.0).text);
        for (unsigned i = 0; i < 4; i++) {
            deed_fault(device, "drop_requests", i == 2 ? "1" : "off");
            keep_busy(device, 6);
        }

        deed_clear_faults(device);
        stage_pass(device->stage, 2 * (uint64_t)delay_ms);
        expect_calm(device);
    }
}

/* Its late replies must not keep it online, with its commands waiting for ever. */
static void always_late(struct specimen *device)
{
    for (unsigned delay_ms = 300; delay_ms < longest_delay_ms(device); delay_ms += 590) {
        come_up(device);
        deed_fault(device, "delay", number_format(delay_ms / 1000.0).text);
        stage_pass(device->stage, 10 * SECOND);

        const struct command *command = deed_change_first(device);

        EXPECT_SOON(device, command->has_ended);
        deed_clear_faults(device);
        stage_pass(device->stage, 2 * (uint64_t)delay_ms);
    }
}

/* As the engine makes a pulse of half a second. */
static void pulse_with_lost_replies(struct specimen *device)
{
    come_up(device);
    struct watched *relay = first_switch(device);

    for (unsigned lost = 1; relay != NULL && lost <= 2; lost++) {
        deed_prove_control(device);
        deed_disturb(device, relay, 0);
        expect_calm(device);
        stage_pass(device->stage, 100);

        deed_fault(device, "drop_replies", number_format(lost).text);
        const struct command *on = deed_write(device, relay, 1, 1);

        EXPECT_SOON(device, on->has_ended);
        EXPECT(device, on->outcome != OUTCOME_REFUSED && specimen_truth(device, relay) == 1);
        stage_pass(device->stage, 500);

        deed_write(device, relay, 1, 0);
        EXPECT_WITHIN(device, 100, specimen_truth(device, relay) == 0);
        expect_calm(device);
    }
}

static void event_before_reply(struct specimen *device)
{
    come_up(device);
    deed_fault(device, "hold_requests", "");

    const struct command *command = deed_change_first(device);

    stage_pass(device->stage, 20);
    deed_disturb(device, &device->input, 1);
    stage_pass(device->stage, 100);
    EXPECT(device, device->firings == 1 && !command->has_ended);

    deed_clear_faults(device);
    expect_all_succeeded(device);
    EXPECT(device, device->firings == 1);
}

static void commands_while_offline(struct specimen *device)
{
    come_up(device);
    deed_befall(device, MISHAP_UNPLUG);
    if (!specimen_has(device, TRAIT_ANSWERS | TRAIT_TCP | TRAIT_SERIAL)) {
        return;
    }
    EXPECT_SOON(device, specimen_is_offline(device));

    const struct command *command = deed_change_first(device);

    EXPECT_WITHIN(device, 1, command->has_ended && command->outcome == OUTCOME_REFUSED);
    deed_befall(device, MISHAP_REPLUG);
    come_up(device);
    EXPECT(device, specimen_truth(device, device->outputs) != command->value);
}

static void queue_at_a_drop(struct specimen *device)
{
    come_up(device);
    deed_fault(device, "mute", "");
    for (unsigned i = 0; i < 10; i++) {
        deed_write_any(device);
    }
    stage_pass(device->stage, 1);
    deed_befall(device, MISHAP_UNPLUG);
    EXPECT_SOON(device, specimen_is_offline(device));

    deed_clear_faults(device);
    deed_befall(device, MISHAP_REPLUG);
    come_up(device);
    for (size_t i = 0; i < device->output_count; i++) {
        EXPECT(device, device->outputs[i].history_count == 1);
    }
}

static void burst(struct specimen *device)
{
    const bool answers = specimen_has(device, TRAIT_ANSWERS);

    come_up(device);
    deed_fault(device, "overrun", "32");
    for (size_t i = 0; i < device->output_count; i++) {
        deed_write(device, &device->outputs[i], 1, deed_other_value(device, &device->outputs[i]));
    }
    deed_write(device, device->outputs, device->subject->outputs[0].count - 1, 0);
    expect_calm(device);
    stage_pass(device->stage, 2 * SECOND);

    EXPECT(device, specimen_shows_all(device, answers ? POINT_CONFIRMED : POINT_ASSUMED));
    for (size_t i = 0; i < device->output_count; i++) {
        const struct watched *point = &device->outputs[i];

        EXPECT(device, point->was_written && specimen_truth(device, point) == point->written);
    }
}

static void poll_crosses_write(struct specimen *device)
{
    come_up(device);
    deed_fault(device, "delay", "0.15");
    for (unsigned i = 0; i < 60; i++) {
        deed_prove_control(device);
        stage_pass(device->stage, stage_random(device->stage, SECOND));
    }
    expect_all_succeeded(device);
}

static void outside_change(struct specimen *device)
{
    const uint32_t poll_ms = device->plugin->table.poll_ms;
    const uint64_t reading_ms =
        100 * (device->stage->specimen_count + specimen_has(device, TRAIT_BUSY));

    come_up(device);
    for (unsigned i = 0; i < 10; i++) {
        deed_disturb_any(device);
        EXPECT_WITHIN(device, (poll_ms > 0 ? poll_ms : SECOND) + reading_ms,
                      specimen_is_calm(device));
    }
}

static void last_press_after_restart(struct specimen *device)
{
    static const enum mishap mishaps[] = {MISHAP_KILL_DRIVER, MISHAP_UNPLUG};

    come_up(device);
    deed_disturb(device, &device->input, 1);
    EXPECT_SOON(device, device->firings == 1);

    for (size_t i = 0; i < ARRAY_COUNT(mishaps); i++) {
        deed_befall(device, mishaps[i]);
        EXPECT_SOON(device, !specimen_is_online(device));
        deed_befall(device, MISHAP_REPLUG);
        come_up(device);
        stage_pass(device->stage, 6 * SECOND);
    }
    EXPECT(device, device->firings == 1);
}

/* Whichever requests of a connection are lost, what is read in their place is still no news. */
static void first_reading_lost(struct specimen *device)
{
    for (unsigned passed = 0; passed < 24; passed++) {
        come_up(device);
        deed_befall(device, MISHAP_UNPLUG);
        EXPECT_SOON(device, specimen_is_offline(device));
        deed_disturb(device, &device->input, passed % 2 == 0);
        deed_befall(device, MISHAP_REPLUG);

        const uint64_t losing_from = device->unit->counts.frames_in + passed / 2;

        EXPECT_SOON(device, device->unit->counts.frames_in >= losing_from);
        deed_fault(device, "drop_replies", "2");
        stage_pass(device->stage, 15 * SECOND);
    }
    EXPECT(device, device->firings == 0);
}

static void expect_diagnosis(struct specimen *device, const char *fault, const char *words)
{
    const bool is_baud_suspect = specimen_has(device, TRAIT_SERIAL | TRAIT_SHARES);

    deed_fault(device, fault, "");
    stage_pass(device->stage, 20 * SECOND);
    EXPECT(device, device->arrivals == 0 && specimen_says(device, words));
    EXPECT(device, specimen_says(device, is_baud_suspect ? "baud" : "port"));
}

static void silent(struct specimen *device)
{
    expect_diagnosis(device, "mute", "no reply");
}

static void garbled(struct specimen *device)
{
    expect_diagnosis(device, "garble", "garbled");
}

static void unrepeatable_unanswered(struct specimen *device)
{
    come_up(device);
    for (size_t i = 1; i <= 5 && device->subject->unrepeatable.words != NULL; i++) {
        deed_fault(device, "drop_replies", "1");
        deed_act_unrepeatably(device);
        expect_calm(device);
        stage_pass(device->stage, 5 * SECOND);
        EXPECT(device, device->unrepeatable_taken == i);
    }
}

static const struct row rows[] = {
    {ROW(half_open, TRAIT_ANSWERS)},
    {ROW(quiet_or_missed, 0)},
    {ROW(idle_client_dropped, TRAIT_TCP | TRAIT_ANSWERS)},
    {ROW(closes_after_each_reply, TRAIT_HANGS_UP)},
    {ROW(closes_every_few_seconds, TRAIT_HANGS_UP)},
    {ROW(off_for_hours, 0)},
    {ROW(busy_server, TRAIT_TCP)},
    {ROW(early_bytes, TRAIT_TCP)},
    {ROW(old_press, TRAIT_TCP | TRAIT_REPORTS)},
    {ROW(all_ones, TRAIT_TCP | TRAIT_ANSWERS)},
    {ROW(split_replies, TRAIT_TCP)},
    {ROW(split_replies, TRAIT_SERIAL)},
    {ROW(merged_replies, TRAIT_TCP)},
    {ROW(merged_replies, TRAIT_SERIAL)},
    {ROW(junk_before_replies, TRAIT_INPUT)},
    {ROW(late_replies, TRAIT_ANSWERS)},
    {ROW(always_late, TRAIT_ANSWERS)},
    {ROW(unrepeatable_unanswered, TRAIT_ANSWERS)},
    {ROW(pulse_with_lost_replies, TRAIT_ANSWERS), .unless = TRAIT_SHARES},
    {ROW(event_before_reply, TRAIT_ANSWERS | TRAIT_REPORTS)},
    {ROW(commands_while_offline, 0)},
    {ROW(queue_at_a_drop, TRAIT_ANSWERS)},
    {ROW(burst, 0)},
    {ROW(poll_crosses_write, TRAIT_ANSWERS)},
    {ROW(outside_change, TRAIT_ANSWERS)},
    {ROW(last_press_after_restart, TRAIT_INPUT)},
    {ROW(first_reading_lost, TRAIT_ANSWERS | TRAIT_INPUT), .unless = TRAIT_SHARES},
    {ROW(silent, TRAIT_ANSWERS), .unless = TRAIT_SHARES},
    {ROW(garbled, TRAIT_ANSWERS)},
};

TEST(every_row_holds_for_every_subject_to_which_it_applies)
{
    matrix_play(rows, ARRAY_COUNT(rows));
}
