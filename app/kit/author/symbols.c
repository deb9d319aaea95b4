#include "author/symbols.h"

#include "base/choices.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/strings.h"

#include <boardop/plugin.h>
#include <link.h>
#include <string.h>

enum {
    MAX_FILE_SIZE = 256 * 1024 * 1024
};

/* How the names start that linkers and sanitizers export from any shared object. */
#define TOOL_PREFIXES "_init|_fini|_end|_edata|__bss_|__odr_asan|__start_|__stop_|__end__|_bss_end"

static const struct {
    const char *functions;
    const char *remedy;
    bool suits_transport;
} FORBIDDEN[] = {
    {"sleep|usleep|nanosleep|clock_nanosleep|thrd_sleep|pause|sigwait|sem_wait|pthread_cond_wait",
     "blocks every device of the plugin; use bop_sleep or bop_set_timer", false},
    {"system|popen|fork|vfork|posix_spawn|posix_spawnp|wait|waitpid|pthread_create|thrd_create",
     "starts or awaits a process or thread; a plugin has none", false},
    {"getaddrinfo|gethostbyname|getnameinfo",
     "blocks on the resolver; the host looks the link's name up", false},
    {"poll|ppoll|select|pselect|epoll_wait|getchar|scanf|tcdrain",
     "waits for input; the host calls the plugin when there is some", false},
    {"exit|_exit|signal|sigaction|alarm", "acts on the whole driver process", false},
    {"socket|connect|accept|accept4|read|write|recv|recvfrom|recvmsg|send|sendto|sendmsg|open|"
     "openat|fopen|fread|fgets",
     "can block on a descriptor; use bop_ask, bop_send and `receive`", true},
    {"time|clock_gettime|gettimeofday", "reads a clock that tests cannot set; use bop_now_ms",
     true},
};

/* Runtimes that are linked into a plugin whole, and a text that each leaves in the file. */
static const struct {
    const char *language;
    const char *mark;
} RUNTIMES[] = {
    {"Rust", "/rustc/"},
    {"Rust", "rustc version"},
    {"Go", "Go buildinf:"},
};

/* Copies from the file, where that lies within it. */
static bool read_at(const struct buffer *file, uint64_t offset, void *out, size_t size)
{
    if (offset > file->length || size > file->length - offset) {
        return false;
    }

    memcpy(out, file->data + offset, size);
    return true;
}

static bool read_section(const struct buffer *file, size_t number, ElfW(Shdr) * section)
{
    ElfW(Ehdr) head;

    return read_at(file, 0, &head, sizeof head) && number < head.e_shnum &&
           read_at(file, head.e_shoff + number * sizeof *section, section, sizeof *section);
}

static bool find_tables(const struct buffer *file, ElfW(Shdr) * symbols, ElfW(Shdr) * names)
{
    for (size_t i = 0; read_section(file, i, symbols); i++) {
        if (symbols->sh_type == SHT_DYNSYM) {
            return read_section(file, symbols->sh_link, names) && names->sh_offset < file->length;
        }
    }
    return false;
}

/* Weak symbols are left out: they are a C++ compiler's, or hooks that need not exist. */
static bool list_symbols(const char *path, bool wants_defined, struct strings *found,
                         struct error *error)
{
    struct buffer file = {0};
    ElfW(Shdr) symbols = {0};
    ElfW(Shdr) names = {0};
    ElfW(Sym) symbol;
    const bool is_read = file_read(path, MAX_FILE_SIZE, &file, error) &&
                         (find_tables(&file, &symbols, &names) ||
                          error_set(error, ERROR_FAILED, "its table of symbols cannot be read"));

    for (size_t at = 0; is_read && at < symbols.sh_size &&
                        read_at(&file, symbols.sh_offset + at, &symbol, sizeof symbol);
         at += sizeof symbol) {
        if (ELF64_ST_BIND(symbol.st_info) == STB_GLOBAL &&
            (symbol.st_shndx != SHN_UNDEF) == wants_defined &&
            symbol.st_name < file.length - names.sh_offset) {
            strings_add(found, file.data + names.sh_offset + symbol.st_name);
        }
    }

    buffer_free(&file);
    return is_read;
}

static bool is_from_tools(const char *name)
{
    for (size_t i = 0; i < choices_count(TOOL_PREFIXES); i++) {
        if (text_starts(name, choices_at(TOOL_PREFIXES, i).text)) {
            return true;
        }
    }
    return false;
}

bool symbols_check_exports(const char *path, struct error *error)
{
    struct strings exports = {0};
    struct buffer extra = {0};
    bool is_sound = list_symbols(path, true, &exports, error);

    for (size_t i = 0; i < exports.count; i++) {
        if (!text_equal(exports.items[i], BOP_ENTRY_SYMBOL) && !is_from_tools(exports.items[i])) {
            buffer_separate(&extra, ", ");
            buffer_append_text(&extra, exports.items[i]);
        }
    }
    if (extra.length > 0) {
        is_sound =
            error_set(error, ERROR_FAILED,
                      "it also exports %.300s; compile with -fvisibility=hidden", extra.data);
    }

    buffer_free(&extra);
    strings_free(&exports);
    return is_sound;
}

static void cut_suffix(char *name, const char *suffix)
{
    const size_t length = strlen(name);

    if (length > strlen(suffix) && text_equal(name + length - strlen(suffix), suffix)) {
        name[length - strlen(suffix)] = '\0';
    }
}

/* The C library has variants of a function for hardened builds, large files and standards. */
static const char *plain_name(char *name)
{
    cut_suffix(name, "_chk");
    cut_suffix(name, "_2");
    cut_suffix(name, "64");

    if (text_starts(name, "__isoc99_") || text_starts(name, "__isoc23_")) {
        return name + strlen("__isoc99_");
    }
    return text_starts(name, "__") ? name + strlen("__") : name;
}

/* NULL for a function that the plugin may call. */
static const char *objection_to(const char *name, bool has_transport)
{
    for (size_t i = 0; i < ARRAY_COUNT(FORBIDDEN); i++) {
        if (choices_find(FORBIDDEN[i].functions, name) >= 0 &&
            !(has_transport && FORBIDDEN[i].suits_transport)) {
            return FORBIDDEN[i].remedy;
        }
    }
    return NULL;
}

/* NULL for a plugin with no runtime of its own, as in C. */
static const char *find_runtime(const char *path)
{
    struct buffer file = {0};
    const char *language = NULL;

    (void)file_read(path, MAX_FILE_SIZE, &file, NULL);
    for (size_t i = 0; i < ARRAY_COUNT(RUNTIMES); i++) {
        const char *mark = RUNTIMES[i].mark;

        if (memmem(buffer_text(&file), file.length, mark, strlen(mark)) != NULL) {
            language = RUNTIMES[i].language;
        }
    }

    buffer_free(&file);
    return language;
}

bool symbols_check_imports(const char *path, bool has_transport, struct error *warning,
                           struct error *error)
{
    const char *runtime = find_runtime(path);
    struct strings imports = {0};
    struct buffer suspects = {0};
    bool is_sound = list_symbols(path, false, &imports, error);

    for (size_t i = 0; i < imports.count && is_sound; i++) {
        const char *name = plain_name(imports.items[i]);
        const char *objection = objection_to(name, has_transport);

        if (objection != NULL && runtime == NULL) {
            is_sound = error_set(error, ERROR_FAILED, "it calls %s, which %s", name, objection);
        } else if (objection != NULL) {
            buffer_separate(&suspects, ", ");
            buffer_append_text(&suspects, name);
        }
    }
    if (suspects.length > 0) {
        error_write(warning, ERROR_FAILED,
                    "it imports %.300s; %s's runtime may have brought them, but the plugin's own "
                    "code must not call them",
                    suspects.data, runtime);
    }

    buffer_free(&suspects);
    strings_free(&imports);
    return is_sound;
}
