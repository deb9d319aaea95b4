/* Reading the lines of a USITT ASCII file into its records. Private to this folder.
 *
 * file.c finds each line's keyword in the tables of read_looks.c and read_fixtures.c. */
#ifndef USITT_READER_H
#define USITT_READER_H

#include "usitt/fields.h"
#include "usitt/file.h"

#define IN(kind) (1U << (kind))
#define IN_LOOKS (IN(USITT_CUE) | IN(USITT_GROUP) | IN(USITT_CHANNEL_GROUP) | IN(USITT_SUB))
#define IN_PALETTES                                                                                \
    (IN(USITT_COLOUR_PALETTE) | IN(USITT_FOCUS_PALETTE) | IN(USITT_BEAM_PALETTE) |                 \
     IN(USITT_INTENSITY_PALETTE))

struct reader {
    struct usitt_file *file;
    struct omissions *omissions;
    struct fields fields;
    unsigned line;
    const char *keyword;

    struct usitt_record *record; /* the open one, or NULL */
    bool is_skipping;            /* a maker's own record is open */
    bool has_full_text;          /* the open record has had its $$TEXT */
    uint32_t parts;              /* of the open cue so far */
    uint32_t list;               /* of the last $CUELIST, or 0 */
    uint32_t patch_page;         /* the first that the file names */
    bool has_ended;
};

struct keyword {
    const char *name;
    unsigned within; /* the kinds of record; 0 for a line that ends the open one */

    /* Reads the rest of the line. False, with the fields' error set, refuses the file. */
    bool (*read)(struct reader *reader);
};

/* Each ends with a row that has no name. */
extern const struct keyword reader_look_keywords[];
extern const struct keyword reader_fixture_keywords[];

/* Reads a record's number, and its page if it can have one. */
bool reader_open_record(struct reader *reader, enum usitt_kind kind, uint32_t list);

/* Makes the rest of the line the open record's text. */
void reader_store_text(struct reader *reader);

/* These serve as a keyword's `read`, and give true. */
bool reader_take_full_text(struct reader *reader);
bool reader_pass_over(struct reader *reader);
bool reader_leave_out(struct reader *reader);
bool reader_skip_record(struct reader *reader);

#endif
