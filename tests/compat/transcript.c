#include "compat/transcript.h"

#include "base/text.h"
#include "compat/tablet.h"
#include "model/json.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct player {
    const struct hall *hall;
    const char *place;     /* FILE:LINE */
    const char *output;    /* of the last command; NULL while the socket is being read */
    char *unread;          /* the part of that which no expected line has passed */
    const char *polled;    /* that command, if it may be run again */
    struct peer *socket;   /* NULL until it is needed */
    struct tablet *tablet; /* likewise */
};

static bool matches(json_t *expected, json_t *actual);

static bool has_members(json_t *expected, json_t *actual)
{
    for (void *at = json_object_iter(expected); at != NULL;
         at = json_object_iter_next(expected, at)) {
        if (!matches(json_object_iter_value(at),
                     json_object_get(actual, json_object_iter_key(at)))) {
            return false;
        }
    }
    return json_is_object(actual);
}

static bool has_items(json_t *expected, json_t *actual)
{
    size_t found = 0;

    for (size_t i = 0; i < json_array_size(actual) && found < json_array_size(expected); i++) {
        found += matches(json_array_get(expected, found), json_array_get(actual, i));
    }
    return json_is_array(actual) && found == json_array_size(expected);
}

static bool matches(json_t *expected, json_t *actual)
{
    if (text_equal(json_string_value(expected), "<text>")) {
        return json_is_string(actual);
    }
    if (text_equal(json_string_value(expected), "<number>")) {
        return json_is_number(actual);
    }
    if (json_is_object(expected)) {
        return has_members(expected, actual);
    }
    return json_is_array(expected) ? has_items(expected, actual) : json_equal(expected, actual);
}

static bool line_matches(const char *expected_line, const char *actual_line)
{
    json_t *expected = json_loads(expected_line, 0, NULL);
    json_t *actual = json_loads(actual_line, 0, NULL);
    const bool is_match = expected != NULL && matches(expected, actual);

    json_decref(expected);
    json_decref(actual);
    return is_match;
}

static struct peer *socket_of(struct player *player)
{
    if (player->socket == NULL) {
        player->socket = peer_connect(SITE_SOCKET);
    }
    return player->socket;
}

static void expect_from_socket(struct player *player, const char *expected)
{
    const int64_t deadline_ms = await_now_ms() + AWAIT_LIMIT_MS;
    const char *passed = "";

    for (const char *line;
         !line_matches(expected, line = peer_await_line(socket_of(player), ""));) {
        passed = sandbox_text("%.4000s\n%.1000s", passed, line);
        if (line_matches("{\"type\":\"done\"}", line) || await_now_ms() > deadline_ms) {
            FAIL("%s: no such line came, but:%s", player->place, passed);
        }
    }
}

static struct tablet *tablet_of(struct player *player)
{
    if (player->tablet == NULL) {
        player->tablet = tablet_open();
    }
    return player->tablet;
}

static void take_run(struct player *player, long status, struct run run)
{
    if (run.status != status) {
        FAIL("%s: it ended with status %d: %s", player->place, run.status, run.err);
    }
    player->output = run.out;
    player->unread = sandbox_keep(text_copy(run.out));
}

static bool read_up_to(struct player *player, const char *expected)
{
    for (const char *line; (line = strsep(&player->unread, "\n")) != NULL;) {
        if (line_matches(expected, line)) {
            return true;
        }
    }
    return false;
}

static void expect_from_command(struct player *player, const char *expected)
{
    for (struct patience patience = {0}; !read_up_to(player, expected);) {
        if (player->polled == NULL || !patience_lasts(&patience)) {
            FAIL("%s: no such line follows in:\n%s", player->place, player->output);
        }
        take_run(player, 0, site_ask("%s", player->polled));
    }
}

static bool is_in_word(char character)
{
    return isalnum((unsigned char)character) || character == '-';
}

static bool has_word(const char *text, const char *word)
{
    for (const char *at = strstr(text, word); at != NULL; at = strstr(at + 1, word)) {
        if ((at == text || !is_in_word(at[-1])) && !is_in_word(at[strlen(word)])) {
            return true;
        }
    }
    return false;
}

static void expect_words(const struct player *player, char *words)
{
    for (const char *word; (word = strsep(&words, " ")) != NULL;) {
        if (!has_word(text_or_empty(player->output), word)) {
            FAIL("%s: the output lacks \"%s\"", player->place, word);
        }
    }
}

static struct simulator *simulator_named(const struct hall *hall, const char *device)
{
    return text_equal(device, "rack")    ? hall->rack
           : text_equal(device, "walls") ? hall->walls
                                         : hall->net;
}

static void play_line(struct player *player, char *line)
{
    const char *sign = strsep(&line, " ");

    if (sign[0] == '/') {
        tablet_send(tablet_of(player), sign, line);
    } else if (text_starts(sign, "</")) {
        if (!tablet_hears(tablet_of(player), sign + 1, line)) {
            FAIL("%s: no such message came", player->place);
        }
    } else if (strpbrk(sign, "$:?") != NULL) {
        player->polled = text_equal(sign, "?") ? line : NULL;
        take_run(player, strtol(sign, NULL, 10),
                 strchr(sign, '$') != NULL ? shell("%s", line) : site_ask("%s", line));
    } else if (text_equal(sign, ">")) {
        player->output = NULL;
        peer_send(socket_of(player), "%s\n", line);
    } else if (text_equal(sign, "<")) {
        (player->output != NULL ? expect_from_command : expect_from_socket)(player, line);
    } else if (text_equal(sign, "~")) {
        expect_words(player, line);
    } else if (text_equal(sign, "!")) {
        const char *device = strsep(&line, " ");

        simulator_do(simulator_named(player->hall, device), "%s", line);
    } else if (sign[0] != '\0' && sign[0] != '#') {
        FAIL("%s: a line cannot start with \"%s\"", player->place, sign);
    }
}

void transcript_play(const struct hall *hall, const char *path)
{
    struct player player = {.hall = hall};
    char *rest = sandbox_keep(text_copy(sandbox_read(path)));

    CHECK(rest[0] != '\0');
    for (unsigned number = 1; rest != NULL; number++) {
        player.place = sandbox_text("%s:%u", path, number);
        play_line(&player, strsep(&rest, "\n"));
    }
}
