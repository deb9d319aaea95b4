/* What a capture shows about its device, in words: the findings of `boardop verify`. */
#ifndef CAPTURE_FINDINGS_H
#define CAPTURE_FINDINGS_H

#include "base/strings.h"
#include "capture/capture.h"
#include "model/device.h"

/* Requests that differ at most in their numbers, and how the device took them. */
struct findings_request {
    enum capture_role role;
    char *meaning; /* "read bank N" when there were several */
    uint32_t sent;
    uint32_t answered;
    uint32_t timed_out;
    uint32_t ignored; /* unanswered, as the plugin allows */
    uint64_t fastest_ms;
    uint64_t slowest_ms;
};

struct findings {
    enum device_state state;
    const char *detail;       /* the capture's */
    uint64_t greeting_age_ms; /* how long before the verification the greeting took place */

    /* Those of the latest greeting, and those since the verification began. */
    struct findings_request *requests;
    size_t request_count;
    struct findings_request total;

    /* Sentences, each once. */
    struct strings unexpected;
    struct strings recognised; /* what the plugin says of the device */
    struct strings advice;
};

/* Fills a zeroed findings, which borrows from the capture. */
void findings_make(struct findings *findings, const struct capture *capture);
void findings_free(struct findings *findings);

/* The device is online, and answered all that it should. */
bool findings_are_good(const struct findings *findings);

/* Appends "3 of 3 answered, in 1 to 4 ms". */
void findings_print_answers(struct buffer *out, const struct findings_request *request);

#endif
