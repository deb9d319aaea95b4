/* 1.1. For protocols made of lines of text. Header only, so it works with a host of any version. */
#ifndef BOARDOP_LINES_H
#define BOARDOP_LINES_H

#include <boardop/bytes.h>
#include <boardop/calls.h>

#define BOP_MAX_LINE 1024 /* bytes, with the terminating NUL */

/* Publishes what one line reports, and says what kind of frame it is. The line is not empty, and
 * has no line end. `job` awaits a reply, or is NULL. */
typedef enum bop_frame_kind bop_line_reader(bop_device *device, bop_job *job, const char *line);

/* The whole body of a `receive`. A line ends in CR, LF or both. Empty lines are filler, and one
 * that is too long or holds a NUL is junk. */
static inline bop_frame bop_receive_line(bop_device *device, const bop_input *input,
                                         bop_line_reader *read)
{
    const bop_bytes bytes = input->bytes;
    char line[BOP_MAX_LINE];
    uint32_t length = 0;

    /* Telnet pads a CR with a NUL. */
    if (bytes.data[0] == '\0') {
        return bop_frame_of(BOP_FRAME_FILLER, 1);
    }

    while (length < bytes.length && bytes.data[length] != '\r' && bytes.data[length] != '\n') {
        length++;
    }
    if (length == bytes.length) {
        return bop_frame_of(BOP_FRAME_INCOMPLETE, 0);
    }

    const bool has_both = length + 1 < bytes.length && memcmp(bytes.data + length, "\r\n", 2) == 0;
    const uint32_t whole = length + (has_both ? 2 : 1);

    if (length == 0) {
        return bop_frame_of(BOP_FRAME_FILLER, whole);
    }
    if (length >= sizeof line || memchr(bytes.data, '\0', length) != NULL) {
        return bop_frame_of(BOP_FRAME_JUNK, whole);
    }

    memcpy(line, bytes.data, length);
    line[length] = '\0';
    return bop_frame_of(read(device, input->job, line), whole);
}

/* Makes a request of the formatted text, which includes its own line end. The request's `meaning`
 * may be NULL. Text that is too long refuses the job. */
BOP_PRINTF(3, 4)
static inline void bop_ask_line(bop_job *job, bop_request request, const char *format, ...)
{
    char line[BOP_MAX_LINE];
    va_list arguments;

    va_start(arguments, format);
    const int length = vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);

    if (length < 0 || length >= BOP_MAX_LINE) {
        bop_refuse(job, "its request is longer than %d bytes", BOP_MAX_LINE - 1);
        return;
    }

    request.size = sizeof request;
    request.bytes = bop_bytes_of(line, (size_t)length);
    job->device->host->request(job, &request);
}

#endif
