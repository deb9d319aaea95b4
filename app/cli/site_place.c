#include "cli/site_place.h"

#include "base/text.h"
#include "cli/locate.h"
#include "cli/session.h"
#include "config/site_paths.h"
#include "model/json.h"

#include <stdlib.h>

bool site_place_find(struct site_place *place, const struct invocation *invocation,
                     struct error *error)
{
    struct session session;
    struct error absence = {0};

    *place = (struct site_place){0};
    if (session_open(&session, locate_engine(invocation, NULL, &absence), &absence)) {
        place->file = text_clean_copy(json_get_text(session.greeting, "file"));
        place->state = text_clean_copy(json_get_text(session.greeting, "state"));
        place->is_rehearsal = json_get_boolean(session.greeting, "rehearsal");
        place->has_engine = true;
        session_close(&session);
    } else if (invocation_has_only_socket(invocation)) {
        *error = absence;
        return false;
    } else {
        place->has_engine = absence.code != ERROR_NO_ENGINE;
    }

    if (place->file == NULL) {
        place->file = locate_site_file(invocation);
    }
    return true;
}

void site_place_free(struct site_place *place)
{
    free(place->file);
    free(place->state);
}

char *site_place_state(const struct site_place *place, const struct ini_entry *state)
{
    if (place->state != NULL) {
        return text_copy(place->state);
    }
    return state != NULL ? site_paths_resolve(place->file, state->value)
                         : locate_usual_state(place->file);
}
