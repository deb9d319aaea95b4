/* One row for each verb, in the order in which help lists them.
 *
 *     VERB(SCENE_SAVE, scene_save, members of struct verb...)
 *
 * The first argument makes VERB_SCENE_SAVE in enum verb_id. The second names the engine's handler,
 * verb_scene_save. A new verb needs a row and that handler; `./dev docs` then updates the manual.
 * Whoever includes this file defines VERB first. */

VERB(STATUS, status, .name = "status",
     .right = RIGHT_VIEW, .section = VERBS_FOR_POINTS,
     .help = "Show each device's state.",
     .empty_answer = "There are no devices; `boardop add` adds one.")

VERB(GET, get, .name = "get",
     .right = RIGHT_VIEW, .section = VERBS_FOR_POINTS,
     .help = "Show the value and state of points.",
     .parameters = {PARAMETER_MANY_POINTS}, .required = 1)

VERB(WATCH, watch, .name = "watch",
     .right = RIGHT_VIEW, .section = VERBS_FOR_POINTS,
     .help = "Show changes and button events as they happen.",
     .parameters = {PARAMETER_MANY_POINTS},
     .needs_operator = true, .is_endless = true)

VERB(WHY, why, .name = "why",
     .right = RIGHT_VIEW, .section = VERBS_FOR_POINTS,
     .help = "Explain a point: who decides it, what comes next, and why it changed.",
     .parameters = {PARAMETER_POINT}, .required = 1,
     .needs_operator = true)

VERB(HISTORY, history, .name = "history",
     .right = RIGHT_VIEW, .section = VERBS_FOR_POINTS,
     .help = "Show past values, or their totals.",
     .more_help = "A time is 15m, 2h, 3d, 21:30, today, yesterday or 2026-03-01. --totals gives "
                  "hours on and starts, or least, mean and most; --parts gives those for equal "
                  "parts of the span.",
     .parameters = {PARAMETER_MANY_POINTS}, .required = 1,
     .options = OPTION_BIT(OPTION_SINCE) | OPTION_BIT(OPTION_UNTIL) | OPTION_BIT(OPTION_TOTALS) |
                OPTION_BIT(OPTION_PARTS) | OPTION_BIT(OPTION_CSV),
     .empty_answer = "Nothing changed in that time.",
     .needs_operator = true)

VERB(SET, set, .name = "set",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_POINTS,
     .help = "Give points a value.",
     .parameters = {PARAMETER_POINTS, PARAMETER_VALUE}, .required = 2,
     .options = OPTION_BIT(OPTION_FADE))

VERB(TOGGLE, toggle, .name = "toggle",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_POINTS,
     .help = "Toggle each point; a level goes to zero or to full.",
     .more_help = "With --together, all go off if any is on, and otherwise all go on.",
     .parameters = {PARAMETER_MANY_POINTS}, .required = 1,
     .options = OPTION_BIT(OPTION_FADE) | OPTION_BIT(OPTION_TOGETHER))

VERB(STEP, step, .name = "step",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_POINTS,
     .help = "Raise or lower levels and numbers, as in +1 or -5%.",
     .parameters = {PARAMETER_POINTS, PARAMETER_AMOUNT}, .required = 2,
     .options = OPTION_BIT(OPTION_FADE))

VERB(KEYPAD, keypad, .name = "keypad",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_POINTS,
     .help = "Run a keypad line on a group, as in 1 thru 10 @ 50.",
     .parameters = {PARAMETER_KEYPAD}, .required = 1)

VERB(DO, do, .name = "do",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_POINTS,
     .help = "Run an action of a device or of points, or list them.",
     .more_help = "Arguments go in order, or as NAME=VALUE. @FILE stands for the bytes of a file, "
                  "and @@ for a plain @. Ctrl-C cancels a long action.",
     .parameters = {PARAMETER_TARGET, PARAMETER_ACTION}, .required = 1,
     .bars_undo = true, .takes_files = true)

VERB(UNDO, undo, .name = "undo",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_POINTS,
     .help = "Undo your last change, except on points that have changed since.",
     .needs_operator = true)

VERB(REDO, redo, .name = "redo",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_POINTS,
     .help = "Redo the change that you last undid.",
     .needs_operator = true)

VERB(WAIT, wait, .name = "wait",
     .right = RIGHT_VIEW, .section = VERBS_FOR_POINTS,
     .help = "Wait before the next line of a script or rule.",
     .parameters = {PARAMETER_SECONDS}, .required = 1)

VERB(OVERRIDE, override, .name = "override",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_POINTS,
     .help = "Hold points at a value, whatever schedules, rules and scenes want.",
     .parameters = {PARAMETER_POINTS, PARAMETER_VALUE}, .required = 2,
     .options = OPTION_BIT(OPTION_FOR) | OPTION_BIT(OPTION_UNTIL), .bars_undo = true)

VERB(AUTO, auto, .name = "auto",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_POINTS,
     .help = "End overrides, and return the points to their latest wanted value.",
     .parameters = {PARAMETER_MANY_POINTS}, .required = 1,
     .bars_undo = true)

VERB(LABEL, label, .name = "label",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_POINTS,
     .help = "Name a point, or with no text remove the stored name.",
     .parameters = {PARAMETER_POINT, PARAMETER_TEXT}, .required = 1)

VERB(BIND, bind, .name = "bind",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_POINTS,
     .help = "Bind buttons or contacts to a load, and store the binding.",
     .more_help = "The text is as in [buttons]: POINTS, POINTS for 5m, scene NAME, or override "
                  "POINTS VALUE for 2h.",
     .parameters = {PARAMETER_POINTS, PARAMETER_TEXT}, .required = 2,
     .options = OPTION_BIT(OPTION_FADE), .needs_operator = true)

VERB(UNBIND, unbind, .name = "unbind",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_POINTS,
     .help = "Remove the bindings that were stored with bind.",
     .parameters = {PARAMETER_MANY_POINTS}, .required = 1,
     .needs_operator = true)

VERB(LOCK, lock, .name = "lock",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_POINTS,
     .help = "Refuse all commands for points, giving this reason.",
     .parameters = {PARAMETER_POINTS, PARAMETER_TEXT}, .required = 2,
     .options = OPTION_BIT(OPTION_FOR))

VERB(UNLOCK, unlock, .name = "unlock",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_POINTS,
     .help = "Remove locks that were set with lock.",
     .parameters = {PARAMETER_MANY_POINTS}, .required = 1)

VERB(ALARMS, alarms, .name = "alarms",
     .right = RIGHT_VIEW, .section = VERBS_FOR_POINTS,
     .help = "List the alarms.",
     .empty_answer = "There are no alarms.")

VERB(ACKNOWLEDGE, acknowledge, .name = "acknowledge",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_POINTS,
     .help = "Acknowledge all alarms, or those of one subject.",
     .parameters = {PARAMETER_TEXT})

VERB(ALARM_RAISE, alarm_raise, .name = "alarm raise",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_POINTS,
     .help = "Raise an alarm of your own, with this text.",
     .parameters = {PARAMETER_NEW_NAME, PARAMETER_TEXT}, .required = 1)

VERB(ALARM_CLEAR, alarm_clear, .name = "alarm clear",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_POINTS,
     .help = "Clear an alarm that was raised with alarm raise.",
     .parameters = {PARAMETER_NEW_NAME}, .required = 1)

VERB(NOTIFY_TEST, notify_test, .name = "notify test",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_POINTS,
     .help = "Send a test message through a [notify] section.",
     .parameters = {PARAMETER_NEW_NAME}, .required = 1)

VERB(RELOAD, reload, .name = "reload",
     .right = RIGHT_ADMINISTER, .section = VERBS_FOR_POINTS,
     .help = "Apply the site file again, leaving unchanged devices alone.")

VERB(PLUGIN_RELOAD, plugin_reload, .name = "plugin reload",
     .right = RIGHT_ADMINISTER, .section = VERBS_FOR_POINTS,
     .help = "Load a plugin's file again, and reconnect only its devices.",
     .more_help = "The new build is tried first. If it will not load, or refuses a device's "
                  "settings, the old one keeps running.",
     .parameters = {PARAMETER_NEW_NAME}, .required = 1)

VERB(STOP, stop, .name = "stop",
     .right = RIGHT_ADMINISTER, .section = VERBS_FOR_POINTS,
     .help = "Stop the engine and close every link.",
     .stops_engine = true)

VERB(HELP, help, .name = "help",
     .right = RIGHT_VIEW, .section = VERBS_UNLISTED,
     .help = "List the commands, or explain one.",
     .parameters = {PARAMETER_VERB})

VERB(AGENDA, agenda, .name = "agenda",
     .right = RIGHT_VIEW, .section = VERBS_UNLISTED,
     .help = "List what schedules and timed rules will do.",
     .options = OPTION_BIT(OPTION_FROM) | OPTION_BIT(OPTION_DAYS), .needs_operator = true,
     .empty_answer = "No schedule or timed rule does anything on these days.")

VERB(CHAN, chan, .name = "chan",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Set patched channels, as in 1 thru 8 @ 50 colour amber, or show them.",
     .more_help = "A setting is colour #ff8000, amber or 3200K; an attribute and its value, as "
                  "in pan 25%, tilt 90deg, zoom +5% or gobo 3; palette NAME; home; or time 3.",
     .parameters = {PARAMETER_CHANNELS}, .required = 1,
     .options = OPTION_BIT(OPTION_FADE))

VERB(PATCH, patch, .name = "patch",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Put fixtures on channels, one after another from an address; or list them.",
     .more_help = "Without a profile, channels keep theirs and only move. Their old slots go out.",
     .parameters = {PARAMETER_PATCH},
     .options = OPTION_BIT(OPTION_MODE) | OPTION_BIT(OPTION_AT),
     .is_query_when_bare = true)

VERB(UNPATCH, unpatch, .name = "unpatch",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Remove channels from the patch.",
     .parameters = {PARAMETER_NUMBERS}, .required = 1)

VERB(FIXTURE_IMPORT, fixture_import, .name = "fixture import",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Add profiles from Open Fixture Library JSON or QLC+ files.",
     .parameters = {PARAMETER_FILES}, .required = 1,
     .options = OPTION_BIT(OPTION_AS))

VERB(FIXTURE_LIST, fixture_list, .name = "fixture list",
     .right = RIGHT_VIEW, .section = VERBS_FOR_LIGHTING,
     .help = "List the profiles and their modes; words search the library too.",
     .parameters = {PARAMETER_SEARCH},
     .empty_answer = "No profile matches; `fixture import FILE` adds one.")

VERB(PALETTE_SAVE, palette_save, .name = "palette save",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Store the colour, position or beam of channels under a name.",
     .parameters = {PARAMETER_PALETTE_NAME, PARAMETER_PALETTE}, .required = 2)

VERB(PALETTE_DELETE, palette_delete, .name = "palette delete",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Remove a palette that nothing refers to.",
     .parameters = {PARAMETER_PALETTE_NAME}, .required = 1)

VERB(PALETTE_LIST, palette_list, .name = "palette list",
     .right = RIGHT_VIEW, .section = VERBS_FOR_LIGHTING,
     .help = "List the palettes.",
     .empty_answer = "There are no palettes; `palette save NAME colour 1` stores one.")

VERB(RAMP, ramp, .name = "ramp",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Ramp levels up or down until stopped; --fade times the full range.",
     .parameters = {PARAMETER_POINTS, PARAMETER_DIRECTION}, .required = 2,
     .options = OPTION_BIT(OPTION_FADE),
     .always_fades = true)

VERB(MASTER, master, .name = "master",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Scale every intensity level, or show the master.",
     .parameters = {PARAMETER_LEVEL},
     .options = OPTION_BIT(OPTION_FADE),
     .bars_undo = true, .is_query_when_bare = true)

VERB(BLACKOUT, blackout, .name = "blackout",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Hold every intensity level at zero, or end the blackout.",
     .parameters = {PARAMETER_SWITCH}, .required = 1,
     .bars_undo = true)

VERB(PARK, park, .name = "park",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Fix levels where they are, or at LEVEL, whatever else happens.",
     .parameters = {PARAMETER_POINTS, PARAMETER_LEVEL}, .required = 1,
     .bars_undo = true)

VERB(UNPARK, unpark, .name = "unpark",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Release parked levels: those named, or all.",
     .parameters = {PARAMETER_MANY_POINTS},
     .bars_undo = true)

VERB(HIGHLIGHT, highlight, .name = "highlight",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Hold levels at full until release.",
     .parameters = {PARAMETER_MANY_POINTS}, .required = 1,
     .needs_operator = true, .lasts_for_session = true)

VERB(CHANNEL_CHECK, channel_check, .name = "channel-check",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Bring up one channel, and drop the one checked before.",
     .parameters = {PARAMETER_POINT, PARAMETER_LEVEL}, .required = 1,
     .needs_operator = true, .lasts_for_session = true)

VERB(REMAINDER_DIM, remainder_dim, .name = "remainder-dim",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Hold all intensities but these at zero until release.",
     .parameters = {PARAMETER_MANY_POINTS}, .required = 1,
     .needs_operator = true, .lasts_for_session = true)

VERB(RELEASE, release, .name = "release",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "End your highlight, channel check and remainder dim.",
     .needs_operator = true)

VERB(SCENE_SAVE, scene_save, .name = "scene save",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Store the present values of points, or of all outputs.",
     .more_help = "With --from-input it stores the levels that a [merge] receives.",
     .parameters = {PARAMETER_NEW_NAME, PARAMETER_MANY_POINTS}, .required = 1,
     .options = OPTION_BIT(OPTION_FROM_INPUT))

VERB(SCENE_UPDATE, scene_update, .name = "scene update",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Store the present values of a scene's points, or add these points.",
     .parameters = {PARAMETER_SCENE, PARAMETER_MANY_POINTS}, .required = 1)

VERB(SCENE_RECALL, scene_recall, .name = "scene recall",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Give a scene's points their stored values.",
     .parameters = {PARAMETER_SCENE}, .required = 1,
     .options = OPTION_BIT(OPTION_FADE))

VERB(SCENE_RENAME, scene_rename, .name = "scene rename",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Give a scene another name.",
     .parameters = {PARAMETER_SCENE, PARAMETER_NEW_NAME}, .required = 2)

VERB(SCENE_DELETE, scene_delete, .name = "scene delete",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Remove a scene.",
     .parameters = {PARAMETER_SCENE}, .required = 1)

VERB(SCENE_SHOW, scene_show, .name = "scene show",
     .right = RIGHT_VIEW, .section = VERBS_FOR_LIGHTING,
     .help = "Show what a scene holds.",
     .parameters = {PARAMETER_SCENE}, .required = 1)

VERB(SCENE_LIST, scene_list, .name = "scene list",
     .right = RIGHT_VIEW, .section = VERBS_FOR_LIGHTING,
     .help = "List the scenes.",
     .empty_answer = "There are no scenes; `scene save NAME` stores one.")

VERB(GROUP_SAVE, group_save, .name = "group save",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Give points a name that can stand for them.",
     .parameters = {PARAMETER_NEW_NAME, PARAMETER_MANY_POINTS}, .required = 2)

VERB(GROUP_DELETE, group_delete, .name = "group delete",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Remove a named group.",
     .parameters = {PARAMETER_GROUP}, .required = 1)

VERB(GROUP_LIST, group_list, .name = "group list",
     .right = RIGHT_VIEW, .section = VERBS_FOR_LIGHTING,
     .help = "List the named groups.",
     .empty_answer = "There are no named groups; `group save NAME POINTS` makes one.")

VERB(CUE_SAVE, cue_save, .name = "cue save",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Store a cue of these points, or of all intensity levels.",
     .parameters = {PARAMETER_CUE, PARAMETER_MANY_POINTS}, .required = 1,
     .options = OPTIONS_OF_CUES)

VERB(CUE_UPDATE, cue_update, .name = "cue update",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Store the present values of a cue's points, or add these points.",
     .more_help = "A change tracks through the later cues, until one of them changes that point. "
                  "With --cue-only it ends at the next cue.",
     .parameters = {PARAMETER_CUE, PARAMETER_MANY_POINTS}, .required = 1,
     .options = OPTION_BIT(OPTION_CUE_ONLY))

VERB(CUE_SET, cue_set, .name = "cue set",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Give points a value in a cue, and leave the stage as it is.",
     .more_help = "A chan line can stand for both: cue set 5 chan 1 thru 8 colour amber.",
     .parameters = {PARAMETER_CUE, PARAMETER_POINTS, PARAMETER_VALUE}, .required = 3,
     .options = OPTION_BIT(OPTION_CUE_ONLY))

VERB(CUE_COPY, cue_copy, .name = "cue copy",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Copy a cue, with its times and label.",
     .parameters = {PARAMETER_CUE, PARAMETER_NEW_CUE}, .required = 2)

VERB(CUE_MOVE, cue_move, .name = "cue move",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Give a cue another number, or move it to another list.",
     .parameters = {PARAMETER_CUE, PARAMETER_NEW_CUE}, .required = 2)

VERB(CUE_EDIT, cue_edit, .name = "cue edit",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Change a cue's times, label or link.",
     .parameters = {PARAMETER_CUE}, .required = 1,
     .options = OPTIONS_OF_CUES)

VERB(CUE_DELETE, cue_delete, .name = "cue delete",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Remove a cue.",
     .parameters = {PARAMETER_CUE}, .required = 1)

VERB(CUE_SHOW, cue_show, .name = "cue show",
     .right = RIGHT_VIEW, .section = VERBS_FOR_LIGHTING,
     .help = "Show what a cue holds, and what tracks into it from earlier cues.",
     .parameters = {PARAMETER_CUE}, .required = 1)

VERB(CUE_LIST, cue_list, .name = "cue list",
     .right = RIGHT_VIEW, .section = VERBS_FOR_LIGHTING,
     .help = "List the cues of one list, or of all.",
     .parameters = {PARAMETER_CUE_LIST},
     .empty_answer = "There are no cues; `cue save 1` stores one.")

VERB(GO, go, .name = "go",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Start the next cue, or continue after a pause.",
     .parameters = {PARAMETER_CUE_LIST},
     .options = OPTION_BIT(OPTION_FADE),
     .always_fades = true, .may_follow_cue = true)

VERB(BACK, back, .name = "back",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Go back one cue.",
     .parameters = {PARAMETER_CUE_LIST},
     .options = OPTION_BIT(OPTION_FADE),
     .always_fades = true, .may_follow_cue = true)

VERB(PAUSE, pause, .name = "pause",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Halt the running cue where it is.",
     .parameters = {PARAMETER_CUE_LIST},
     .may_follow_cue = true)

VERB(GOTO, goto, .name = "goto",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Start this cue. Cue 0 fades the list out.",
     .parameters = {PARAMETER_CUE_OR_0}, .required = 1,
     .options = OPTION_BIT(OPTION_FADE),
     .always_fades = true, .may_follow_cue = true)

VERB(SUB_SAVE, sub_save, .name = "sub save",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Store a submaster of these levels, or of all lamps that are up.",
     .parameters = {PARAMETER_NEW_NAME, PARAMETER_MANY_POINTS}, .required = 1)

VERB(SUB_SET, sub_set, .name = "sub set",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Bring a submaster to a level.",
     .parameters = {PARAMETER_SUBMASTER, PARAMETER_LEVEL}, .required = 2,
     .options = OPTION_BIT(OPTION_FADE), .bars_undo = true)

VERB(SUB_DELETE, sub_delete, .name = "sub delete",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Remove a submaster.",
     .parameters = {PARAMETER_SUBMASTER}, .required = 1)

VERB(SUB_SHOW, sub_show, .name = "sub show",
     .right = RIGHT_VIEW, .section = VERBS_FOR_LIGHTING,
     .help = "Show what a submaster holds.",
     .parameters = {PARAMETER_SUBMASTER}, .required = 1)

VERB(SUB_LIST, sub_list, .name = "sub list",
     .right = RIGHT_VIEW, .section = VERBS_FOR_LIGHTING,
     .help = "List the submasters, with their levels.",
     .empty_answer = "There are no submasters; `sub save NAME` stores one.")

VERB(EFFECT_START, effect_start, .name = "effect start",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Run an effect on levels, in the order in which they are named.",
     .parameters = {PARAMETER_NEW_NAME, PARAMETER_PATTERN, PARAMETER_MANY_POINTS}, .required = 3,
     .options = OPTION_BIT(OPTION_FADE) | OPTION_BIT(OPTION_PERIOD), .bars_undo = true)

VERB(EFFECT_STOP, effect_stop, .name = "effect stop",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "End an effect.",
     .parameters = {PARAMETER_EFFECT}, .required = 1,
     .options = OPTION_BIT(OPTION_FADE), .bars_undo = true)

VERB(EFFECT_LIST, effect_list, .name = "effect list",
     .right = RIGHT_VIEW, .section = VERBS_FOR_LIGHTING,
     .help = "List the running effects, except those on submasters.",
     .empty_answer = "No effect is running; `effect start` starts one.")

VERB(RESUME, resume, .name = "resume",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Send a released universe again, with the levels that it had.",
     .parameters = {PARAMETER_MANY_POINTS}, .required = 1)

VERB(SHOW_UNDO, show_undo, .name = "show undo",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Undo the last edit of the show, such as deleting a cue.",
     .needs_operator = true)

VERB(SHOW_REDO, show_redo, .name = "show redo",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Redo the edit of the show that was last undone.",
     .needs_operator = true)

VERB(RULE_ENABLE, rule_enable, .name = "rule enable",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Let a rule or follow act again.",
     .parameters = {PARAMETER_RULE}, .required = 1)

VERB(RULE_DISABLE, rule_disable, .name = "rule disable",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Stop a rule or follow from acting.",
     .parameters = {PARAMETER_RULE}, .required = 1,
     .options = OPTION_BIT(OPTION_FOR))

VERB(RULE_LIST, rule_list, .name = "rule list",
     .right = RIGHT_VIEW, .section = VERBS_FOR_LIGHTING,
     .help = "List the rules and follows.",
     .empty_answer = "The site file has no rules or follows.")

VERB(RULE_SHOW, rule_show, .name = "rule show",
     .right = RIGHT_VIEW, .section = VERBS_FOR_LIGHTING,
     .help = "Show a rule or follow: its state, which conditions hold, and what comes next.",
     .parameters = {PARAMETER_RULE}, .required = 1)

VERB(RULE_RUN, rule_run, .name = "rule run",
     .right = RIGHT_OPERATE, .section = VERBS_FOR_LIGHTING,
     .help = "Run a rule now. It asks first when a condition does not hold.",
     .parameters = {PARAMETER_RULE}, .required = 1)
