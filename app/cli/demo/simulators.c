#include "cli/demo/simulators.h"

#include "base/memory.h"
#include "base/text.h"
#include "config/ini.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#define READY "ready "
#define REFUSAL "error "
#define SET_KEY "set"

/* Takes ownership of the text. */
static void add_owned(struct strings *arguments, char *text)
{
    strings_add(arguments, text);
    free(text);
}

static bool list_arguments(struct strings *arguments, const struct ini_section *section,
                           const char *folder)
{
    const struct ini_entry *plugin = ini_find_entry(section, "plugin");
    const struct ini_entry *link = ini_find_entry(section, "link");

    if (plugin == NULL || link == NULL) {
        return false;
    }

    strings_add(arguments, "sim");
    strings_add(arguments, plugin->value);
    add_owned(arguments, text_equal(link->value, "pty")
                             ? text_format("pty:%s/%s", folder, section->name)
                             : text_copy(link->value));

    for (size_t i = 0; i < section->entry_count; i++) {
        const struct ini_entry *entry = &section->entries[i];

        if (entry != plugin && entry != link && !ini_is_key(entry, SET_KEY)) {
            add_owned(arguments, text_format("%s=%s", entry->key, entry->value));
        }
    }
    return true;
}

static bool spawn(struct demo_simulators *simulators, const char *device,
                  const struct strings *arguments, struct launch launch, struct error *error)
{
    int ends[2];

    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        return error_set(error, ERROR_FAILED, "cannot make a socket: %s", strerror(errno));
    }

    *ARRAY_APPEND(simulators->items, simulators->count) =
        (struct demo_simulator){.device = text_copy(device), .control = ends[0]};
    launch.descriptors[LAUNCH_INPUT] = ends[1];
    launch.descriptors[LAUNCH_OUTPUT] = ends[1];
    launch.descriptors[LAUNCH_ERRORS] = ends[1];

    const bool spawned = launch_program(&launch, arguments, error) > 0;

    close(ends[1]);
    return spawned;
}

static bool start_one(struct demo_simulators *simulators, const struct ini_section *section,
                      const struct cleanup *cleanup, struct error *error)
{
    struct strings arguments = {0};
    const bool started =
        list_arguments(&arguments, section, cleanup->folder)
            ? spawn(simulators, section->name, &arguments, cleanup->launch, error)
            : error_set(error, ERROR_WRONG, "a simulator needs a plugin and a link");

    strings_free(&arguments);
    return started;
}

static bool await_ready(struct demo_simulator *simulator, struct error *error)
{
    struct buffer line = {0};

    if (launch_read_line(simulator->control, &line) && text_starts(buffer_text(&line), READY)) {
        simulator->link = text_copy(buffer_text(&line) + strlen(READY));
    } else {
        error_write(error, ERROR_FAILED, "the simulator of %s did not start: %s", simulator->device,
                    buffer_text(&line));
    }

    buffer_free(&line);
    return simulator->link != NULL;
}

static bool send_control_line(const struct demo_simulator *simulator, const char *line,
                              struct error *error)
{
    struct buffer text = {0};
    bool obeyed = false;

    buffer_print(&text, "%s\n", line);
    if (send(simulator->control, text.data, text.length, MSG_NOSIGNAL) < 0 ||
        !launch_read_line(simulator->control, &text)) {
        error_write(error, ERROR_FAILED, "the simulator of %s has ended", simulator->device);
    } else if (text_starts(buffer_text(&text), REFUSAL)) {
        error_write(error, ERROR_WRONG, "%s", buffer_text(&text) + strlen(REFUSAL));
    } else {
        obeyed = true;
    }

    buffer_free(&text);
    return obeyed;
}

/* The devices get their first values before the engine sees them, as a building would have. */
static bool set_points(const struct demo_simulator *simulator, const struct ini_file *file,
                       const struct ini_section *section, struct error *error)
{
    bool obeyed = true;

    for (size_t i = 0; obeyed && i < section->entry_count; i++) {
        const struct ini_entry *entry = &section->entries[i];

        if (ini_is_key(entry, SET_KEY)) {
            char *line = text_format(SET_KEY " %s", entry->value);

            obeyed =
                send_control_line(simulator, line, error) || ini_blame(file, entry->line, error);
            free(line);
        }
    }
    return obeyed;
}

bool demo_simulators_start(struct demo_simulators *simulators, const char *path,
                           const struct cleanup *cleanup, struct error *error)
{
    struct ini_file file = {0};
    bool started = ini_file_read(&file, path, error);

    for (size_t i = 0; started && i < file.section_count; i++) {
        started = start_one(simulators, &file.sections[i], cleanup, error) ||
                  ini_blame(&file, file.sections[i].line, error);
    }
    for (size_t i = 0; started && i < simulators->count; i++) {
        started = await_ready(&simulators->items[i], error) &&
                  set_points(&simulators->items[i], &file, &file.sections[i], error);
    }

    ini_file_free(&file);
    return started;
}

void demo_simulators_free(struct demo_simulators *simulators)
{
    for (size_t i = 0; i < simulators->count; i++) {
        free(simulators->items[i].device);
        free(simulators->items[i].link);
        close(simulators->items[i].control);
    }
    free(simulators->items);
}

bool demo_simulators_tell(const struct demo_simulators *simulators, const char *device,
                          const char *line, struct error *error)
{
    for (size_t i = 0; i < simulators->count; i++) {
        if (text_equal_ignoring_case(simulators->items[i].device, device)) {
            return send_control_line(&simulators->items[i], line, error);
        }
    }

    error_write(error, ERROR_WRONG, "there is no simulated device \"%s\"", device);
    for (size_t i = 0; i < simulators->count; i++) {
        error_append(error, "%s%s", i == 0 ? "; there are " : ", ", simulators->items[i].device);
    }
    return false;
}
