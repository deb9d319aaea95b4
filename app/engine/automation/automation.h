/* The rulebook: every rule and follow in force, and the news that sets them off. */
#ifndef ENGINE_AUTOMATION_AUTOMATION_H
#define ENGINE_AUTOMATION_AUTOMATION_H

#include "config/ini.h"
#include "engine/desk/parts.h"

struct rulebook *rules_new(struct desk *desk);

/* Ends every run and timer. */
void rules_halt(struct rulebook *book);
void rules_free(struct rulebook *book);

bool rules_check(const struct site_file *file, const struct site *site, struct error *error);

/* Rules that the file has not changed go on undisturbed, waits and all. */
void rules_configure(struct rulebook *book, const struct site_file *file);

/* Lets go of every pointer into the site, and finds the points again. */
void rules_unresolve(struct rulebook *book);
void rules_resolve(struct rulebook *book);

void rules_hear_values(struct rulebook *book, struct span span, bool is_news);
void rules_hear_event(struct rulebook *book, struct span point, uint32_t event);
void rules_hear_device(struct rulebook *book, const struct device *device);

/* Fires the rules that were waiting for the command behind their cause to end. */
void rules_fire_due(struct rulebook *book);

desk_verb rules_enable;
desk_verb rules_disable;
desk_verb rules_list;

void rules_summarise(const struct rulebook *book, struct desk_summary *summary);

/* The rules that an operator has enabled or disabled, as the entries of a section. */
void rules_write_switches(const struct rulebook *book, struct buffer *out);
void rules_read_switches(struct rulebook *book, const struct ini_section *section);

#endif
