/* What `boardop verify` concludes from a capture. */
#include "capture/findings.h"
#include "support/check.h"

#include <string.h>

static struct captures captures;
static struct findings findings;
static struct buffer text;

static void release(void *subject)
{
    (void)subject;
    findings_free(&findings);
    captures_free(&captures);
    buffer_free(&text);
}

static void read_events(const char *link, const char *events)
{
    struct error error;

    check_defer(release, NULL);
    buffer_print(&text,
                 "boardop capture 1\ndevice a\nplugin b\ntimeout 1\nsetting link = %s\n%send", link,
                 events);
    if (!captures_parse("a", text.data, text.length, &captures, &error)) {
        FAIL("%s", error.message);
    }
    findings_make(&findings, &captures.items[0]);
}

static const char *answers(size_t position)
{
    buffer_truncate(&text, 0);
    buffer_print(&text, "%s: ", findings.requests[position].meaning);
    findings_print_answers(&text, &findings.requests[position]);
    return text.data;
}

TEST(the_latest_greeting_counts_and_what_follows_the_verification)
{
    read_events("tcp://host", "0.0 open\n0.0 out greeting 01 # hello\n1.0 timeout hello\n"
                              "1.0 closed it was reset\n"
                              "2.0 open\n2.0 out greeting 01 # hello\n2.004 in reply 02\n"
                              "2.004 online firmware 5 has no timers\n"
                              "3.0 out poll 03 # read bank 1\n4.0 timeout read bank 1\n"
                              "62.0 verify\n"
                              "62.0 out poll 03 # read bank 1\n62.002 in reply 04\n"
                              "62.002 out poll 05 # read bank 12\n62.009 in reply 04\n"
                              "62.01 out poll 06 # read inputs\n63.01 ignored read inputs\n"
                              "63.01 out task 07 # keep alive\n");

    CHECK(findings_are_good(&findings));
    CHECK_NUMBER(findings.greeting_age_ms, 60000);
    CHECK_NUMBER(findings.request_count, 4);
    CHECK_TEXT(answers(0), "hello: 1 of 1 answered, in 4 ms");
    CHECK_TEXT(answers(1), "read bank N: 2 of 2 answered, in 2 to 7 ms");
    CHECK_TEXT(answers(2), "read inputs: 0 of 1 answered; the plugin allows for silence");
    CHECK_TEXT(answers(3), "keep alive: 1 sent");
    CHECK_TEXT(findings.recognised.items[0], "firmware 5 has no timers");
    CHECK_TEXT(findings.unexpected.items[1], "the link went down: it was reset");
    CHECK_TEXT(findings.unexpected.items[2], "no reply to \"read bank 1\"");
    CHECK_NUMBER(findings.advice.count, 0);
}

TEST(a_late_reply_gives_the_timeout_to_set)
{
    read_events("tcp://host", "0.0 open\n0.0 out greeting 01\n1.0 timeout\n1.0 out greeting 01\n"
                              "2.0 timeout\n2.0 offline no reply\n2.5 in late 02\n");

    CHECK(!findings_are_good(&findings));
    CHECK_TEXT(answers(0), "a request: 0 of 2 answered");
    CHECK_TEXT(findings.unexpected.items[0], "1 frame when no request was waiting, such as 02");
    CHECK_TEXT(findings.advice.items[0], "no reply");
    CHECK_TEXT(findings.advice.items[1],
               "set `timeout = 7.5`: the slowest reply took 2.5 s, and 1 s are allowed");
}

TEST(so_does_junk_that_comes_only_after_the_timeout)
{
    read_events("tcp://host",
                "0.0 open\n0.0 out greeting 01\n1.0 ignored\n1.3 in junk 55\n"
                "2.0 out greeting 01\n3.0 ignored\n3.3 in junk 55\n4.0 offline no reply\n");

    CHECK_TEXT(answers(0), "a request: 0 of 2 answered");
    CHECK_CONTAINS(findings.advice.items[1], "set `timeout = 3.9`");
}

TEST(junk_and_the_plugins_own_advice_name_settings)
{
    read_events("serial:/dev/port", "0.0 open\n0.0 in junk F8 00\n0.0 online\n0.1 in junk 80\n"
                                    "0.2 warning the board has 16 relays; set `relays`\n"
                                    "0.3 warning the board has 16 relays; set `relays`\n"
                                    "0.4 warning slot 3 does not answer; check \"slots\"\n"
                                    "0.5 warning text outside the protocol: \"Port in use\"\n");

    CHECK_TEXT(findings.unexpected.items[1], "3 bytes of junk, such as F8 00");
    CHECK_NUMBER(findings.advice.count, 3);
    CHECK_TEXT(findings.advice.items[0], "the board has 16 relays; set `relays`");
    CHECK_CONTAINS(findings.advice.items[1], "slots");
    CHECK_CONTAINS(findings.advice.items[2], "`baud`");
}
