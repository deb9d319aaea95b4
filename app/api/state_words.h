/* What the writer and the reader of state messages must agree on. */
#ifndef API_STATE_WORDS_H
#define API_STATE_WORDS_H

/* The bits of enum point_flag. */
#define STATE_POINT_FLAGS                                                                          \
    "pending|locked|confirm|interlocked|alarm|intensity|parked|shaped|overridden"                  \
    "|from-cue|from-submaster|from-effect|from-merge"

#endif
