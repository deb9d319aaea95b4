/* Reading and writing captures. */
#include "base/text.h"
#include "capture/capture.h"
#include "support/check.h"

#include <string.h>

#define HEAD "boardop capture 1\ndevice rack\nplugin box\nsetting link = tcp://host:4000\n"

static const char WHOLE[] = "boardop capture 1\n"
                            "device rack\n"
                            "version 1.0.0\n"
                            "plugin box 0.2 beta\n"
                            "model Box 8\n"
                            "started 2026-03-01T21:00:05.120Z\n"
                            "timeout 0.25\n"
                            "setting link = tcp://host:4000\n"
                            "setting password = ********\n"
                            "\n"
                            "   0.000 open\n"
                            "   0.001 out greeting FE 21  # are you there?\n"
                            "   0.003 in  junk     \"a # \\\"b\\\"\\\\\\x00\\xFF\\r\\n\"\n"
                            "12345.678 set relay.1-3 on; relay.5 off\n"
                            "\n"
                            "point led.2/1-2/8 red 25% slow\n"
                            "end\n";

static struct captures captures;
static struct error error;

static void release(void *subject)
{
    captures_free(subject);
}

static bool parse(const char *text, size_t length)
{
    captures_free(&captures);
    check_defer(release, &captures);
    return captures_parse("a.txt", text, length, &captures, &error);
}

static void check_reads_as_whole(const struct buffer *text)
{
    struct buffer written = {0};

    CHECK(parse(text->data, text->length));
    capture_write(&written, &captures.items[0]);
    CHECK_TEXT(written.data, WHOLE);
    buffer_free(&written);
}

static void check_refusal(const char *text, const char *message)
{
    CHECK(!parse(text, strlen(text)));
    CHECK_NUMBER(error.code, ERROR_WRONG);
    CHECK_CONTAINS(error.message, message);
}

TEST(every_part_is_read_and_written_back)
{
    check_reads_as_whole(&(struct buffer){(char *)WHOLE, strlen(WHOLE)});

    const struct capture *capture = &captures.items[0];

    CHECK_NUMBER(capture->started_ms, 1772398805120);
    CHECK_NUMBER(capture->timeout_ms, 250);
    CHECK_NUMBER(capture->events[1].role, CAPTURE_GREETING);
    CHECK_TEXT(capture->events[1].bytes.data, "\xFE\x21");
    CHECK_NUMBER(capture->events[2].line, 13);
    CHECK_NUMBER(capture->events[2].bytes.length, 12);
    CHECK(memcmp(capture->events[2].bytes.data, "a # \"b\"\\\0\xFF\r\n", 12) == 0);
    CHECK_NUMBER(capture->events[3].time_ms, 12345678);
    CHECK_TEXT(capture->points[0].value, "red 25% slow");
}

TEST(a_capture_survives_being_pasted_into_a_mail)
{
    struct buffer mail = {0};

    buffer_append_text(&mail, "\xEF\xBB\xBFHello,\r\nboardop capture 1 is below.\r\n\r\n");
    for (const char *at = WHOLE; *at != '\0'; at++) {
        if (*at == '\n') {
            buffer_append_text(&mail, " \r\n\t");
        } else if (*at == ' ' && at[1] == ' ') {
            buffer_append_text(&mail, "\xC2\xA0");
        } else {
            buffer_append_byte(&mail, *at);
        }
    }
    buffer_append_text(&mail, "-- \r\n1.5 MB sent from my phone");

    check_reads_as_whole(&mail);
    buffer_free(&mail);
}

TEST(a_file_may_hold_several)
{
    static const char TWO[] = HEAD "end\n" HEAD "0.5 open\nend";

    CHECK(parse(TWO, strlen(TWO)));
    CHECK_NUMBER(captures.count, 2);
    CHECK_NUMBER(captures.items[1].line, 6);
    CHECK_NUMBER(captures.items[1].events[0].time_ms, 500);
}

TEST(damage_is_refused_with_its_line)
{
    check_refusal("", "a.txt is not a capture");
    check_refusal("boardop capture 2\n",
                  "a.txt:1: this capture has format 2, from a newer boardop");
    check_refusal("> " HEAD, "a.txt:1: this capture is quoted");
    check_refusal(HEAD "0.0 open\n", "a.txt:5: the file is cut short");
    check_refusal(HEAD HEAD, "a.txt:5: the capture of line 1 has no \"end\"");
    check_refusal(HEAD "end\ndevice x\nend\n", "a.txt:7: no line \"boardop capture 1\" begins");
    check_refusal("boardop capture 1\ndevice a\nplugin b\nend", "has no line \"setting link\"");
    check_refusal(HEAD "plugin other\n", "a.txt:5: this is given twice");
    check_refusal("boardop capture 1\nplugin ../evil\n", "a.txt:2: \"../evil\" is not a name");
    check_refusal(HEAD "setting link = x\n", "a.txt:5: the setting \"link\" is given twice");
    check_refusal(HEAD "started yesterday\n", "a.txt:5: \"yesterday\" is not a time");
    check_refusal(HEAD "2.0 open\n1.0 open\n", "a.txt:6: the time 1.0 is before that of line 5");
    check_refusal(HEAD "1.0 opne\n", "a.txt:5: \"opne\" is not one of open, closed");
    check_refusal(HEAD "1.0 out reply 00\n", "a.txt:5: \"reply\" is not one of login, greeting");
    check_refusal(HEAD "1.0 in reply AA B\n", "a.txt:5: \"B\" is neither hex pairs nor text");
    check_refusal(HEAD "1.0 in reply\n", "a.txt:5: a frame has 1 to");
    check_refusal(HEAD "1.0 in reply \"OK\n", "a.txt:5: the closing quote is missing");
    check_refusal(HEAD "1.0 in reply \"\\q\"\n", "a.txt:5: a backslash must start");
    check_refusal(HEAD "1.0 in reply \"a\" b\n", "a.txt:5: only # and a remark may follow");
}

TEST(a_wrapped_frame_is_never_taken_for_a_shorter_one)
{
    check_refusal(HEAD "1.0 in reply 01 02\n03 04\nend\n", "a.txt:6: \"03\" is not a time");
    check_refusal(HEAD "1.0 in reply 01 02\nAB 04\nend\n", "if a mail program has wrapped");
}
