/* <boardop/lines.h> */
#include "stage.h"

#include <boardop/lines.h>

static enum bop_frame_kind explain_line(bop_device *device, bop_job *job, const char *line)
{
    (void)job;
    bop_explain(device, "[%s]", line);
    return BOP_FRAME_REPORT;
}

static bop_frame receive(bop_device *device, const bop_input *input)
{
    return bop_receive_line(device, input, explain_line);
}

static bop_fake *listen_with(bop_step *greet)
{
    bop_plugin plugin = bop_entry;

    plugin.receive = receive;
    plugin.greet = greet;

    bop_fake *fake = rig_new(&plugin, "");

    bop_fake_connect(fake);
    bop_fake_trace(fake);
    return fake;
}

TEST(any_line_end_serves_wherever_the_input_is_split)
{
    static const char INPUT[] = "one\r\ntwo\rthree\n\r\n\nfour\n\rfi";

    for (uint32_t position = 0; position < strlen(INPUT); position++) {
        bop_fake *fake = listen_with(bop_entry.greet);

        bop_fake_split(fake, position);
        bop_fake_receive(fake, INPUT);
        CHECK_TEXT(bop_fake_trace(fake), "< [one]\n< [two]\n< [three]\n< [four]");
    }
}

TEST(a_line_that_cannot_be_shown_whole_is_junk)
{
    bop_fake *fake = listen_with(bop_entry.greet);
    char long_line[BOP_MAX_LINE + 1];

    memset(long_line, 'x', sizeof long_line);
    long_line[BOP_MAX_LINE] = '\n';
    bop_fake_receive_bytes(fake, bop_bytes_of(long_line, sizeof long_line));
    bop_fake_receive_bytes(fake, bop_bytes_of("OK\0no\r\0yes\n", 11));
    CHECK_TEXT(bop_fake_trace(fake), "< junk\n< junk\n< [yes]");
}

static void ask_too_much(bop_job *job)
{
    bop_ask_line(job, (bop_request){0}, "%*d\n", BOP_MAX_LINE - 1, 1);
}

TEST(half_a_line_is_never_sent)
{
    bop_fake *fake = listen_with(ask_too_much);

    CHECK_QUIET(fake);
    CHECK_TEXT(bop_fake_status(fake), "offline: its request is longer than 1023 bytes");
}
