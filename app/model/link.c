#include "model/link.h"

#include "base/choices.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/text.h"

#include <arpa/inet.h>
#include <string.h>

#define LETTERS_AND_DIGITS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
#define HOST_CHARACTERS LETTERS_AND_DIGITS ".-_"

static const struct {
    const char *name;
    enum bop_link_kind kind;
} schemes[] = {
    {"tcp", BOP_LINK_TCP},       {"udp", BOP_LINK_UDP},    {"listen", BOP_LINK_LISTEN},
    {"serial", BOP_LINK_SERIAL}, {"pty", BOP_LINK_SERIAL}, {"multicast", BOP_LINK_MULTICAST},
};

static enum bop_link_kind kind_of(const char *scheme)
{
    for (size_t i = 0; i < ARRAY_COUNT(schemes); i++) {
        if (strcmp(schemes[i].name, scheme) == 0) {
            return schemes[i].kind;
        }
    }
    return BOP_LINK_OWN;
}

static bool store(char *out, size_t size, const char *text, size_t length, struct error *error)
{
    if (length >= size) {
        return error_set(error, ERROR_WRONG, "a part of it is longer than %zu bytes", size - 1);
    }

    memcpy(out, text, length);
    out[length] = '\0';
    return true;
}

static bool is_ipv6(const char *host)
{
    char *bare = text_copy_part(host, strcspn(host, "%"));
    struct in6_addr address;
    const bool valid = inet_pton(AF_INET6, bare, &address) == 1;

    free(bare);
    return valid;
}

/* A mistyped address must not go to the resolver, which reads "10.0.1" as 10.0.0.1. */
static bool is_broken_ipv4(const char *host)
{
    struct in_addr address;

    return host[strspn(host, "0123456789.")] == '\0' && inet_pton(AF_INET, host, &address) != 1;
}

static bool scan_host(const char **cursor, struct link_address *address, struct error *error)
{
    const bool bracketed = **cursor == '[';
    const char *start = *cursor + (bracketed ? 1 : 0);
    const size_t length = bracketed ? strcspn(start, "]") : strspn(start, HOST_CHARACTERS);

    if (!store(address->host, sizeof address->host, start, length, error)) {
        return false;
    }
    if (bracketed && (start[length] != ']' || !is_ipv6(address->host))) {
        return error_set(error, ERROR_WRONG, "write an IPv6 address as in [2001:db8::10]");
    }
    if (length == 0) {
        return error_set(error, ERROR_WRONG, "it names no host; an IPv6 address goes in brackets");
    }
    if (!bracketed && is_broken_ipv4(address->host)) {
        return error_set(error, ERROR_WRONG, "an IPv4 address is four numbers from 0 to 255");
    }

    *cursor = start + length + (bracketed ? 1 : 0);
    return true;
}

static bool parse_network(const char *rest, struct link_address *address, struct error *error)
{
    if (strncmp(rest, "//", 2) != 0) {
        return address->kind == BOP_LINK_OWN
                   ? error_set(error, ERROR_WRONG, "it names no host")
                   : error_set(error, ERROR_WRONG, "write it as %s://HOST:PORT", address->scheme);
    }

    rest += 2;
    if (!scan_host(&rest, address, error)) {
        return false;
    }

    if (*rest == ':') {
        uint32_t port = 0;

        rest++;
        if (!number_scan(&rest, &port) || port > UINT16_MAX) {
            return error_set(error, ERROR_WRONG, "the port must be a number from 1 to 65535");
        }
        address->port = (uint16_t)port;
        address->has_port = true;
    }

    if (address->kind == BOP_LINK_OWN && *rest == '/') {
        return store(address->path, sizeof address->path, rest, strlen(rest), error);
    }
    if (*rest != '\0' && strcmp(rest, "/") != 0) {
        return error_set(error, ERROR_WRONG, "\"%s\" does not belong after the host", rest);
    }
    return true;
}

static bool parse_serial_option(const char *option, struct link_address *address,
                                struct error *error)
{
    if (text_equal_ignoring_case(option, "?rs485")) {
        address->rs485 = LINK_RS485_RTS_ON_SEND;
    } else if (text_equal_ignoring_case(option, "?rs485=inverted")) {
        address->rs485 = LINK_RS485_RTS_ON_RECEIVE;
    } else if (option[0] != '\0') {
        return error_set(error, ERROR_WRONG, "the path can end in ?rs485 or ?rs485=inverted");
    }
    return true;
}

static bool parse_serial(const char *rest, struct link_address *address, struct error *error)
{
    /* People also write serial:///dev/ttyUSB0. */
    rest += strncmp(rest, "///", 3) == 0 ? 2 : 0;

    /* Any other question mark is part of the path. */
    const char *option = strcasestr(rest, "?rs");
    const size_t length = option != NULL ? (size_t)(option - rest) : strlen(rest);

    if (length == 0) {
        return error_set(error, ERROR_WRONG, "it needs a path, as in serial:/dev/ttyUSB0");
    }
    return store(address->path, sizeof address->path, rest, length, error) &&
           parse_serial_option(rest + length, address, error);
}

static bool parse_local(const char *rest, struct link_address *address, struct error *error)
{
    if (*rest == '\0') {
        return error_set(error, ERROR_WRONG, "it names no device");
    }
    return store(address->path, sizeof address->path, rest, strlen(rest), error);
}

static bool parse_parts(const char *text, const char *local_schemes, struct link_address *address,
                        struct error *error)
{
    const size_t length = strspn(text, LETTERS_AND_DIGITS);

    if (text[0] == '/') {
        return error_set(error, ERROR_WRONG, "for a serial port, write serial:%s", text);
    }
    if (length == 0 || length > LINK_MAX_SCHEME || text[length] != ':' || !text_is_clean(text)) {
        return error_set(error, ERROR_WRONG,
                         "write tcp://HOST:PORT, udp://HOST:PORT or serial:PATH");
    }

    for (size_t i = 0; i < length; i++) {
        address->scheme[i] = (char)text_fold((uint8_t)text[i]);
    }
    address->kind = kind_of(address->scheme);

    const char *rest = text + length + 1;

    if (address->kind == BOP_LINK_MULTICAST) {
        rest += strspn(rest, "/");
        return store(address->host, sizeof address->host, rest, strlen(rest), error);
    }
    if (address->kind == BOP_LINK_SERIAL) {
        return parse_serial(rest, address, error);
    }
    if (address->kind == BOP_LINK_OWN && choices_find(local_schemes, address->scheme) >= 0) {
        return parse_local(rest, address, error);
    }
    return parse_network(rest, address, error);
}

static bool has_login(const char *text)
{
    const char *host = strstr(text, "://");

    return host != NULL && !text_starts(text, "serial:") && strchr(host, '@') != NULL;
}

bool link_parse(const char *text, struct link_address *address, struct error *error)
{
    return link_parse_with(text, NULL, address, error);
}

bool link_parse_with(const char *text, const char *local_schemes, struct link_address *address,
                     struct error *error)
{
    *address = (struct link_address){0};

    /* This message alone does not quote the link, since it ends up in the log. */
    if (has_login(text)) {
        return error_set(error, ERROR_WRONG,
                         "a link cannot hold a user or password; the plugin's "
                         "settings say where those go");
    }
    if (parse_parts(text, local_schemes, address, error)) {
        return true;
    }

    error_prefix(error, "\"%.200s\" is not a link: ", text);
    return false;
}

bool link_same(const struct link_address *left, const struct link_address *right)
{
    return left->kind == right->kind && left->kind != BOP_LINK_OWN && left->port == right->port &&
           text_equal_ignoring_case(left->host, right->host) &&
           strcmp(left->path, right->path) == 0;
}

bool link_parse_format(const char *text, struct link_format *format, struct error *error)
{
    if (strlen(text) != 3 || strchr("5678", text[0]) == NULL || strchr("NEOneo", text[1]) == NULL ||
        strchr("12", text[2]) == NULL) {
        return error_set(error, ERROR_WRONG,
                         "format takes data bits (5 to 8), parity (N, E or O) and stop bits (1 or "
                         "2), as in 8N1, not \"%s\"",
                         text);
    }

    *format = (struct link_format){
        .data_bits = (uint8_t)(text[0] - '0'),
        .parity = (char)(text[1] >= 'a' ? text[1] - 'a' + 'A' : text[1]),
        .stop_bits = (uint8_t)(text[2] - '0'),
    };
    return true;
}
