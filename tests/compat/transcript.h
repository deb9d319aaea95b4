/* Plays a release's transcripts against today's program.
 *
 * The folder of a release, such as 1.0, is what its users rely on. No file in it is ever changed or
 * generated: when a test here fails, mend the program. A later release adds a folder of its own.
 *
 *     $ COMMAND     runs in sh, and must end with status 0; "2$ COMMAND" with status 2
 *     : LINE        runs in the engine as with --json, but starts no process; "1: LINE" as above
 *     ? LINE        the same, and again until its output has each line that is expected of it
 *     > LINE        goes to the engine's socket
 *     < JSON        must be among the lines that follow, from the command or else from the socket
 *     ~ WORDS       each must be in the command's output
 *     ! DEVICE ...  is a control line for that device's simulator
 *     /ADDRESS 0.5  goes by OSC to the port $OSC_PORT, with a float if one follows
 *     </ADDRESS 0.5 must come back from there, with that float or text
 *
 * An object may have more members than are written here, and an array more items. "<text>" and
 * "<number>" stand for any such value. Lines may come between those that are expected, but never a
 * `done`. */
#ifndef TESTS_COMPAT_TRANSCRIPT_H
#define TESTS_COMPAT_TRANSCRIPT_H

#include "compat/hall.h"

void transcript_play(const struct hall *hall, const char *path);

#endif
