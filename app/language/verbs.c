#include "language/verbs.h"

#include "base/choices.h"

#include <string.h>

#define FADE (1 << OPTION_FADE)
#define CUE_OPTIONS                                                                                \
    (FADE | 1 << OPTION_UP | 1 << OPTION_DOWN | 1 << OPTION_DELAY | 1 << OPTION_FOLLOW |           \
     1 << OPTION_LABEL)

/* clang-format off */
static const struct verb verbs[VERB_COUNT] = {
    [VERB_STATUS] = {"status", "Show each device's state.",
        RIGHT_VIEW, {PARAMETER_END}, 0, 0},
    [VERB_GET] = {"get", "Show the value and state of points.",
        RIGHT_VIEW, {PARAMETER_MANY_POINTS}, 1, 0},
    [VERB_WATCH] = {"watch", "Show changes and button events as they happen.",
        RIGHT_VIEW, {PARAMETER_MANY_POINTS}, 0, 0},
    [VERB_SET] = {"set", "Give points a value.",
        RIGHT_OPERATE, {PARAMETER_POINTS, PARAMETER_VALUE}, 2, FADE},
    [VERB_TOGGLE] = {"toggle", "Switch each point over; a level goes out or to full.",
        RIGHT_OPERATE, {PARAMETER_MANY_POINTS}, 1, FADE},
    [VERB_STEP] = {"step", "Raise or lower levels and numbers, as in +1 or -5%.",
        RIGHT_OPERATE, {PARAMETER_POINTS, PARAMETER_AMOUNT}, 2, FADE},
    [VERB_KEYPAD] = {"keypad", "Run a keypad line on a group, as in 1 thru 10 @ 50.",
        RIGHT_OPERATE, {PARAMETER_KEYPAD}, 1, 0},
    [VERB_DO] = {"do", "Run an action of a device or of points, or list them.",
        RIGHT_OPERATE, {PARAMETER_TARGET, PARAMETER_ACTION}, 1, 0},
    [VERB_UNDO] = {"undo", "Take back your last change, where nobody has changed it since.",
        RIGHT_OPERATE, {PARAMETER_END}, 0, 0},
    [VERB_REDO] = {"redo", "Make the change again that you last took back.",
        RIGHT_OPERATE, {PARAMETER_END}, 0, 0},
    [VERB_WAIT] = {"wait", "Wait before the next line of a script or rule.",
        RIGHT_VIEW, {PARAMETER_SECONDS}, 1, 0},
    [VERB_LABEL] = {"label", "Name a point, or with no text remove the stored name.",
        RIGHT_OPERATE, {PARAMETER_POINT, PARAMETER_TEXT}, 1, 0},
    [VERB_LOCK] = {"lock", "Refuse all commands for points, giving this reason.",
        RIGHT_OPERATE, {PARAMETER_POINTS, PARAMETER_TEXT}, 2, 0},
    [VERB_UNLOCK] = {"unlock", "Remove locks that were set with lock.",
        RIGHT_OPERATE, {PARAMETER_MANY_POINTS}, 1, 0},
    [VERB_ALARMS] = {"alarms", "List the alarms.",
        RIGHT_VIEW, {PARAMETER_END}, 0, 0},
    [VERB_ACKNOWLEDGE] = {"acknowledge", "Acknowledge all alarms, or those of one subject.",
        RIGHT_OPERATE, {PARAMETER_TEXT}, 0, 0},
    [VERB_RELOAD] = {"reload", "Apply the site file again, leaving unchanged devices alone.",
        RIGHT_ADMINISTER, {PARAMETER_END}, 0, 0},
    [VERB_STOP] = {"stop", "Stop the engine and close every link.",
        RIGHT_ADMINISTER, {PARAMETER_END}, 0, 0},
    [VERB_HELP] = {"help", "List the commands, or explain one.",
        RIGHT_VIEW, {PARAMETER_VERB}, 0, 0},

    [VERB_RAMP] = {"ramp", "Run levels up or down until told to stop; --fade is the whole way.",
        RIGHT_OPERATE, {PARAMETER_POINTS, PARAMETER_DIRECTION}, 2, FADE},
    [VERB_MASTER] = {"master", "Scale every intensity level, or show the master.",
        RIGHT_OPERATE, {PARAMETER_LEVEL}, 0, FADE},
    [VERB_BLACKOUT] = {"blackout", "Hold every intensity level at zero, or let go.",
        RIGHT_OPERATE, {PARAMETER_SWITCH}, 1, 0},
    [VERB_PARK] = {"park", "Pin levels through everything, where they are or at a level.",
        RIGHT_OPERATE, {PARAMETER_POINTS, PARAMETER_LEVEL}, 1, 0},
    [VERB_UNPARK] = {"unpark", "Let parked levels go: those named, or all.",
        RIGHT_OPERATE, {PARAMETER_MANY_POINTS}, 0, 0},
    [VERB_HIGHLIGHT] = {"highlight", "Hold levels at full until release.",
        RIGHT_OPERATE, {PARAMETER_MANY_POINTS}, 1, 0},
    [VERB_CHANNEL_CHECK] = {"channel-check", "Hold one channel up, in place of the last checked.",
        RIGHT_OPERATE, {PARAMETER_POINT, PARAMETER_LEVEL}, 1, 0},
    [VERB_REMAINDER_DIM] = {"remainder-dim", "Hold every other intensity at zero until release.",
        RIGHT_OPERATE, {PARAMETER_MANY_POINTS}, 1, 0},
    [VERB_RELEASE] = {"release", "End your highlight, channel check and remainder dim.",
        RIGHT_OPERATE, {PARAMETER_END}, 0, 0},
    [VERB_SCENE_SAVE] = {"scene save", "Store the present values of points, or of all outputs.",
        RIGHT_OPERATE, {PARAMETER_NEW_NAME, PARAMETER_MANY_POINTS}, 1, 0},
    [VERB_SCENE_UPDATE] = {"scene update", "Store a scene's points afresh, or add these to it.",
        RIGHT_OPERATE, {PARAMETER_SCENE, PARAMETER_MANY_POINTS}, 1, 0},
    [VERB_SCENE_RECALL] = {"scene recall", "Give a scene's points their stored values.",
        RIGHT_OPERATE, {PARAMETER_SCENE}, 1, FADE},
    [VERB_SCENE_RENAME] = {"scene rename", "Give a scene another name.",
        RIGHT_OPERATE, {PARAMETER_SCENE, PARAMETER_NEW_NAME}, 2, 0},
    [VERB_SCENE_DELETE] = {"scene delete", "Remove a scene.",
        RIGHT_OPERATE, {PARAMETER_SCENE}, 1, 0},
    [VERB_SCENE_SHOW] = {"scene show", "Show what a scene holds.",
        RIGHT_VIEW, {PARAMETER_SCENE}, 1, 0},
    [VERB_SCENE_LIST] = {"scene list", "List the scenes.",
        RIGHT_VIEW, {PARAMETER_END}, 0, 0},
    [VERB_GROUP_SAVE] = {"group save", "Give points a name that can stand for them.",
        RIGHT_OPERATE, {PARAMETER_NEW_NAME, PARAMETER_MANY_POINTS}, 2, 0},
    [VERB_GROUP_DELETE] = {"group delete", "Remove a named group.",
        RIGHT_OPERATE, {PARAMETER_GROUP}, 1, 0},
    [VERB_GROUP_LIST] = {"group list", "List the named groups.",
        RIGHT_VIEW, {PARAMETER_END}, 0, 0},
    [VERB_CUE_SAVE] = {"cue save", "Store a cue of these points, or of all intensity levels.",
        RIGHT_OPERATE, {PARAMETER_CUE, PARAMETER_MANY_POINTS}, 1, CUE_OPTIONS},
    [VERB_CUE_EDIT] = {"cue edit", "Change a cue's times or label.",
        RIGHT_OPERATE, {PARAMETER_CUE}, 1, CUE_OPTIONS},
    [VERB_CUE_DELETE] = {"cue delete", "Remove a cue.",
        RIGHT_OPERATE, {PARAMETER_CUE}, 1, 0},
    [VERB_CUE_LIST] = {"cue list", "List the cues of one list, or of all.",
        RIGHT_VIEW, {PARAMETER_CUE_LIST}, 0, 0},
    [VERB_GO] = {"go", "Start the next cue, or go on after a pause.",
        RIGHT_OPERATE, {PARAMETER_CUE_LIST}, 0, FADE},
    [VERB_BACK] = {"back", "Go back one cue.",
        RIGHT_OPERATE, {PARAMETER_CUE_LIST}, 0, FADE},
    [VERB_PAUSE] = {"pause", "Halt the running cue where it is.",
        RIGHT_OPERATE, {PARAMETER_CUE_LIST}, 0, 0},
    [VERB_GOTO] = {"goto", "Start this cue.",
        RIGHT_OPERATE, {PARAMETER_CUE}, 1, FADE},
    [VERB_RULE_ENABLE] = {"rule enable", "Let a rule or follow act again.",
        RIGHT_OPERATE, {PARAMETER_RULE}, 1, 0},
    [VERB_RULE_DISABLE] = {"rule disable", "Stop a rule or follow from acting.",
        RIGHT_OPERATE, {PARAMETER_RULE}, 1, 0},
    [VERB_RULE_LIST] = {"rule list", "List the rules and follows.",
        RIGHT_VIEW, {PARAMETER_END}, 0, 0},
};
/* clang-format on */

static const char *const placeholders[PARAMETER_COUNT] = {
    [PARAMETER_POINTS] = "POINTS",
    [PARAMETER_POINT] = "POINT",
    [PARAMETER_MANY_POINTS] = "POINTS...",
    [PARAMETER_VALUE] = "VALUE",
    [PARAMETER_AMOUNT] = "AMOUNT",
    [PARAMETER_KEYPAD] = "DEVICE.GROUP LINE",
    [PARAMETER_TARGET] = "DEVICE|POINTS",
    [PARAMETER_ACTION] = "ACTION [ARG...]",
    [PARAMETER_LEVEL] = "LEVEL",
    [PARAMETER_SWITCH] = "on|off|toggle",
    [PARAMETER_DIRECTION] = DIRECTION_NAMES,
    [PARAMETER_SECONDS] = "SECONDS",
    [PARAMETER_TEXT] = "TEXT",
    [PARAMETER_NEW_NAME] = "NAME",
    [PARAMETER_SCENE] = "SCENE",
    [PARAMETER_GROUP] = "GROUP",
    [PARAMETER_RULE] = "RULE",
    [PARAMETER_CUE_LIST] = "LIST",
    [PARAMETER_CUE] = "[LIST/]NUMBER",
    [PARAMETER_VERB] = "COMMAND",
};

const struct verb *verb_by_id(enum verb_id id)
{
    return &verbs[id];
}

struct choice verb_word(const struct verb *verb, size_t position)
{
    const char *space = strchr(verb->name, ' ');
    struct choice word = {""};

    if (position == 0) {
        text_store(word.text, strcspn(verb->name, " ") + 1, verb->name);
    } else if (space != NULL) {
        text_store(word.text, sizeof word.text, space + 1);
    }
    return word;
}

bool verb_is_first_word(const char *word)
{
    for (enum verb_id id = 0; id < VERB_COUNT; id++) {
        if (text_equal_ignoring_case(verb_word(&verbs[id], 0).text, word)) {
            return true;
        }
    }
    return false;
}

enum verb_id verb_find(char *const *words, size_t count, size_t *used)
{
    for (enum verb_id id = 0; id < VERB_COUNT && count > 0; id++) {
        if (!text_equal_ignoring_case(verb_word(&verbs[id], 0).text, words[0])) {
            continue;
        }

        const struct choice second = verb_word(&verbs[id], 1);

        *used = second.text[0] != '\0' ? 2 : 1;
        if (*used == 1 || (count > 1 && text_equal_ignoring_case(second.text, words[1]))) {
            return id;
        }
    }

    *used = 0;
    return VERB_COUNT;
}

bool verb_takes(const struct verb *verb, enum option option)
{
    return option == OPTION_YES || option == OPTION_JSON || (verb->options & 1 << option) != 0;
}

const char *verb_placeholder(enum parameter parameter)
{
    return placeholders[parameter];
}

void verb_print_usage(struct buffer *out, const struct verb *verb)
{
    buffer_append_text(out, verb->name);
    for (size_t i = 0; i < VERB_MAX_PARAMETERS && verb->parameters[i] != PARAMETER_END; i++) {
        buffer_print(out, i < verb->required ? " %s" : " [%s]", placeholders[verb->parameters[i]]);
    }

    for (enum option option = 0; option <= OPTION_LABEL; option++) {
        if (verb_takes(verb, option)) {
            buffer_print(out, " [%s %s]", choices_at(OPTION_NAMES, option).text,
                         option == OPTION_LABEL ? "TEXT" : "SECONDS");
        }
    }
}
