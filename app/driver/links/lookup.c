/* Each name gets a thread of its own. In libuv's pool, two names that wait for a dead name server
 * would keep every other waiting, even those in /etc/hosts. */
#include "driver/links/lookup.h"

#include "base/memory.h"
#include "base/number.h"

#include <errno.h>
#include <string.h>

enum {
    PATIENCE_MS = 6000, /* the C library turns to a second name server after 5 s */
    STACK_SIZE = 1024 * 1024,
};

struct answer {
    int status; /* of getaddrinfo */
    int cause;  /* its errno */
    struct endpoints found;
};

struct lookup {
    struct link *link;         /* NULL once it is abandoned */
    lookup_callback *callback; /* NULL while the link is closed */
    uv_thread_t thread;
    uv_async_t ending;
    bool has_ended;

    /* The thread's, until it has ended. */
    struct link_address address;
    struct answer answer;
};

static void add_family(struct endpoints *found, const struct addrinfo *list, int family)
{
    for (; list != NULL && found->count < LOOKUP_MAX_ADDRESSES; list = list->ai_next) {
        if (list->ai_family == family) {
            memcpy(&found->items[found->count++], list->ai_addr, list->ai_addrlen);
        }
    }
}

static struct answer ask(const struct link_address *address, int flags)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = flags};
    struct addrinfo *list = NULL;
    struct answer answer = {
        .status = getaddrinfo(address->host, number_format(address->port).text, &hints, &list),
    };

    answer.cause = errno;
    if (answer.status == 0) {
        add_family(&answer.found, list, AF_INET);
        add_family(&answer.found, list, AF_INET6);
        freeaddrinfo(list);
    }
    return answer;
}

static void fail(struct link *link, const char *cause)
{
    link_fail(link, "cannot look up \"%s\": %s, or give the address",
              link_first_device(link)->setup.link.host, cause);
}

static void on_no_answer(struct link *link)
{
    fail(link, "the name server does not answer; check it");
}

static void on_closed(uv_handle_t *handle)
{
    free(CONTAINER_OF(handle, struct lookup, ending));
}

static void release(struct lookup *lookup)
{
    uv_close((uv_handle_t *)&lookup->ending, on_closed);
}

static void hand_over(struct lookup *lookup)
{
    struct link *link = lookup->link;
    const struct answer *answer = &lookup->answer;

    link->lookup = NULL;
    link_stop_timer(link);

    if (answer->found.count > 0) {
        lookup->callback(link, &answer->found);
    } else if (answer->status == EAI_NONAME || answer->status == EAI_NODATA) {
        fail(link, "there is no such name; check it");
    } else if (answer->status == EAI_SYSTEM) {
        link_fail_with(link, "cannot look up its name", answer->cause);
    } else {
        on_no_answer(link);
    }
    release(lookup);
}

static void search(void *subject)
{
    struct lookup *lookup = subject;

    lookup->answer = ask(&lookup->address, 0);
    uv_async_send(&lookup->ending);
}

static void on_ended(uv_async_t *ending)
{
    struct lookup *lookup = CONTAINER_OF(ending, struct lookup, ending);

    uv_thread_join(&lookup->thread);
    lookup->has_ended = true;

    if (lookup->link == NULL) {
        release(lookup);
    } else if (lookup->callback != NULL) {
        hand_over(lookup);
    }
}

static bool begin_search(struct link *link)
{
    const uv_thread_options_t options = {UV_THREAD_HAS_STACK_SIZE, STACK_SIZE};
    struct lookup *lookup = memory_allocate(1, sizeof *lookup);

    lookup->link = link;
    lookup->address = link_first_device(link)->setup.link;
    uv_async_init(link->links->loop, &lookup->ending, on_ended);

    if (uv_thread_create_ex(&lookup->thread, &options, search, lookup) != 0) {
        release(lookup);
        return false;
    }
    link->lookup = lookup;
    return true;
}

void lookup_start(struct link *link, lookup_callback *callback)
{
    const struct answer numeric = ask(&link_first_device(link)->setup.link, AI_NUMERICHOST);

    if (numeric.found.count > 0) {
        callback(link, &numeric.found);
        return;
    }
    if (link->lookup == NULL && !begin_search(link)) {
        fail(link, "the limit on threads is reached; raise it");
        return;
    }

    link->lookup->callback = callback;
    if (link->lookup->has_ended) {
        hand_over(link->lookup);
    } else {
        link_set_timer(link, PATIENCE_MS, on_no_answer);
    }
}

void lookup_pause(struct link *link)
{
    if (link->lookup != NULL) {
        link->lookup->callback = NULL;
    }
}

void lookup_abandon(struct link *link)
{
    struct lookup *lookup = link->lookup;

    if (lookup == NULL) {
        return;
    }

    link->lookup = NULL;
    lookup->link = NULL;
    if (lookup->has_ended) {
        release(lookup);
    }
}
