/* The frames of the DMX USB Pro: a start byte, a label, a length, the data and an end byte. */
#ifndef ENTTEC_PROTOCOL_H
#define ENTTEC_PROTOCOL_H

#include <boardop/bytes.h>
#include <boardop/plugin.h>

enum {
    ENTTEC_CHANNELS = 512,
    ENTTEC_MAX_DATA = 600,
    ENTTEC_MAX_FRAME = ENTTEC_MAX_DATA + 5,
    ENTTEC_START_CODE_LEVELS = 0,
};

/* Any request but GET_PARAMETERS and SEND_DMX stops the output, and turns the port to input. */
enum enttec_label {
    ENTTEC_GET_PARAMETERS = 3,
    ENTTEC_SET_PARAMETERS = 4,
    ENTTEC_RECEIVED_DMX = 5,
    ENTTEC_SEND_DMX = 6,
    ENTTEC_RECEIVE_MODE = 8,
    ENTTEC_RECEIVED_CHANGES = 9,
};

struct enttec_frame {
    uint32_t length; /* of the whole */
    uint8_t label;
    bop_bytes data;
};

enum enttec_scan {
    ENTTEC_SCAN_SHORT,
    ENTTEC_SCAN_JUNK,
    ENTTEC_SCAN_FRAME,
};

struct enttec_timing {
    uint8_t break_steps; /* of ENTTEC_STEP_US */
    uint8_t mark_steps;
    uint8_t rate; /* packets a second; 0 for the fastest */
};

#define ENTTEC_STEP_US 10.67

struct enttec_parameters {
    uint8_t firmware_major;
    uint8_t firmware_minor;
    struct enttec_timing timing;
};

void enttec_encode_get_parameters(bop_writer *frame);
void enttec_encode_set_parameters(bop_writer *frame, struct enttec_timing timing);
void enttec_encode_levels(bop_writer *frame, const uint8_t levels[ENTTEC_CHANNELS]);

/* Asks for every packet that the port receives, and not only for changes. */
void enttec_encode_receive_all(bop_writer *frame);

/* Looks for a frame of the widget's at the very front of the bytes. Its data points into them. */
enum enttec_scan enttec_decode(bop_bytes bytes, struct enttec_frame *frame);

/* For a whole frame with the label ENTTEC_GET_PARAMETERS. */
struct enttec_parameters enttec_decode_parameters(bop_bytes bytes);

#endif
