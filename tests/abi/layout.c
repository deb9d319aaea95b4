/* Where ABI 1.0 has each member on a 64-bit machine. Lines may be added here, but never changed. */
#include <boardop/led.h>
#include <boardop/plugin.h>
#include <boardop/simulator.h>
#include <boardop/transport.h>
#include <boardop/udp.h>

#define HOLDS(condition) _Static_assert(sizeof(void *) != 8 || (condition), "this breaks the ABI")

#define FIXED_AT(type, size) HOLDS(sizeof(type) == (size))
#define GROWS_FROM(type, size) HOLDS(sizeof(type) >= (size))
#define MEMBER(type, name, offset, size)                                                           \
    HOLDS(offsetof(type, name) == (offset) && sizeof(((type *)0)->name) == (size))

FIXED_AT(bop_bytes, 16);
MEMBER(bop_bytes, data, 0, 8);
MEMBER(bop_bytes, length, 8, 4);

GROWS_FROM(bop_field, 64);
MEMBER(bop_field, name, 0, 8);
MEMBER(bop_field, help, 8, 8);
MEMBER(bop_field, type, 16, 4);
MEMBER(bop_field, flags, 20, 4);
MEMBER(bop_field, minimum, 24, 8);
MEMBER(bop_field, maximum, 32, 8);
MEMBER(bop_field, preset, 40, 8);
MEMBER(bop_field, choices, 48, 8);
MEMBER(bop_field, unit, 56, 8);

FIXED_AT(bop_fields, 16);
MEMBER(bop_fields, items, 0, 8);
MEMBER(bop_fields, count, 8, 4);

FIXED_AT(bop_value, 40);
MEMBER(bop_value, given, 0, 4);
MEMBER(bop_value, length, 4, 4);
MEMBER(bop_value, number, 8, 8);
MEMBER(bop_value, text, 16, 8);
MEMBER(bop_value, bytes, 24, 8);
MEMBER(bop_value, numbers, 32, 8);

FIXED_AT(bop_row, 8);
MEMBER(bop_row, number, 0, 4);
MEMBER(bop_row, count, 4, 4);

FIXED_AT(bop_tie, 20);
MEMBER(bop_tie, first, 0, 4);
MEMBER(bop_tie, count, 4, 4);
MEMBER(bop_tie, other_group, 8, 4);
MEMBER(bop_tie, other_first, 12, 4);
MEMBER(bop_tie, other_count, 16, 4);

GROWS_FROM(bop_group, 104);
MEMBER(bop_group, size, 0, 4);
MEMBER(bop_group, id, 4, 4);
MEMBER(bop_group, kind, 8, 4);
MEMBER(bop_group, flags, 12, 4);
MEMBER(bop_group, name, 16, 8);
MEMBER(bop_group, count, 24, 4);
MEMBER(bop_group, row_count, 28, 4);
MEMBER(bop_group, rows, 32, 8);
MEMBER(bop_group, minimum, 40, 8);
MEMBER(bop_group, maximum, 48, 8);
MEMBER(bop_group, step, 56, 8);
MEMBER(bop_group, unit, 64, 8);
MEMBER(bop_group, choices, 72, 8);
MEMBER(bop_group, panel, 80, 8);
MEMBER(bop_group, tie_count, 88, 4);
MEMBER(bop_group, ties, 96, 8);

FIXED_AT(bop_change, 16);
MEMBER(bop_change, index, 0, 4);
MEMBER(bop_change, value, 8, 8);

GROWS_FROM(bop_request, 48);
MEMBER(bop_request, size, 0, 4);
MEMBER(bop_request, flags, 4, 4);
MEMBER(bop_request, bytes, 8, 16);
MEMBER(bop_request, meaning, 24, 8);
MEMBER(bop_request, on_reply, 32, 8);
MEMBER(bop_request, timeout_ms, 40, 4);
MEMBER(bop_request, expect, 44, 4);

GROWS_FROM(bop_job, 64);
MEMBER(bop_job, size, 0, 4);
MEMBER(bop_job, turn, 4, 4);
MEMBER(bop_job, device, 8, 8);
MEMBER(bop_job, memory, 16, 8);
MEMBER(bop_job, expect, 24, 4);
MEMBER(bop_job, unanswered, 28, 4);
MEMBER(bop_job, cancelled, 32, 4);
MEMBER(bop_job, tag, 36, 4);
MEMBER(bop_job, group, 40, 4);
MEMBER(bop_job, change_count, 44, 4);
MEMBER(bop_job, changes, 48, 8);
MEMBER(bop_job, arguments, 56, 8);

GROWS_FROM(bop_action, 88);
MEMBER(bop_action, name, 0, 8);
MEMBER(bop_action, help, 8, 8);
MEMBER(bop_action, target, 16, 8);
MEMBER(bop_action, changes, 24, 8);
MEMBER(bop_action, block, 32, 4);
MEMBER(bop_action, flags, 36, 4);
MEMBER(bop_action, tag, 40, 4);
MEMBER(bop_action, arguments, 48, 16);
MEMBER(bop_action, results, 64, 16);
MEMBER(bop_action, step, 80, 8);

FIXED_AT(bop_actions, 16);
MEMBER(bop_actions, items, 0, 8);
MEMBER(bop_actions, count, 8, 4);

GROWS_FROM(bop_device, 40);
MEMBER(bop_device, size, 0, 4);
MEMBER(bop_device, link, 4, 4);
MEMBER(bop_device, host, 8, 8);
MEMBER(bop_device, state, 16, 8);
MEMBER(bop_device, name, 24, 8);
MEMBER(bop_device, settings, 32, 8);

GROWS_FROM(bop_host, 184);
MEMBER(bop_host, size, 0, 4);
MEMBER(bop_host, major, 4, 2);
MEMBER(bop_host, minor, 6, 2);
MEMBER(bop_host, extension, 8, 8);
MEMBER(bop_host, reject, 16, 8);
MEMBER(bop_host, declare, 24, 8);
MEMBER(bop_host, describe, 32, 8);
MEMBER(bop_host, publish, 40, 8);
MEMBER(bop_host, emit, 48, 8);
MEMBER(bop_host, label, 56, 8);
MEMBER(bop_host, note, 64, 8);
MEMBER(bop_host, countdown, 72, 8);
MEMBER(bop_host, log, 80, 8);
MEMBER(bop_host, explain, 88, 8);
MEMBER(bop_host, now_ms, 96, 8);
MEMBER(bop_host, set_timer, 104, 8);
MEMBER(bop_host, start_task, 112, 8);
MEMBER(bop_host, poll_now, 120, 8);
MEMBER(bop_host, send, 128, 8);
MEMBER(bop_host, take, 136, 8);
MEMBER(bop_host, request, 144, 8);
MEMBER(bop_host, sleep, 152, 8);
MEMBER(bop_host, result, 160, 8);
MEMBER(bop_host, progress, 168, 8);
MEMBER(bop_host, finish, 176, 8);

GROWS_FROM(bop_input, 32);
MEMBER(bop_input, size, 0, 4);
MEMBER(bop_input, ended, 4, 4);
MEMBER(bop_input, bytes, 8, 16);
MEMBER(bop_input, job, 24, 8);

FIXED_AT(bop_frame, 8);
MEMBER(bop_frame, kind, 0, 4);
MEMBER(bop_frame, length, 4, 4);

GROWS_FROM(bop_plugin, 224);
MEMBER(bop_plugin, size, 0, 4);
MEMBER(bop_plugin, major, 4, 2);
MEMBER(bop_plugin, minor, 6, 2);
MEMBER(bop_plugin, field_size, 8, 4);
MEMBER(bop_plugin, action_size, 12, 4);
MEMBER(bop_plugin, name, 16, 8);
MEMBER(bop_plugin, vendor, 24, 8);
MEMBER(bop_plugin, summary, 32, 8);
MEMBER(bop_plugin, version, 40, 8);
MEMBER(bop_plugin, hint, 48, 8);
MEMBER(bop_plugin, flags, 56, 4);
MEMBER(bop_plugin, links, 60, 4);
MEMBER(bop_plugin, tcp_port, 64, 2);
MEMBER(bop_plugin, udp_port, 66, 2);
MEMBER(bop_plugin, baud, 68, 4);
MEMBER(bop_plugin, timeout_ms, 72, 4);
MEMBER(bop_plugin, poll_ms, 76, 4);
MEMBER(bop_plugin, pace_ms, 80, 4);
MEMBER(bop_plugin, reconnect_ms, 84, 4);
MEMBER(bop_plugin, quiet_characters, 88, 4);
MEMBER(bop_plugin, state_size, 92, 4);
MEMBER(bop_plugin, job_size, 96, 4);
MEMBER(bop_plugin, settings, 104, 16);
MEMBER(bop_plugin, actions, 120, 16);
MEMBER(bop_plugin, create, 136, 8);
MEMBER(bop_plugin, destroy, 144, 8);
MEMBER(bop_plugin, receive, 152, 8);
MEMBER(bop_plugin, greet, 160, 8);
MEMBER(bop_plugin, poll, 168, 8);
MEMBER(bop_plugin, probe, 176, 8);
MEMBER(bop_plugin, write, 184, 8);
MEMBER(bop_plugin, select, 192, 8);
MEMBER(bop_plugin, timer, 200, 8);
MEMBER(bop_plugin, drop, 208, 8);
MEMBER(bop_plugin, extension, 216, 8);

FIXED_AT(bop_sim_point, 16);
MEMBER(bop_sim_point, group, 0, 8);
MEMBER(bop_sim_point, row, 8, 4);
MEMBER(bop_sim_point, number, 12, 4);

GROWS_FROM(bop_sim, 64);
MEMBER(bop_sim, size, 0, 4);
MEMBER(bop_sim, link, 4, 4);
MEMBER(bop_sim, state, 8, 8);
MEMBER(bop_sim, settings, 16, 8);
MEMBER(bop_sim, now_ms, 24, 8);
MEMBER(bop_sim, send, 32, 8);
MEMBER(bop_sim, wake_after, 40, 8);
MEMBER(bop_sim, random, 48, 8);
MEMBER(bop_sim, reply_to_port, 56, 8);

GROWS_FROM(bop_simulator, 96);
MEMBER(bop_simulator, size, 0, 4);
MEMBER(bop_simulator, state_size, 4, 4);
MEMBER(bop_simulator, settings, 8, 16);
MEMBER(bop_simulator, create, 24, 8);
MEMBER(bop_simulator, destroy, 32, 8);
MEMBER(bop_simulator, connect, 40, 8);
MEMBER(bop_simulator, disconnect, 48, 8);
MEMBER(bop_simulator, receive, 56, 8);
MEMBER(bop_simulator, wake, 64, 8);
MEMBER(bop_simulator, inspect, 72, 8);
MEMBER(bop_simulator, disturb, 80, 8);
MEMBER(bop_simulator, stir, 88, 8);

GROWS_FROM(bop_transport, 64);
MEMBER(bop_transport, size, 0, 4);
MEMBER(bop_transport, schemes, 8, 8);
MEMBER(bop_transport, form, 16, 8);
MEMBER(bop_transport, port, 24, 2);
MEMBER(bop_transport, open, 32, 8);
MEMBER(bop_transport, close, 40, 8);
MEMBER(bop_transport, ready, 48, 8);
MEMBER(bop_transport, transmit, 56, 8);

GROWS_FROM(bop_transport_host, 48);
MEMBER(bop_transport_host, size, 0, 4);
MEMBER(bop_transport_host, link, 8, 8);
MEMBER(bop_transport_host, watch, 16, 8);
MEMBER(bop_transport_host, opened, 24, 8);
MEMBER(bop_transport_host, closed, 32, 8);
MEMBER(bop_transport_host, deliver, 40, 8);

GROWS_FROM(bop_udp, 56);
MEMBER(bop_udp, size, 0, 4);
MEMBER(bop_udp, bind, 8, 8);
MEMBER(bop_udp, join, 16, 8);
MEMBER(bop_udp, aim, 24, 8);
MEMBER(bop_udp, sender, 32, 8);
MEMBER(bop_udp, receiver, 40, 8);
MEMBER(bop_udp, answer, 48, 8);

FIXED_AT(bop_led, 12);
MEMBER(bop_led, colour, 0, 4);
MEMBER(bop_led, quarters, 4, 4);
MEMBER(bop_led, pattern, 8, 4);
