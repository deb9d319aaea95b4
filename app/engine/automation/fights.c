#include "engine/automation/fights.h"

#include "base/memory.h"
#include "base/text.h"
#include "model/address.h"

enum {
    MAX_WARNINGS = 20
};

struct claim {
    struct list_link in_fights;
    char *source;
    enum claim_kind kind;
    unsigned line;
};

struct fights {
    struct strings *warnings;
    struct list claims;
    struct map strongest; /* the first claim of the highest kind, by a point's address */
    struct strings pairs; /* that have been warned of */
};

struct fights *fights_new(struct strings *warnings)
{
    struct fights *fights = memory_allocate(1, sizeof *fights);

    fights->warnings = warnings;
    return fights;
}

void fights_free(struct fights *fights)
{
    while (fights->claims.count > 0) {
        struct claim *claim = list_first(&fights->claims);

        list_remove(&fights->claims, &claim->in_fights);
        free(claim->source);
        free(claim);
    }

    map_free(&fights->strongest);
    strings_free(&fights->pairs);
    free(fights);
}

static bool do_fight(const struct claim *stronger, const struct claim *weaker)
{
    return (stronger->kind == CLAIM_HOLDS || weaker->kind == CLAIM_PLANS) &&
           !text_equal(stronger->source, weaker->source);
}

static void warn(const struct section_reader *reader, const struct claim *stronger,
                 const struct claim *weaker, const char *address)
{
    struct fights *fights = reader->fights;
    char *pair = text_format("%s,%s", stronger->source, weaker->source);
    struct error warning;

    if (fights->pairs.count < MAX_WARNINGS && !strings_has(&fights->pairs, pair)) {
        error_write(&warning, ERROR_WRONG, "%s fights with %s (line %u) over %s: %s",
                    weaker->source, stronger->source, stronger->line, address,
                    weaker->kind == stronger->kind
                        ? "each undoes the other; join them in one section"
                        : "the follow undoes each change at once; set a [variable] instead, and "
                          "name that in the follow's `while`");
        site_file_blame(reader->file, weaker->line, &warning);
        strings_add(fights->warnings, warning.message);
        strings_add(&fights->pairs, pair);
    }
    free(pair);
}

void fights_claim(struct section_reader *reader, const struct automation *claimant,
                  enum claim_kind kind, const struct selection *points, unsigned line)
{
    struct fights *fights = reader->fights;

    if (fights == NULL || !claimant->file_enables) {
        return;
    }

    struct claim *claim = memory_allocate(1, sizeof *claim);

    *claim = (struct claim){.source = text_copy(claimant->source), .kind = kind, .line = line};
    list_add(&fights->claims, &claim->in_fights, claim);

    for (struct walk at = {0}; selection_next(points, &at);) {
        const struct address_text address = address_of(at.group, at.index);
        const struct claim *other = map_get(&fights->strongest, address.text);
        const bool is_stronger = other == NULL || kind > other->kind;
        const struct claim *stronger = is_stronger ? claim : other;
        const struct claim *weaker = is_stronger ? other : claim;

        if (weaker != NULL && do_fight(stronger, weaker)) {
            warn(reader, stronger, weaker, address.text);
        }
        if (is_stronger) {
            map_put(&fights->strongest, address.text, claim);
        }
    }
}
