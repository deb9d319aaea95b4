/* The verbs that run cue lists. */
#include "engine/commands/cues.h"
#include "engine/commands/handlers.h"
#include "engine/show/playback.h"
#include "engine/show/show_store.h"

static const struct cue_list *list_of(struct request *request, const struct command *command)
{
    return cues_require_list(show_of(request->engine), request, command->name);
}

void verb_go(struct request *request, const struct command *command)
{
    const struct cue_list *list = list_of(request, command);

    if (list != NULL) {
        playback_go(request, list, handler_seconds(command, OPTION_FADE, -1));
    }
}

void verb_back(struct request *request, const struct command *command)
{
    const struct cue_list *list = list_of(request, command);

    if (list != NULL) {
        playback_back(request, list, handler_seconds(command, OPTION_FADE, -1));
    }
}

void verb_goto(struct request *request, const struct command *command)
{
    const struct cue_list *list = list_of(request, command);
    const double seconds = handler_seconds(command, OPTION_FADE, -1);

    if (list != NULL && command->number == 0) {
        playback_take_out(request, list, seconds);
    } else if (cues_require_cue(list, request, command->number) != NULL) {
        playback_goto(request, list, show_find_cue(list, command->number), seconds);
    }
}

void verb_pause(struct request *request, const struct command *command)
{
    const struct cue_list *list = list_of(request, command);

    if (list != NULL) {
        playback_pause(request, list);
    }
}
