/* The packets of ANSI E1.31. */
#ifndef SACN_PROTOCOL_H
#define SACN_PROTOCOL_H

#include "universes/universes.h"

enum {
    SACN_PORT = 5568,
    SACN_MAX_UNIVERSE = 63999,
    SACN_DISCOVERY_UNIVERSE = 64214,
    SACN_MAX_PRIORITY = 200,
    SACN_CID_SIZE = 16,
    SACN_NAME_SIZE = 64,
    SACN_MAX_DISCOVERY_PACKET = 1144,
};

enum sacn_option {
    SACN_OPTION_TERMINATED = 0x40,
    SACN_OPTION_PREVIEW = 0x80,
};

enum sacn_start_code {
    SACN_START_LEVELS = 0x00,
    SACN_START_PRIORITIES = 0xDD, /* one for each channel; an extension by ETC */
};

struct sacn_source {
    uint8_t cid[SACN_CID_SIZE];
    char name[SACN_NAME_SIZE];
};

struct sacn_data {
    struct sacn_source source;
    uint8_t priority;
    uint8_t sequence;
    uint8_t options; /* enum sacn_option */
    uint16_t universe;
    uint8_t start_code; /* enum sacn_start_code, or another */
    bop_bytes slots;
};

enum sacn_kind {
    SACN_MALFORMED,
    SACN_DATA,
    SACN_OTHER, /* synchronization, discovery, or another protocol of ACN */
};

/* The IPv4 multicast group. */
uint32_t sacn_group_of(uint16_t universe);

void sacn_encode_data(bop_writer *writer, const struct sacn_data *data);

/* The one page of a list of 512 universes at most, in rising order. */
void sacn_encode_discovery(bop_writer *writer, const struct sacn_source *source,
                           const uint16_t *universes, uint32_t count);

/* Fills `data` for SACN_DATA. Its slots point into the packet. */
enum sacn_kind sacn_decode(bop_bytes packet, struct sacn_data *data);

#endif
