/* Memos: what schedules, rules, conditions and buttons remember through a restart or a reload, kept
 * in memos.jsonl. Private to this folder. */
#ifndef ENGINE_AUTOMATION_MEMOS_H
#define ENGINE_AUTOMATION_MEMOS_H

#include "engine/automation/kind.h"

struct memo;

/* What this automation last kept about this text. It is forgotten once a site file is in force in
 * which nothing has it open. */
struct memo *memo_open(const struct automation *owner, const char *topic);

/* The same for one that belongs to no automation. */
struct memo *memo_open_key(struct engine *engine, const char *key);

/* Accepts NULL. */
void memo_close(struct memo *memo);

/* "" when nothing is kept. */
const char *memo_read(const struct memo *memo);

/* A change is saved in this turn of the loop, unless this memo changes so often that it would wear
 * the disk out: then within 10 s. */
void memo_write(struct memo *memo, const char *text);

/* The same with no exception, for what a person has done. */
void memo_write_now(struct memo *memo, const char *text);

/* For the notices of the same names. */
void memos_on_open(struct engine *engine);
void memos_on_configured(struct engine *engine);
void memos_on_stopping(struct engine *engine);
void memos_on_close(struct engine *engine);

#endif
